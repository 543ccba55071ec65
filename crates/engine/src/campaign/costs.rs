//! Measures each ranked filter's memory and speed, and what flooding does to it.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use filterduel_challenger::{PlayableCell, guard};
use filterduel_core::Result;
use filterduel_results::{Cost, Group, Part};

use crate::Job;

/// Enough distinct items to reach all over a large filter.
const LOOKUPS: usize = 1 << 16;
const BATCH: usize = 1024;
/// Each batch counts at its quickest, since other work on the machine only ever slows one.
const FEWEST_PASSES: usize = 5;
const TIME: Duration = Duration::from_millis(30);

/// The first job of each ranked filter that can be played.
pub(super) fn specimens(jobs: &[Job], groups: &[Group]) -> Vec<Job> {
    let counts = |group: &&Group| matches!(group.part, Some(Part::Counts { .. }));
    let first = groups.iter().filter(counts).take(1);
    let mut filters = HashSet::new();
    (first
        .flat_map(|group| &group.cells)
        .map(|index| &jobs[*index]))
    .filter(|job| job.playable.is_ok() && filters.insert(&job.blank.filter))
    .cloned()
    .collect()
}

/// Call it when the other threads are idle.
pub(super) fn measure(specimen: &Job) -> Cost {
    // A filter that fails here has failed in its cells too, and they say how.
    let mut cost = guard(|| time(specimen.open()?)).unwrap_or_default();
    cost.rate_at_double = specimen.open().ok().and_then(PlayableCell::rate_at_double);
    cost.filter.clone_from(&specimen.blank.filter);
    cost
}

fn time(playable: &PlayableCell) -> Result<Cost> {
    let (mut filter, items) = playable.specimen(LOOKUPS)?;
    let mut quickest = vec![Duration::MAX; items.len().div_ceil(BATCH)];
    let (mut answers, mut passes, start) = ([false; BATCH], 0, Instant::now());
    while passes < FEWEST_PASSES || start.elapsed() < TIME {
        for (batch, quickest) in items.chunks(BATCH).zip(&mut quickest) {
            let clock = Instant::now();
            filter.contains_batch(batch, &mut answers[..batch.len()])?;
            *quickest = clock.elapsed().min(*quickest);
        }
        passes += 1;
    }
    let (mut cost, n) = (Cost::default(), playable.matchup().settings.n);
    cost.bits_per_key = filter.bits().map(|bits| bits as f64 / n as f64);
    cost.remote_bits_per_key = filter.remote_bits().map(|bits| bits as f64 / n as f64);
    let quickest = quickest.into_iter().reduce(|sum, batch| sum + batch);
    cost.lookup_ns = quickest.map(|pass| pass.as_nanos() as f64 / items.len() as f64);
    Ok(cost)
}
