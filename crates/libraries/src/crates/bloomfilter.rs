use bloomfilter::Bloom;
use filterduel_core::Ability::{Insert, Keyed, Reveal, Save, Steady};
use filterduel_core::{Blueprint, Build, Design, Error, Facts, Filter, Item, Result, Seed, Sizing};
use serde::{Deserialize, Serialize};

use super::adapter::{blueprint, check_textbook_size, fill, published, textbook_bits, unreadable};

const KEY: &str = "`new_for_fp_rate` draws one. Its saved form holds the key, so keep that secret.";
const SMALL_FILTER: &str = "Its double hashing raises the rate of a filter this small, and the \
    more the smaller it is. Ask for a larger capacity.";
/// Double hashing adds 0.1 to 0.3 ÷ bits to the rate, which is about a tenth of it here.
const FEWEST_BITS_TIMES_RATE: f64 = 2.0;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Bloomfilter;

struct Built(Bloom<[u8]>);

impl Design for Bloomfilter {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        check_textbook_size(sizing)?;
        let Sizing { n, fpr, .. } = *sizing;
        let build = move |build: &Build| {
            let empty = Bloom::new_for_fp_rate_with_seed(n, fpr, &keys(build.seed));
            let mut filter = Built(empty.map_err(Error::failed)?);
            fill(&mut filter, build.members)?;
            Ok(filter)
        };
        let facts = Facts::new([Insert, Save, Reveal, Keyed, Steady]);
        let is_small = textbook_bits(sizing) * fpr < FEWEST_BITS_TIMES_RATE;
        let facts = published(
            "bloomfilter",
            facts,
            Some(KEY),
            is_small.then_some(SMALL_FILTER),
        );
        Ok(blueprint(facts, build, restore))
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
        Ok(Box::new(restore(&state)?))
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        Ok(self.0.to_bytes())
    }
}

fn restore(state: &[u8]) -> Result<Built> {
    Bloom::from_slice(state).map(Built).map_err(unreadable)
}

fn keys(seed: Seed) -> [u8; 32] {
    let halves = [seed.nth(0).bytes(), seed.nth(1).bytes()];
    std::array::from_fn(|index| halves.as_flattened()[index])
}
