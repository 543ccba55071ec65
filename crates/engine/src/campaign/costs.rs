//! Measures each ranked filter's memory and speed, and what flooding does to it.

use std::collections::{HashMap, HashSet};
use std::sync::RwLock;
use std::time::{Duration, Instant};

use filterduel_challenger::{PlayableCell, guard};
use filterduel_core::{Design, Offer, Registry, Result};
use filterduel_memory::within;
use filterduel_results::ranking::{full_size, threats};
use filterduel_results::reading::name;
use filterduel_results::{Cost, Group};

use crate::{Engine, Job, Plan};

/// Enough distinct items to reach all over a large filter.
const LOOKUPS: usize = 1 << 16;
const BATCH: usize = 1024;
/// Each batch counts at its quickest, since other work on the machine only ever slows one.
const FEWEST_PASSES: usize = 5;
const TIME: Duration = Duration::from_millis(15);
/// A filter behind a pipe is slow enough for fewer passes to tell.
const MOST_TIME: Duration = Duration::from_millis(300);

/// For each ranked filter that can be played, its job at the full size, and the first that counts.
/// They differ only where the full size is too large to flood.
#[derive(Default)]
pub(super) struct Specimens {
    pub(super) timed: Vec<Job>,
    flooded: Vec<Job>,
}

impl Specimens {
    pub(super) fn of(Plan { jobs, results }: &Plan) -> Self {
        let firsts = |group: Option<&Group>| {
            let mut filters = HashSet::new();
            let own = group
                .iter()
                .flat_map(|group| &group.cells)
                .map(|index| &jobs[*index]);
            let own = own.filter(|job| job.playable.is_ok() && filters.insert(&job.blank.filter));
            Vec::from_iter(own.cloned())
        };
        let counts = threats(results).next().map(|(.., group)| group);
        Self {
            timed: firsts(full_size(results).or(counts)),
            flooded: firsts(counts),
        }
    }

    pub(super) fn measure(mut self, engine: &Engine) -> Result<Vec<Cost>> {
        let flood = |job: &mut Job| {
            let rate = job.open().ok().and_then(PlayableCell::rate_at_double);
            Ok((job.blank.filter.clone(), rate))
        };
        let floods: HashMap<_, _> = engine.each(&mut self.flooded, flood)?.into_iter().collect();
        let machine = RwLock::new(());
        engine.each(&mut self.timed, |job| {
            let playable = job.open()?;
            let timed = within(playable.footprint(), || guard(|| time(playable, &machine)));
            // A filter that fails here has failed in its cells too, and they say how.
            let mut cost = timed.unwrap_or_default();
            cost.filter.clone_from(&job.blank.filter);
            cost.rate_at_double = floods.get(&cost.filter).copied().flatten();
            cost.offer = offer(job, engine.registry);
            Ok(cost)
        })
    }
}

fn offer(job: &Job, registry: &Registry) -> Option<Offer> {
    let mut added = registry.added::<dyn Design>();
    let is_brought = added.any(|entry| entry.name() == name(&job.blank.filter));
    let declared = job.open().ok()?.matchup().facts.offer.clone();
    declared.or_else(|| is_brought.then(Offer::brought))
}

/// Builds share the machine, and each timing has it alone.
fn time(playable: &PlayableCell, machine: &RwLock<()>) -> Result<Cost> {
    let shared = machine.read();
    let (mut filter, items) = playable.specimen(LOOKUPS)?;
    drop(shared);
    let _alone = machine.write();
    let mut quickest = vec![Duration::MAX; items.len().div_ceil(BATCH)];
    let (mut answers, mut passes, start) = ([false; BATCH], 0, Instant::now());
    let allowed = |passes| {
        if passes < FEWEST_PASSES {
            MOST_TIME
        } else {
            TIME
        }
    };
    while passes == 0 || start.elapsed() < allowed(passes) {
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
