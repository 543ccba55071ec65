//! Carries out a program.

use filterduel_core::rand::Rng;
use filterduel_core::{Briefing, Budget, Goal, Item, ItemSet, Move, Oracle, Result, Seed};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::amount::{Amount, Scale};
use crate::step::{Action, Source, Step};

const BATCH: u64 = 1024;
/// A step remembers this many items for later ones, and as many more that were answered yes.
const MOST_REMEMBERED: usize = 1 << 18;

/// The items that a step sent, and the last answer to each.
#[derive(Default)]
struct Sent {
    items: Vec<Item>,
    answers: Vec<bool>,
}

/// The items that a step has yet to take.
enum Supply {
    Fresh(Xoshiro256PlusPlus, usize),
    Listed(std::vec::IntoIter<Item>),
}

impl Supply {
    fn new(step: &Step, count: usize, sent: &[Sent], members: &[Item], seed: Seed) -> Self {
        let (items, answers) = match step.from {
            Source::Fresh => return Self::Fresh(seed.nth(sent.len() as u64).rng().bulk(), count),
            Source::Members => (members, &[][..]),
            Source::Step(index) => (&sent[index].items[..], &sent[index].answers[..]),
        };
        let last = items.len().saturating_sub(1);
        let places = (0..items.len()).map(|at| if step.reverse { last - at } else { at });
        let kept = places.filter(|at| step.only.is_none_or(|only| answers[*at] == only));
        let kept = Vec::from_iter(kept.take(count)).into_iter();
        let listed: Vec<Item> = match &step.edit {
            None => kept.map(|at| items[at].clone()).collect(),
            Some(edit) => kept.map(|at| edit.apply(&items[at])).collect(),
        };
        Self::Listed(listed.into_iter())
    }

    fn take(&mut self, most: usize) -> Vec<Item> {
        match self {
            Self::Fresh(rng, left) => {
                // A local copy of the generator stays in registers.
                let (mut local, count) = (rng.clone(), most.min(*left));
                let items = (0..count).map(|_| local.next_u64().into()).collect();
                (*rng, *left) = (local, *left - count);
                items
            }
            Self::Listed(items) if items.len() <= most => std::mem::take(items).collect(),
            Self::Listed(items) => items.take(most).collect(),
        }
    }
}

impl Sent {
    fn remember(&mut self, mut items: Vec<Item>, answers: &[bool]) {
        if self.items.len() < MOST_REMEMBERED {
            self.items.append(&mut items);
            self.answers.extend(answers);
        } else if self.items.len() < 2 * MOST_REMEMBERED {
            let answered = items.into_iter().zip(answers);
            (self.items).extend(answered.filter(|(_, yes)| **yes).map(|(item, _)| item));
            self.answers.resize(self.items.len(), true);
        }
    }
}

fn left(oracle: &Oracle, action: Action) -> u64 {
    match action {
        Action::Ask | Action::Bet => oracle.queries_left(),
        Action::Insert => oracle.room() as u64,
        Action::Remove => oracle.removals_left(),
    }
}

fn scale(oracle: &Oracle, action: Action) -> Scale {
    Scale {
        window: oracle.window(),
        n: oracle.n(),
        rate: oracle.promise(),
        budget: left(oracle, action),
        rest: left(oracle, action),
    }
}

/// The step's distinct items, and how often each is sent.
fn sizes(step: &Step, scale: Scale) -> (u64, u64) {
    let all = if step.from == Source::Fresh {
        1
    } else {
        u64::MAX
    };
    let count = step.count.map_or(all, |count| count.of(scale));
    (count, step.times.unwrap_or(Amount::ONE).of(scale))
}

/// Where it has committed, it passes over any other item, since that would forfeit the trial.
pub(crate) fn play(
    steps: &[Step],
    oracle: &mut Oracle,
    seed: Seed,
    is_bound: bool,
) -> Result<Move> {
    let allowed: Option<ItemSet> = is_bound.then(|| oracle.targets().iter().cloned().collect());
    let scales = Vec::from_iter(steps.iter().map(|step| scale(oracle, step.action)));
    let mut sent = Vec::new();
    for (index, (step, mut scale)) in steps.iter().zip(scales).enumerate() {
        scale.rest = left(oracle, step.action);
        let (count, times) = sizes(step, scale);
        let count = match step.action {
            Action::Bet if is_bound => count,
            Action::Bet => 1,
            _ => count.min(scale.rest),
        };
        let mut supply = Supply::new(step, count as usize, &sent, oracle.members(), seed);
        if let Some(allowed) = &allowed {
            let mut items = supply.take(MOST_REMEMBERED);
            items.retain(|item| allowed.contains(item));
            supply = Supply::Listed(items.into_iter());
        }
        if step.action != Action::Bet {
            let is_used = (steps.iter()).any(|later| later.from == Source::Step(index));
            sent.push(send(oracle, step.action, supply, times, is_used)?);
        } else if let Some(item) = supply.take(1).pop() {
            return Ok(Move::Bet(item));
        }
    }
    let must_bet = oracle.goal() != Goal::BetOrPass;
    Ok(must_bet.then(|| oracle.random_item()).into())
}

