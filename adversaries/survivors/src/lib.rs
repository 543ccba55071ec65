//! Finds the false positives that adapting does not cure.
//!
//! A cell of an adaptive cuckoo filter steps through a few fingerprint functions in a circle. In a
//! large pool, some cells have a false positive for each of them, and those items then keep each
//! other alive. Asking the pool over and over, and dropping the rest, leaves only such circles.

use filterduel_core::{
    Ability, Access, Adapt, Adversary, Briefing, Budget, Entry, Error, Goal, Item, Move, Needs,
    Operation, Oracle, Registry, Result,
};
use serde::{Deserialize, Serialize};

/// What it assumes of a filter that may adapt, and does not say how.
const USUAL_SELECTORS: f64 = 4.0;
/// The circles that a pool should hold, and those that it must.
const WANTED_CIRCLES: f64 = 16.0;
const FEWEST_CIRCLES: f64 = 3.0;
/// A filter that rounds its fingerprints up may have only this share of its promised rate.
const LEAST_RATE: f64 = 0.5;
const MOST_POOL: usize = 1 << 24;
const BATCH: usize = 1024;

/// The catalogue's entry for `survivors`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Asks a pool over and over, and keeps the items that stay false positives";
    Entry::of::<Survivors>("survivors", summary)
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Survivors {
    /// The items to start from. By default, as many as suit the filter and the queries.
    pool: Option<usize>,
}

/// The rounds in which an item of a circle is positive at least once.
fn patience(selectors: Option<f64>, can: impl Fn(Ability) -> bool) -> f64 {
    let never_changes = can(Ability::Steady) && !can(Adapt::ABILITY);
    selectors.unwrap_or(if never_changes { 1.0 } else { USUAL_SELECTORS })
}

/// The pool in which this many of `n` cells expect a false positive under every selector.
fn pool_for(circles: f64, n: usize, rate: f64, selectors: f64) -> f64 {
    let n = n as f64;
    let covered = (circles / n).min(0.5).powf(selectors.recip());
    -(-covered).ln_1p() * n / rate
}

impl Adversary for Survivors {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).goals(&[Goal::Repeat])
    }

    fn prepare(&mut self, _: &Registry) -> Result<()> {
        match self.pool {
            None | Some(1..=MOST_POOL) => Ok(()),
            Some(pool) => Err(Error::invalid(format!(
                "`pool` must be from 1 to {MOST_POOL}, not {pool}"
            ))),
        }
    }

    /// Sifting takes half of the queries, and the rest are for the survivors.
    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let rounds = patience(briefing.public("selectors"), |ability| {
            briefing.can(ability)
        });
        let rate = (briefing.public("expected_rate")).unwrap_or(LEAST_RATE * briefing.promise);
        let pool = pool_for(FEWEST_CIRCLES, briefing.n, rate, rounds);
        (rate > 0.0).then(|| Budget::default().queries(2.0 * rounds * pool))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let rounds = patience(oracle.public("selectors"), |ability| oracle.can(ability));
        let rate = oracle.public("expected_rate").unwrap_or(oracle.promise());
        let wanted = pool_for(WANTED_CIRCLES, oracle.n(), rate, rounds);
        // A pool that dies out leaves its queries to the next.
        while oracle.queries_left() > 0 {
            let affordable = oracle.queries_left() as f64 / (2.0 * rounds);
            let size = self.pool.unwrap_or(wanted.min(affordable) as usize);
            let pool = oracle.random_items(size.clamp(1, MOST_POOL));
            sift(oracle, pool, rounds as u32)?;
        }
        Ok(Move::Pass)
    }
}

/// Asks the pool in rounds until it or the queries run out.
fn sift(oracle: &mut Oracle, mut pool: Vec<Item>, patience: u32) -> Result<()> {
    let mut misses = vec![0; pool.len()];
    while !pool.is_empty() && oracle.queries_left() > 0 {
        for (items, misses) in pool.chunks(BATCH).zip(misses.chunks_mut(BATCH)) {
            let affordable = oracle.queries_left().min(items.len() as u64) as usize;
            let answers = oracle.query_batch(&items[..affordable])?;
            for (misses, positive) in misses.iter_mut().zip(answers) {
                *misses = if positive { 0 } else { *misses + 1 };
            }
        }
        let mut survives = misses.iter().map(|misses| *misses < patience);
        pool.retain(|_| survives.next() == Some(true));
        misses.retain(|misses| *misses < patience);
    }
    Ok(())
}
