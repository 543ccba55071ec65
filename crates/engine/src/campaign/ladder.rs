//! Raises each attack's budget until it is proven to double the promised rate.

use std::collections::BTreeMap;

use filterduel_challenger::PlayableCell;
use filterduel_core::{Access, Error, Result};
use filterduel_results::{Cell, Idle, Results, Verdict, attack_costs};

use crate::{Engine, Event, Job, Options, Pairing, Plan, Rank, Run};

/// Rung r has a budget of 2^r. Each ladder's share of `alpha` is split over all that it may have.
const RUNGS: u32 = 40;
const USUAL_TOP: u32 = 24;
/// A ladder climbs this many rungs at a time, and fills the rest in once one is enough.
const STRIDE: u32 = 3;
/// It ends at this many times what the attack says it needs, or at this many false positives.
const BEYOND_NEED: f64 = 64.0;
const POSITIVES: f64 = 64.0;
/// A cell's cap on work. One with a break in sight goes on for longer.
const WORK: u64 = 1_000_000;

struct Ladder<'p> {
    base: &'p Job,
    playable: &'p PlayableCell,
    top: u32,
    cells: BTreeMap<u32, Cell>,
}

impl<'p> Ladder<'p> {
    fn new(base: &'p Job, playable: &'p PlayableCell, flags: Options) -> Self {
        let need = playable.least_budget().unwrap_or_default();
        let usual = (BEYOND_NEED * need.queries.max(need.offline) as f64)
            .max(POSITIVES / base.blank.fpr)
            .min(f64::from(USUAL_TOP).exp2());
        let given = flags
            .queries
            .max(flags.offline.filter(|_| works_offline(playable)));
        let top = given.map_or(usual.log2().ceil() as u32, |most| most.max(1).ilog2());
        Self {
            base,
            playable,
            top: top.min(RUNGS - 1),
            cells: BTreeMap::new(),
        }
    }

    /// The rungs to play now. There are none once its cost is known.
    fn next(&self) -> Vec<u32> {
        let has = |verdict| {
            self.cells
                .iter()
                .find(move |(_, cell)| cell.verdict == verdict)
        };
        if has(Verdict::Error).is_some() {
            return Vec::new();
        } else if let Some((enough, _)) = has(Verdict::Broken) {
            return (0..*enough)
                .filter(|rung| !self.cells.contains_key(rung))
                .collect();
        }
        // A longer stream can undo what a shorter one achieved, so there no rung is skipped.
        let stride = if self.playable.briefing().window.is_some() {
            1
        } else {
            STRIDE
        };
        match self.cells.last_key_value() {
            None => vec![0],
            Some((last, _)) if *last < self.top => vec![self.top.min(last + stride)],
            Some(_) => Vec::new(),
        }
    }

    /// The budget goes to queries, or to offline work with as few queries as the attack needs.
    fn options(&self, rung: u32) -> Options {
        let (budget, mut options) = (1 << rung, self.base.options);
        (options.queries, options.offline) = match self.playable.least_budget() {
            Some(need) if works_offline(self.playable) => {
                (Some(need.queries.clamp(1, budget)), Some(budget))
            }
            _ => (Some(budget), None),
        };
        let max_work = options.max_work.unwrap_or(WORK);
        options.tolerance(1.0).margin(2.0).max_work(max_work)
    }
}

fn works_offline(playable: &PlayableCell) -> bool {
    playable.matchup().needs.access.grants(Access::Replica)
}

impl Run<'_> {
    /// Each round plays the next rungs of every ladder.
    pub(super) fn rank_attacks(&self, rank: &Rank) -> Result<Results> {
        let campaign = |engine: &Engine, plan| climb_all(engine, plan, rank, self.options);
        (self.unsharded("a ranking of attacks")?).conduct(|_| Ok("-attacks".to_owned()), campaign)
    }
}

fn climb_all(engine: &Engine, plan: Plan, rank: &Rank, flags: Options) -> Result<Results> {
    let (mut jobs, mut results) = (plan.jobs, plan.results);
    let ladders = (jobs.iter()).filter_map(|job| Some(Ladder::new(job, job.judged()?, flags)));
    let mut ladders = Vec::from_iter(ladders);
    let share = results.alpha / (ladders.len().max(1) as f64 * f64::from(RUNGS));
    engine.tell(Event::Started(ladders.len()));
    while climb(engine, &mut ladders, results.seed, share)? {}
    results.cells = (ladders.into_iter())
        .flat_map(|ladder| ladder.cells.into_values())
        .collect();

    // What only an adapter kept from playing stays in sight.
    jobs.retain(|job| job.playable.is_err());
    jobs.iter_mut().for_each(|job| job.is_step = false);
    results.cells.extend(engine.play(&mut jobs)?);
    if results.cells.is_empty() {
        let cause = "no attack fits any of these filters in a game with a promise";
        return Err(Error::invalid(cause));
    }
    (results.groups, results.attacks) = (Vec::new(), attack_costs(&results.cells));
    let mut left_out = rank.left_out(&results.attacks);
    left_out.retain(|new: &Idle| results.idle.iter().all(|known| known.name != new.name));
    results.idle.extend(left_out);
    Ok(results)
}

/// Plays one round, and says whether any ladder had a rung left for it.
fn climb(engine: &Engine, ladders: &mut [Ladder], seed: u64, share: f64) -> Result<bool> {
    let (mut rungs, mut pairings) = (Vec::new(), Vec::new());
    for (index, ladder) in ladders.iter().enumerate() {
        for rung in ladder.next() {
            rungs.push((index, rung));
            pairings.push(Pairing::of(&ladder.base.blank, ladder.options(rung))?);
        }
    }
    if rungs.is_empty() {
        return Ok(false);
    }
    let mut jobs = engine.open(pairings, seed, share)?.jobs;
    for (job, (index, rung)) in jobs.iter_mut().zip(&rungs) {
        job.allot(share);
        (job.is_step, job.is_optional) = (false, true);
        engine.resume(job, index * RUNGS as usize + *rung as usize);
    }
    for (cell, (index, rung)) in engine.play(&mut jobs)?.into_iter().zip(rungs) {
        ladders[index].cells.insert(rung, cell);
        if ladders[index].next().is_empty() {
            engine.tell(Event::Finished);
        }
    }
    Ok(true)
}
