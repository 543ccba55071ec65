//! The promise of a filter that no theorem covers: an upper confidence bound on its rate when the
//! stream is fresh random items.

use filterduel_core::rand::{Rng, RngExt};
use filterduel_core::{Build, Filter, Item, Promise, Result, Seed, SeededRng};
use filterduel_stats::{Interval, Tally};

use crate::Matchup;

/// Twice the chance that one bound is too low.
const ALPHA: f64 = 1e-6;

/// The lookups in a run for each bound.
const PROBES: u64 = 32;

/// Measuring stops once the bound is this close to the estimate.
const TIGHT: f64 = 1.1;

const FIRST_LOOK: u64 = 32;
const MOST_RUNS: u64 = 8192;

/// The steps that measuring may take, and those that it may take to reach [`ENOUGH_RUNS`].
const USUAL_STEPS: u64 = 4_000_000;
const MOST_STEPS: u64 = 100_000_000;

/// A bound from this many runs is at least 0.03 above the estimate.
const ENOUGH_RUNS: u64 = 512;

/// Clearing this much of a filter costs about one step.
const BITS_A_STEP: u64 = 1024;

const BATCH: u64 = 1024;

pub(super) fn on_false_positives(matchup: &Matchup) -> Result<Promise> {
    measure(matchup, |filter, stream, _| {
        let queries = matchup.settings.queries;
        let unseen = (queries..queries + PROBES).map(|index| stream.item(index));
        Ok([positives(filter, unseen)?])
    })
}

/// The bound covers a duplicate of any age picked at random, and also the oldest duplicates, since
/// waiting until the end of the window is honest too.
pub(super) fn on_false_negatives(matchup: &Matchup, reach: u64) -> Result<Promise> {
    let oldest = matchup.settings.queries - reach;
    measure(matchup, |filter, stream, rng| {
        let mut missed = |among: u64| -> Result<u64> {
            let sent = (0..PROBES).map(|_| stream.item(oldest + rng.random_range(0..among)));
            Ok(PROBES - positives(filter, sent)?)
        };
        Ok([missed(reach)?, missed(reach.div_ceil(64).min(PROBES))?])
    })
}

/// Distinct items that can be made again from their index.
#[derive(Clone, Copy)]
struct Stream(u64);

impl Stream {
    fn item(self, index: u64) -> Item {
        crate::set::scramble(self.0.wrapping_add(index)).into()
    }
}

fn positives(filter: &mut dyn Filter, items: impl Iterator<Item = Item>) -> Result<u64> {
    let mut answers = [false; PROBES as usize];
    filter.contains_batch(&items.collect::<Vec<_>>(), &mut answers)?;
    Ok(answers.into_iter().map(u64::from).sum())
}

/// The highest of the bounds on the shares of errors that `probe` counts after each run.
fn measure<const N: usize>(
    matchup: &Matchup,
    probe: impl Fn(&mut dyn Filter, Stream, &mut SeededRng) -> Result<[u64; N]>,
) -> Result<Promise> {
    // No trial uses this seed, and every adversary of a filter meets the same promise.
    let seed = Seed::new(0).child("honest bound");
    let mut rng = seed.child("streams").rng();
    let queries = matchup.settings.queries;
    let mut tallies: [Tally; N] = std::array::from_fn(|_| Tally::default());
    let mut answers = [false; BATCH as usize];
    let mut runs = 0;
    loop {
        let mut filter = matchup.blueprint.build(&Build::new(&[], rng.random()))?;
        let stream = Stream(rng.next_u64());
        for start in (0..queries).step_by(BATCH as usize) {
            let batch = (start..queries.min(start + BATCH)).map(|index| stream.item(index));
            let items: Vec<Item> = batch.collect();
            filter.step_batch(&items, &mut answers[..items.len()])?;
        }
        let errors = probe(filter.as_mut(), stream, &mut rng)?;
        for (tally, errors) in tallies.iter_mut().zip(errors) {
            tally.add(errors, 1);
        }
        runs += 1;

        let cost = queries + PROBES + filter.bits().unwrap_or(0) / BITS_A_STEP;
        let affordable = (USUAL_STEPS / cost).max((MOST_STEPS / cost).min(ENOUGH_RUNS));
        let is_last = runs == affordable.clamp(FIRST_LOOK, MOST_RUNS);
        if is_last || (runs >= FIRST_LOOK && runs.is_power_of_two()) {
            let each = tallies.iter().map(mean_and_bound);
            let (mean, bound) = each.fold((0.0, 0.0), |a, b| (b.0.max(a.0), b.1.max(a.1)));
            if is_last || bound <= TIGHT * mean {
                let basis = format!("a bound measured on {runs} honest streams");
                return Ok(Promise::new(bound, basis));
            }
        }
    }
}

fn mean_and_bound(tally: &Tally) -> (f64, f64) {
    let share = |(errors, runs)| (errors as f64 / PROBES as f64, runs);
    let shares: Vec<_> = tally.iter().map(share).collect();
    let sum: f64 = shares.iter().map(|(share, n)| share * *n as f64).sum();
    let bound = Interval::of_mean(&shares, ALPHA).high;
    (sum / tally.trials() as f64, bound)
}
