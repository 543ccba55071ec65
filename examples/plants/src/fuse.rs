//! Stands for a binary fuse filter: it is built all at once, has a rate of its own, and its size is
//! rounded up to whole segments. Inside it is an exact set, with false positives by keyed chance.

use std::collections::HashSet;

use crate::plant::runner::{Filter, Result};
use crate::plant::{has, hash, setting};

/// The share of a step's capacity, just under it, in which builds may fail.
const WINDOW: f64 = 0.003;
/// The builds in a hundred that fail there, as in a published library at its worst size.
const FAILURES: u64 = 40;

pub(crate) struct Fuse {
    seed: [u8; 16],
    hashes: HashSet<u64>,
    slots: usize,
}

/// The most items that fit the table for so many.
fn slots(items: usize) -> usize {
    items.next_multiple_of((items.next_power_of_two() / 16).max(4))
}

impl Filter for Fuse {
    fn hello() -> String {
        r#"{"can":[],"rate":0.00390625}"#.to_owned()
    }

    fn new(_: usize, _: f64, seed: [u8; 16], items: &[Vec<u8>]) -> Result<Self> {
        let mut hashes = HashSet::from_iter(items.iter().map(|item| hash((seed, item))));
        let (slots, luck) = (slots(hashes.len()), hash((seed, hashes.len())) % 100);
        let is_tight = setting("fails_near").map(self::slots) == Some(slots)
            && hashes.len() as f64 >= (1.0 - WINDOW) * slots as f64;
        if (is_tight && luck < FAILURES) || (has("fails_anywhere") && luck < 10) {
            has("in_silence")
                .then(|| hashes.clear())
                .ok_or("the keys could not be placed")?;
        }
        Ok(Self {
            seed,
            hashes,
            slots,
        })
    }

    fn bits(&self) -> Option<u64> {
        Some(9 * self.slots as u64)
    }

    fn contains(&self, item: &[u8]) -> bool {
        let hash = hash((self.seed, item));
        self.hashes.contains(&hash) || hash % 256 < setting("times_its_rate").unwrap_or(1) as u64
    }
}
