//! What the hashing stream filters share: each is a [`Sketch`] of digests behind one function.

use filterduel_core::{Blueprint, Build, Facts, Filter, Item, Result, Seed};

use crate::blueprint;
use crate::hashing::{Digest, Prf};

/// The state of a stream filter, without its hash function.
pub(super) trait Sketch: 'static {
    /// Whether the item seems a duplicate.
    fn contains(&self, digest: Digest) -> bool;

    /// Answers as `contains` does, then records the item.
    fn step(&mut self, digest: Digest) -> bool;

    fn bits(&self) -> u64;

    fn contains_batch(&self, digests: &[Digest], answers: &mut [bool]) {
        for (digest, answer) in digests.iter().zip(answers) {
            *answer = self.contains(*digest);
        }
    }

    fn step_batch(&mut self, digests: &[Digest], answers: &mut [bool]) {
        for (digest, answer) in digests.iter().zip(answers) {
            *answer = self.step(*digest);
        }
    }
}

/// The blueprint of a filter whose empty state `empty` makes, from a seed for its coin tosses.
pub(super) fn plan<S: Sketch>(
    keyed: bool,
    facts: Facts,
    empty: impl Fn(Seed) -> S + Send + Sync + 'static,
) -> Box<dyn Blueprint> {
    blueprint::of(facts, move |build| {
        let filter = Hashed {
            prf: Prf::keyed_if(keyed, build.seed),
            sketch: empty(build.seed),
        };
        holding(filter, build)
    })
}

/// A stream filter's members are the stream so far.
pub(super) fn holding<F: Filter>(mut filter: F, build: &Build) -> Result<F> {
    filter.step_batch(build.members, &mut vec![false; build.members.len()])?;
    Ok(filter)
}

struct Hashed<S> {
    prf: Prf,
    sketch: S,
}

impl<S: Sketch> Filter for Hashed<S> {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.sketch.contains(self.prf.digest(item)))
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.prf.batches(items, |start, digests| {
            self.sketch.contains_batch(digests, &mut answers[start..]);
        });
        Ok(())
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        self.step(item).map(|_| true)
    }

    fn step(&mut self, item: &Item) -> Result<bool> {
        Ok(self.sketch.step(self.prf.digest(item)))
    }

    fn step_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.prf.batches(items, |start, digests| {
            self.sketch.step_batch(digests, &mut answers[start..]);
        });
        Ok(())
    }

    fn bits(&self) -> Option<u64> {
        Some(self.sketch.bits())
    }
}