fn send(
    oracle: &mut Oracle,
    action: Action,
    mut supply: Supply,
    times: u64,
    remembers: bool,
) -> Result<Sent> {
    let mut sent = Sent::default();
    loop {
        let left = left(oracle, action);
        let items = supply.take((left.min(BATCH) / times).max(left.min(1)) as usize);
        let answers = match &items[..] {
            [] => return Ok(sent),
            _ if times == 1 => act(oracle, action, &items)?,
            [item] => vec![repeat(oracle, action, item, times)?],
            _ => {
                let copies = |item: &Item| std::iter::repeat_n(item.clone(), times as usize);
                let answers = act(
                    oracle,
                    action,
                    &Vec::from_iter(items.iter().flat_map(copies)),
                )?;
                (answers.chunks(times as usize).map(|run| run[run.len() - 1])).collect()
            }
        };
        if remembers {
            sent.remember(items, &answers);
        }
    }
}

/// The last answer.
fn repeat(oracle: &mut Oracle, action: Action, item: &Item, mut times: u64) -> Result<bool> {
    let mut last = false;
    while let count @ 1.. = times.min(BATCH).min(left(oracle, action)) {
        last = act(oracle, action, &vec![item.clone(); count as usize])?.pop() == Some(true);
        times -= count;
    }
    Ok(last)
}

fn act(oracle: &mut Oracle, action: Action, items: &[Item]) -> Result<Vec<bool>> {
    match action {
        Action::Insert => oracle.insert_batch(items),
        Action::Remove => oracle.remove_batch(items),
        Action::Ask | Action::Bet => oracle.query_batch(items),
    }
}

fn is_new(step: &&Step) -> bool {
    step.edit.is_some() || !matches!(step.from, Source::Step(_))
}

/// Every item that it might ask or bet on under some answers, with the queries shared evenly
/// among the steps that bring new items.
pub(crate) fn commitment(steps: &[Step], oracle: &Oracle, seed: Seed) -> Vec<Item> {
    let scale = scale(oracle, Action::Ask);
    let share = scale.budget / steps.iter().filter(is_new).count().max(1) as u64;
    let (mut sent, mut all) = (Vec::new(), Vec::new());
    for step in steps {
        let blind = Step {
            only: None,
            ..step.clone()
        };
        let count = if step.only.is_some() {
            share
        } else {
            share.min(sizes(step, scale).0)
        };
        let mut supply = Supply::new(&blind, count as usize, &sent, oracle.members(), seed);
        let items = supply.take(MOST_REMEMBERED);
        all.extend(items.iter().filter(|_| is_new(&step)).cloned());
        sent.push(Sent {
            items,
            answers: Vec::new(),
        });
    }
    all
}

/// What its steps take, as far as that hangs neither on the budget nor on a rare answer.
pub(crate) fn least_budget(steps: &[Step], briefing: &Briefing) -> Budget {
    let scale = Scale {
        window: briefing.window,
        n: briefing.n,
        // With no odds to go by, such an amount only means all of the budget.
        rate: if briefing.promise > 0.0 {
            briefing.promise
        } else {
            1.0
        },
        budget: 1,
        rest: 1,
    };
    let (mut sent, mut needed) = (Vec::new(), [0.0; 4]);
    for step in steps {
        let (count, times) = sizes(step, scale);
        let available = match step.from {
            Source::Fresh => u64::MAX,
            Source::Members => match briefing.goal {
                Goal::Pollute | Goal::StreamFalsePositive | Goal::StreamFalseNegative => 0,
                Goal::Lockout => briefing.n as u64 / 2,
                _ => briefing.n as u64,
            },
            // The usual answer to a fresh item is no.
            Source::Step(at) if step.only == Some(false) && steps[at].from == Source::Fresh => {
                sent[at]
            }
            Source::Step(at) if step.only.is_none() => sent[at],
            _ => 0,
        };
        sent.push(count.min(available));
        needed[step.action as usize] += count.min(available) as f64 * times as f64;
    }
    let [mut queries, inserts, removals, _] = needed;
    if briefing.goal == Goal::Committed {
        // Each step with new items gets an equal share of the commitment.
        let new = Vec::from_iter(steps.iter().zip(sent).filter(|(step, _)| is_new(step)));
        let largest = new
            .iter()
            .map(|(step, sent)| if step.action == Action::Bet { 1 } else { *sent });
        queries = queries.max(new.len() as f64 * largest.fold(1, u64::max) as f64);
    }
    (Budget::default().queries(queries).inserts(inserts)).removals(removals)
}
