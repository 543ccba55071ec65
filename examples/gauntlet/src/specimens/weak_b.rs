//! The last six weak filters.

use super::parts::{Bits, Bloom, Key, Shape, mix};
use super::specimen::Specimen;
use std::mem::swap;

/// A cuckoo table with four slots to a bucket, where zero marks an empty slot.
struct Cuckoo {
    key: Key,
    largest_fingerprint: u64,
    buckets: Vec<[u64; 4]>,
}

impl Cuckoo {
    /// A query matches any one stored fingerprint at about `slot_rate`.
    fn new(capacity: usize, slot_rate: f64, seed: [u8; 16]) -> Self {
        Self {
            key: Key::new(seed),
            largest_fingerprint: (1 << (-slot_rate.log2()).ceil().max(2.0) as u32) - 1,
            buckets: vec![[0; 4]; capacity * 3 / 10 + 8],
        }
    }

    fn locate(&self, item: &[u8]) -> (usize, u64) {
        let bucket = self.key.hash(item) as usize % self.buckets.len();
        (
            bucket,
            1 + self.key.hash_in(1, item) % self.largest_fingerprint,
        )
    }

    /// Subtraction, unlike xor, undoes itself for any number of buckets.
    fn other(&self, bucket: usize, fingerprint: u64) -> usize {
        let len = self.buckets.len();
        (self.key.hash_in(2, &fingerprint.to_le_bytes()) as usize % len + len - bucket) % len
    }

    fn has(&self, item: &[u8]) -> bool {
        let (bucket, fingerprint) = self.locate(item);
        let pair = [bucket, self.other(bucket, fingerprint)];
        pair.iter()
            .any(|&at| self.buckets[at].contains(&fingerprint))
    }

    fn add(&mut self, item: &[u8], undo_on_failure: bool) -> bool {
        if self.has(item) {
            return true;
        }
        let (mut bucket, mut held) = self.locate(item);
        let mut kicks = Vec::new();
        let mut random = self.key.hash_in(3, item);
        while kicks.len() < 500 {
            for at in [bucket, self.other(bucket, held)] {
                if let Some(slot) = self.buckets[at].iter_mut().find(|slot| **slot == 0) {
                    *slot = held;
                    return true;
                }
            }
            random = mix(random);
            let slot = random as usize % 4;
            swap(&mut held, &mut self.buckets[bucket][slot]);
            kicks.push((bucket, slot));
            bucket = self.other(bucket, held);
        }
        if undo_on_failure {
            for (bucket, slot) in kicks.into_iter().rev() {
                swap(&mut held, &mut self.buckets[bucket][slot]);
            }
        }
        false
    }
}

/// Derives its key from the sum of the seed's bytes, which leaves about four thousand keys to try
/// on copies. Needs queries and knowledge of the members.
pub(super) struct W07(Key, Bloom);

impl Specimen for W07 {
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        let sum: u64 = seed.into_iter().map(u64::from).sum();
        Self(Key([mix(sum), mix(!sum)]), Bloom::new(capacity, rate))
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        self.1.add(self.0.hash(item))
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.1.has(self.0.hash(item))
    }
}

/// Drops the last evicted fingerprint when it refuses an insert, so overfilling loses accepted
/// members. Needs inserts.
pub(super) struct W08(Cuckoo);

impl Specimen for W08 {
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        Self(Cuckoo::new(capacity, rate / 8.0, seed))
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        self.0.add(item, false)
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.0.has(item)
    }
}

/// Uses one hash as both the start and the step of double hashing, so two items that share their
/// first position share them all. Needs no access.
pub(super) struct W09(Key, Shape, Bits);

impl W09 {
    fn positions(Shape { cells, probes }: Shape, digest: u64) -> impl Iterator<Item = usize> {
        let start = digest % cells;
        (0..probes).map(move |probe| ((start + probe * start) % cells) as usize)
    }
}

impl Specimen for W09 {
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        let shape = Shape::new(capacity, rate);
        Self(Key::new(seed), shape, Bits::new(shape.cells))
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        Self::positions(self.1, self.0.hash(item)).for_each(|at| self.2.set(at));
        true
    }
    fn contains(&self, item: &[u8]) -> bool {
        Self::positions(self.1, self.0.hash(item)).all(|at| self.2.get(at))
    }
}

/// Decrements counters that have saturated, so inserting one item many times and removing it as
/// often empties counters that other members share. Needs inserts and removals.
pub(super) struct W10(Key, Shape, Vec<u8>);

impl Specimen for W10 {
    const REMOVES: bool = true;

    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        let shape = Shape::new(capacity, rate);
        Self(Key::new(seed), shape, vec![0; shape.cells as usize])
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        for at in self.1.positions(self.0.hash(item)) {
            self.2[at] = self.2[at].saturating_add(1);
        }
        true
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.1.positions(self.0.hash(item)).all(|at| self.2[at] > 0)
    }
    fn remove(&mut self, item: &[u8]) -> bool {
        if !self.contains(item) {
            return false;
        }
        for at in self.1.positions(self.0.hash(item)) {
            self.2[at] = self.2[at].saturating_sub(1);
        }
        true
    }
}

/// Applies the key to an unkeyed 32-bit FNV-1a code of the item, so collisions found offline hold
/// under every seed. Needs inserts and queries.
pub(super) struct W11(Key, Bloom);

impl W11 {
    pub(super) fn code(item: &[u8]) -> [u8; 4] {
        let step = |code: u32, &byte: &u8| (code ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        item.iter().fold(0x811c_9dc5, step).to_le_bytes()
    }
}

impl Specimen for W11 {
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        Self(Key::new(seed), Bloom::new(capacity, rate))
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        self.1.add(self.0.hash(&Self::code(item)))
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.1.has(self.0.hash(&Self::code(item)))
    }
}

/// Sizes its fingerprints as if a query met one slot rather than eight, so the rate is about five
/// times the promise. Needs no access.
pub(super) struct W12(Cuckoo);

impl Specimen for W12 {
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        Self(Cuckoo::new(capacity, rate, seed))
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        self.0.add(item, true)
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.0.has(item)
    }
}
