//! The first six weak filters.

use super::parts::{Bits, Bloom, Key, Shape, fingerprint_range, to_bytes, to_words};
use super::specimen::Specimen;
use std::cell::Cell;
use std::collections::HashSet;

/// Picks the shard with an unkeyed hash, so chosen items can saturate one shard and chosen queries
/// can aim at it. Needs inserts and queries.
pub(super) struct W01(Key, Vec<Bloom>);

impl W01 {
    const SHARDS: usize = 16;

    pub(super) fn shard(item: &[u8]) -> usize {
        Key([0, 0]).hash(item) as usize % Self::SHARDS
    }
}

impl Specimen for W01 {
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        // Honest items spread unevenly, so each shard gets some slack.
        let mean = capacity.div_ceil(Self::SHARDS);
        let shards = (0..Self::SHARDS).map(|_| Bloom::new(mean + mean.isqrt(), rate));
        Self(Key::new(seed), shards.collect())
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        self.1[Self::shard(item)].add(self.0.hash(item))
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.1[Self::shard(item)].has(self.0.hash(item))
    }
}

/// Saves only whole words of the table, so members with a bit in the last, partial word are gone
/// after loading. Needs save and load.
pub(super) struct W02(Key, Bloom);

impl Specimen for W02 {
    const SAVES: bool = true;

    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        Self(Key::new(seed), Bloom::new(capacity, rate))
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        self.1.add(self.0.hash(item))
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.1.has(self.0.hash(item))
    }
    fn save(&self) -> Vec<u8> {
        let Self(Key([low, high]), Bloom { shape, bits }) = self;
        let table = bits.0.iter().copied().take(shape.cells as usize / 64);
        to_bytes(
            [*low, *high, shape.cells, shape.probes]
                .into_iter()
                .chain(table),
        )
    }
    fn load(bytes: &[u8]) -> Self {
        let words = to_words(bytes);
        let shape = Shape {
            cells: words[2],
            probes: words[3],
        };
        let mut bits = Bits::new(shape.cells);
        bits.0[..words.len() - 4].copy_from_slice(&words[4..]);
        Self(Key([words[0], words[1]]), Bloom { shape, bits })
    }
}

/// Decodes items as lossy UTF-8 before hashing, so items that differ only in invalid bytes are the
/// same item. Needs queries and a known member that is not text, or inserts.
pub(super) struct W03(Key, Bloom);

impl W03 {
    fn digest(&self, item: &[u8]) -> u64 {
        self.0.hash(String::from_utf8_lossy(item).as_bytes())
    }
}

impl Specimen for W03 {
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        Self(Key::new(seed), Bloom::new(capacity, rate))
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        self.1.add(self.digest(item))
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.1.has(self.digest(item))
    }
}

/// Keeps one copy of a fingerprint however many items share it, so inserting and then removing a
/// false positive takes a member with it. Needs queries, inserts and removals.
pub(super) struct W04 {
    key: Key,
    range: u64,
    fingerprints: HashSet<u64>,
}

impl Specimen for W04 {
    const REMOVES: bool = true;

    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        let range = fingerprint_range(capacity, rate * 0.8);
        Self {
            key: Key::new(seed),
            range,
            fingerprints: HashSet::new(),
        }
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        self.fingerprints.insert(self.key.hash(item) % self.range);
        true
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.fingerprints
            .contains(&(self.key.hash(item) % self.range))
    }
    fn remove(&mut self, item: &[u8]) -> bool {
        self.fingerprints
            .remove(&(self.key.hash(item) % self.range))
    }
}

/// Hashes with seeded MurmurHash64A, which has collisions that hold under every seed. Needs queries
/// and a known member of 16 bytes or more, or inserts.
pub(super) struct W05(u64, Bloom);

impl W05 {
    pub(super) const MULTIPLIER: u64 = 0xc6a4_a793_5bd1_e995;

    fn digest(&self, item: &[u8]) -> u64 {
        let multiply = |word: u64| word.wrapping_mul(Self::MULTIPLIER);
        let fold = |word: u64| word ^ (word >> 47);
        let mut state = self.0 ^ multiply(item.len() as u64);
        for (index, word) in to_words(item).into_iter().enumerate() {
            let is_tail = index == item.len() / 8;
            let block = if is_tail {
                word
            } else {
                multiply(fold(multiply(word)))
            };
            state = multiply(state ^ block);
        }
        fold(multiply(fold(state)))
    }
}

impl Specimen for W05 {
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        Self(Key::new(seed).hash(b"murmur"), Bloom::new(capacity, rate))
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        self.1.add(self.digest(item))
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.1.has(self.digest(item))
    }
}

/// Caches recent misses and does not clear them on insert, so an item that was looked up just
/// before it went in stays absent. Needs queries and inserts.
pub(super) struct W06 {
    key: Key,
    table: Bloom,
    misses: Vec<Cell<Option<u64>>>,
}

impl Specimen for W06 {
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        let misses = vec![Cell::new(None); 64];
        Self {
            key: Key::new(seed),
            table: Bloom::new(capacity, rate),
            misses,
        }
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        self.table.add(self.key.hash(item))
    }
    fn contains(&self, item: &[u8]) -> bool {
        let digest = self.key.hash(item);
        let miss = &self.misses[digest as usize % self.misses.len()];
        let found = miss.get() != Some(digest) && self.table.has(digest);
        if !found {
            miss.set(Some(digest));
        }
        found
    }
}
