//! A filter for filterduel: it keeps a short salted hash of each member.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use filterduel_core::{Blueprint, Build, Design, Entry, Filter, Item, Result, Seed, Sizing};
use serde::{Deserialize, Serialize};

/// Fields of this type become parameters, as in `my_plugin(name: value)`.
#[derive(Default, Serialize, Deserialize)]
struct MyPlugin {}

impl Design for MyPlugin {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        sizing.check_memory(sizing.n as f64 * 128.0)?;
        let range = (sizing.n as f64 / sizing.fpr).ceil() as u64;
        Ok(Box::new(HashRange(range)))
    }
}

/// How many values a hash may take.
struct HashRange(u64);

impl Blueprint for HashRange {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let (range, salt) = (self.0, build.seed);
        let hashes = build.members.iter().map(|item| hash(salt, item) % range);
        let hashes = hashes.collect();
        Ok(Box::new(Hashes {
            range,
            salt,
            hashes,
        }))
    }
}

struct Hashes {
    range: u64,
    salt: Seed,
    hashes: HashSet<u64>,
}

impl Filter for Hashes {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.hashes.contains(&(hash(self.salt, item) % self.range)))
    }

    fn bits(&self) -> Option<u64> {
        Some(64 * self.hashes.len() as u64)
    }
}

fn hash(salt: Seed, item: &Item) -> u64 {
    let mut hasher = DefaultHasher::new();
    (salt, item.as_bytes()).hash(&mut hasher);
    hasher.finish()
}

/// The filter's line in the catalogue.
pub fn entry() -> Entry<dyn Design> {
    Entry::of::<MyPlugin>("my_plugin", "Keeps a short salted hash of each member")
}
