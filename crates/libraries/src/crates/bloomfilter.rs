use bloomfilter::Bloom;
use filterduel_core::Ability::{Insert, Keyed, Reveal, Save, Steady};
use filterduel_core::{Blueprint, Build, Design, Error, Facts, Filter, Item, Result, Seed, Sizing};
use serde::{Deserialize, Serialize};

use super::adapter::{Textbook, fill, unreadable};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Bloomfilter;

struct Plan(Textbook);

struct Built(Bloom<[u8]>);

impl Design for Bloomfilter {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        Ok(Box::new(Plan(Textbook::of(sizing)?)))
    }
}

impl Blueprint for Plan {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let empty = Bloom::new_for_fp_rate_with_seed(self.0.n, self.0.fpr, &keys(build.seed));
        let mut filter = Built(empty.map_err(Error::failed)?);
        fill(&mut filter, build.members)?;
        Ok(Box::new(filter))
    }

    fn facts(&self) -> Facts {
        Facts::new([Insert, Save, Reveal, Keyed, Steady])
    }

    fn load(&self, state: &[u8]) -> Result<Box<dyn Filter>> {
        restore(state)
    }
}

impl Filter for Built {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.0.check(item))
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        self.0.set(item);
        Ok(true)
    }

    fn bits(&self) -> Option<u64> {
        Some(self.0.len())
    }

    fn reveal(&self, guess: Seed) -> Result<Box<dyn Filter>> {
        // The crate cannot change a filter's keys, but its saved form holds them as they are.
        let (mut state, secret) = (self.0.to_bytes(), self.0.seed());
        let start = (state
            .windows(secret.len())
            .position(|bytes| bytes == secret))
        .ok_or_else(|| Error::failed("the saved state does not show where its keys are"))?;
        state[start..][..secret.len()].copy_from_slice(&keys(guess));
        restore(&state)
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        Ok(self.0.to_bytes())
    }
}

fn restore(state: &[u8]) -> Result<Box<dyn Filter>> {
    let filter = Bloom::from_slice(state).map_err(unreadable)?;
    Ok(Box::new(Built(filter)))
}

fn keys(seed: Seed) -> [u8; 32] {
    let halves = [seed.nth(0).bytes(), seed.nth(1).bytes()];
    std::array::from_fn(|index| halves.as_flattened()[index])
}
