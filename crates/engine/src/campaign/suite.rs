//! Plays a whole plan as one batch, as `run`, `play` and `rank` do.

use filterduel_core::Result;
use filterduel_results::skips::skip_implied;
use filterduel_results::{Results, Shard};

use super::costs::Specimens;
use super::rank::Steward;
use crate::{Engine, Event, Job, Plan, Run};

impl Run<'_> {
    /// Plays every cell. A plug-in's failure is a cell's verdict, and only bad input or a failure
    /// to save is an error.
    pub fn play(self) -> Result<Results> {
        let campaign = match &self.suite.rank {
            Some(rank) if rank.order().is_none() => return self.rank_attacks(rank),
            Some(_) => ranking,
            None => whole,
        };
        self.conduct(
            |_| Ok(String::new()),
            |engine, plan| campaign(engine, plan, self.shard),
        )
    }
}

fn whole(engine: &Engine, plan: Plan, shard: Option<Shard>) -> Result<Results> {
    let (mut jobs, mut results) = start(engine, plan, shard);
    results.cells = engine.play(&mut jobs)?;
    Ok(results)
}

fn ranking(engine: &Engine, plan: Plan, shard: Option<Shard>) -> Result<Results> {
    // The first shard measures for all, since a merge takes the rest from that one.
    let specimens = match shard.map_or(0, Shard::index) {
        0 => Specimens::of(&plan),
        _ => Specimens::default(),
    };
    let (mut jobs, mut results) = start(engine, plan, shard);
    let steward = Steward::new(engine, &results.groups, &jobs, &specimens.timed);
    results.cells = engine.play_followed(&mut jobs, &steward)?;
    results.skips_implied = true;
    skip_implied(&mut results);
    results.costs = specimens.measure(engine)?;
    Ok(results)
}

/// The shard's jobs with their saved trials, and results whose groups point at those alone.
fn start(engine: &Engine, plan: Plan, shard: Option<Shard>) -> (Vec<Job>, Results) {
    let (mut jobs, mut results) = (plan.jobs, plan.results);
    let (own, shards) = shard.map_or((0, 1), |shard| (shard.index(), shard.count()));
    for (index, job) in jobs.iter_mut().enumerate() {
        engine.resume(job, index);
    }
    let jobs = Vec::from_iter(jobs.into_iter().skip(own).step_by(shards));
    let relocate = |cell: &mut usize| {
        let is_own = *cell % shards == own;
        *cell /= shards;
        is_own
    };
    for group in &mut results.groups {
        group.cells.retain_mut(relocate);
        (group.expect).retain_mut(|expected| relocate(&mut expected.cell));
    }
    engine.tell(Event::Started(jobs.len()));
    (jobs, results)
}
