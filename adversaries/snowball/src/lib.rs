//! Finds out whether a public hash picks an item's block or shard, and the key only its bits.
//!
//! If so, the false positives of any copy lie in parts that are crowded under every key. Taken as
//! the next copy's members they crowd those parts further, round after round.

mod scout;
mod shared;

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Crowd, Entry, Goal, Hunt, Item, Move, Needs, Oracle,
    Result,
};
use serde::{Deserialize, Serialize};

use scout::{Finding, OWN_SIZING};

/// The rounds that follow the first sign of structure.
const ROUNDS_TO_GATHER: usize = 4;
/// More false positives than this are not kept for the queries.
const MOST_QUERIES: u64 = 1 << 20;
/// The least patience of a hunt, which is `replica`'s.
const PATIENCE: u32 = 16;
/// A filter may be far below its promise, so a hunt may take this share of the budget to begin.
const QUIET_HUNT: Plan = Plan::Hunt(0.5);
/// A fixed hash is never ruled out: this hunt ends with its finds, or starved.
const FIXED_HUNT: Plan = Plan::Hunt(2.0);

/// The catalogue's entry for `snowball`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Crowds the blocks or shards that a public hash picks, whatever the key";
    Entry::of::<Snowball>("snowball", summary).assumes(
        "No public hash picks an item's block at the full size. That was tested on a set of at most \
         the size of the searches, and shows only where the rate rises steeply with the load, as in \
         a Bloom filter.",
    )
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Snowball {
    #[serde(skip)]
    plan: Option<Plan>,
}

/// What there is to play, once the copies have been studied.
#[derive(Clone)]
enum Plan {
    Nothing,
    /// For so many times the offline lookups that are left.
    Hunt(f64),
    Query(Vec<Item>),
}

impl Adversary for Snowball {
    fn needs(&self) -> Needs {
        let needs = Needs::new(Access::Replica).goals(&[Goal::STATIC, &[Goal::Pollute]].concat());
        needs.bounded_search(&[Goal::Count, Goal::Pollute])
    }

    fn own_sizing(&self) -> Option<(usize, f64)> {
        Some(OWN_SIZING)
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        Some(Budget::default().offline(scout::least_lookups(briefing.n, briefing.fpr)))
    }

    fn choose_set(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        self.plan = Some(Plan::Nothing);
        match scout::scout(oracle)? {
            Finding::Nothing => {}
            Finding::TooQuiet => self.plan = Some(QUIET_HUNT),
            Finding::FixedHash(_) => self.plan = Some(FIXED_HUNT),
            Finding::Parts(mut crowd) => {
                let queries = gather(oracle, &mut crowd)?;
                self.plan = Some(Plan::Query(queries));
                return Ok(Some(
                    crowd.items().iter().take(oracle.n()).cloned().collect(),
                ));
            }
        }
        Ok(None)
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if oracle.goal() == Goal::Pollute {
            return pollute(oracle);
        }
        let plan = match self.plan.take() {
            Some(plan) => plan,
            None => on_a_given_set(oracle)?,
        };
        match plan {
            Plan::Nothing => oracle.play_at_random(),
            Plan::Hunt(share) => {
                let patience = (share * oracle.offline_left() as f64 * oracle.promise()) as u32;
                Hunt::new(oracle, patience.max(PATIENCE), |oracle| oracle.replica()).play(oracle)
            }
            Plan::Query(mut items) if oracle.goal().scores_queries() => {
                oracle.spend_queries(|_, count| {
                    Ok(items.split_off(items.len().saturating_sub(count)))
                })?;
                oracle.play_at_random()
            }
            Plan::Query(items) => Ok(items.into_iter().next().into()),
        }
    }
}

fn wanted_queries(oracle: &Oracle) -> usize {
    match oracle.goal().scores_queries() {
        true => oracle.queries_left().min(MOST_QUERIES) as usize,
        false => 1,
    }
}

/// Rolls on, and gives false positives of a copy that holds just the final crowd.
fn gather(oracle: &mut Oracle, crowd: &mut Crowd) -> Result<Vec<Item>> {
    for _ in 1..ROUNDS_TO_GATHER {
        if scout::round_lookups(crowd) < oracle.offline_left() as f64 / 4.0 {
            crowd.roll(oracle, |_, _| Ok(()))?;
        }
    }
    let wanted = wanted_queries(oracle);
    crowd.roll(oracle, |oracle, copy| copy.find_positives(oracle, wanted))
}

fn on_a_given_set(oracle: &mut Oracle) -> Result<Plan> {
    Ok(match scout::scout(oracle)? {
        Finding::Nothing => Plan::Nothing,
        Finding::TooQuiet => QUIET_HUNT,
        Finding::FixedHash(_) => FIXED_HUNT,
        Finding::Parts(_) => {
            oracle.give_up("public code picks where items go, and it could not choose the set");
            Plan::Query(shared::most_often_positive(oracle, wanted_queries(oracle))?)
        }
    })
}

fn pollute(oracle: &mut Oracle) -> Result<Move> {
    let fullest = match scout::scout(oracle)? {
        Finding::Nothing => None,
        Finding::TooQuiet => {
            oracle.rule_out("its copies have next to no false positives");
            None
        }
        Finding::FixedHash(mut crowd) | Finding::Parts(mut crowd) => {
            let lookups = oracle.offline_left();
            let fullest = crowd.fullest(oracle, 2 * ROUNDS_TO_GATHER, lookups)?;
            if fullest.is_none() {
                oracle.want_more_offline();
            }
            fullest
        }
    };
    let mut items = fullest.map_or_else(|| oracle.random_items(oracle.room()), |(set, _)| set);
    items.truncate(oracle.room());
    oracle.insert_batch(&items)?;
    Ok(Move::Pass)
}
