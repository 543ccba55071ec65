//! Plays a whole plan as one batch, as `run`, `play` and `rank` do.

use filterduel_core::Result;
use filterduel_results::{Results, Shard};

use super::costs;
use crate::{Engine, Event, Plan, Run};

impl Run<'_> {
    /// Plays every cell. A plug-in's failure is a cell's verdict, and only bad input or a failure
    /// to save is an error.
    pub fn play(self) -> Result<Results> {
        match &self.suite.rank {
            Some(rank) if rank.order().is_none() => self.rank_attacks(rank),
            _ => self.conduct(
                |_| Ok(String::new()),
                |engine, plan| whole(engine, plan, self.shard),
            ),
        }
    }
}

fn whole(engine: &Engine, plan: Plan, shard: Option<Shard>) -> Result<Results> {
    let (mut jobs, mut results) = (plan.jobs, plan.results);
    let (own, shards) = shard.map_or((0, 1), |shard| (shard.index(), shard.count()));
    // The first shard measures for all, since a merge takes the rest from that one.
    let specimens = (own == 0).then(|| costs::specimens(&jobs, &results.groups));
    for (index, job) in jobs.iter_mut().enumerate() {
        engine.resume(job, index);
    }
    let mut jobs = Vec::from_iter(jobs.into_iter().skip(own).step_by(shards));
    engine.tell(Event::Started(jobs.len()));
    results.cells = engine.play(&mut jobs)?;
    results.costs = specimens.iter().flatten().map(costs::measure).collect();

    let relocate = |cell: &mut usize| {
        let is_own = *cell % shards == own;
        *cell /= shards;
        is_own
    };
    for group in &mut results.groups {
        group.cells.retain_mut(relocate);
        (group.expect).retain_mut(|expected| relocate(&mut expected.cell));
    }
    Ok(results)
}
