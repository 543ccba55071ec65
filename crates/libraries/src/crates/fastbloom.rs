use fastbloom::BloomFilter;
use filterduel_core::Ability::{Insert, Keyed, Reveal, Save, Steady};
use filterduel_core::{Blueprint, Build, Design, Facts, Filter, Item, Result, Seed, Sizing};
use serde::{Deserialize, Serialize};

use super::adapter::{blueprint, check_textbook_size, fill, from_json, published, to_json};

const KEY: &str = "It draws one unless you call `seed`. Its saved form holds the key, so keep that \
    secret.";

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Fastbloom;

struct Built(BloomFilter);

impl Design for Fastbloom {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        check_textbook_size(sizing)?;
        let Sizing { n, fpr, .. } = *sizing;
        let build = move |build: &Build| {
            let keyed = BloomFilter::with_false_pos(fpr).seed(&key(build.seed));
            let mut filter = Built(keyed.expected_items(n));
            fill(&mut filter, build.members)?;
            Ok(filter)
        };
        let facts = Facts::new([Insert, Save, Reveal, Keyed, Steady]);
        let facts = published("fastbloom", facts, Some(KEY), None);
        Ok(blueprint(facts, build, |state| from_json(state).map(Built)))
    }
}

impl Filter for Built {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.0.contains(item.as_bytes()))
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        self.0.insert(item.as_bytes());
        Ok(true)
    }

    fn bits(&self) -> Option<u64> {
        Some(self.0.num_bits() as u64)
    }

    fn reveal(&self, guess: Seed) -> Result<Box<dyn Filter>> {
        let copy = BloomFilter::from_vec(self.0.iter().collect()).seed(&key(guess));
        Ok(Box::new(Self(copy.hashes(self.0.num_hashes()))))
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        to_json(&self.0)
    }
}

fn key(seed: Seed) -> u128 {
    u128::from_le_bytes(seed.bytes())
}
