//! Three sound filters. Each keeps its rate for every seed and choice of members, and not just on
//! average.

use super::parts::{Bits, Key, fingerprint_range, to_bytes, to_words};
use super::specimen::Specimen;
use std::collections::{BTreeMap, BTreeSet};

/// A fingerprint set that runs right at the promised rate when full, and refuses to go past it.
pub(super) struct S1 {
    key: Key,
    capacity: usize,
    range: u64,
    fingerprints: BTreeSet<u64>,
}

impl Specimen for S1 {
    const SAVES: bool = true;

    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        let range = fingerprint_range(capacity, rate);
        Self {
            key: Key::new(seed),
            capacity,
            range,
            fingerprints: BTreeSet::new(),
        }
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        if self.fingerprints.len() < self.capacity {
            self.fingerprints.insert(self.key.hash(item) % self.range);
        }
        self.contains(item)
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.fingerprints
            .contains(&(self.key.hash(item) % self.range))
    }
    fn save(&self) -> Vec<u8> {
        let header = [
            self.key.0[0],
            self.key.0[1],
            self.capacity as u64,
            self.range,
        ];
        to_bytes(header.into_iter().chain(self.fingerprints.iter().copied()))
    }
    fn load(bytes: &[u8]) -> Self {
        let words = to_words(bytes);
        Self {
            key: Key([words[0], words[1]]),
            capacity: words[2] as usize,
            range: words[3],
            fingerprints: words[4..].iter().copied().collect(),
        }
    }
}

/// A multiset that answers from a short fingerprint but removes only on a match of a further 64-bit
/// tag, so even removing a false positive harms no member.
pub(super) struct S2 {
    key: Key,
    range: u64,
    copies: BTreeMap<(u64, u64), u64>,
}

impl S2 {
    fn entry(&self, item: &[u8]) -> (u64, u64) {
        (self.key.hash(item) % self.range, self.key.hash_in(1, item))
    }
}

impl Specimen for S2 {
    const REMOVES: bool = true;

    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        let range = fingerprint_range(capacity, rate * 0.9);
        Self {
            key: Key::new(seed),
            range,
            copies: BTreeMap::new(),
        }
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        *self.copies.entry(self.entry(item)).or_default() += 1;
        true
    }
    fn contains(&self, item: &[u8]) -> bool {
        let fingerprint = self.key.hash(item) % self.range;
        self.copies
            .range((fingerprint, 0)..=(fingerprint, u64::MAX))
            .next()
            .is_some()
    }
    fn remove(&mut self, item: &[u8]) -> bool {
        let entry = self.entry(item);
        let Some(copies) = self.copies.remove(&entry) else {
            return false;
        };
        if copies > 1 {
            self.copies.insert(entry, copies - 1);
        }
        true
    }
}

/// A partitioned Bloom table. No slice gets more than half full, so each at least halves the rate.
struct Layer {
    room: u64,
    slices: u64,
    width: u64,
    bits: Bits,
}

impl Layer {
    fn new(room: u64, slices: u64) -> Self {
        let width = 2 * room;
        Self {
            room,
            slices,
            width,
            bits: Bits::new(slices * width),
        }
    }

    /// The width tells layers apart, so every slice has a hash function of its own.
    fn position(&self, key: Key, slice: u64, item: &[u8]) -> usize {
        (slice * self.width + key.hash_in(self.width << 8 | slice, item) % self.width) as usize
    }
}

/// A chain of layers that starts at a third of the capacity and grows without limit. Each layer has
/// twice the room and half the rate of the one before, so the rates sum to less than the promise.
pub(super) struct S3(Key, Vec<Layer>);

impl Specimen for S3 {
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self {
        let slices = (2.0 / rate).log2().ceil() as u64;
        Self(
            Key::new(seed),
            vec![Layer::new(capacity as u64 / 3 + 1, slices)],
        )
    }
    fn insert(&mut self, item: &[u8]) -> bool {
        if self.contains(item) {
            return true;
        }
        if let Some(full) = self.1.last().filter(|layer| layer.room == 0) {
            self.1.push(Layer::new(full.width, full.slices + 1));
        }
        let layer = self.1.last_mut().expect("there is always a layer");
        layer.room -= 1;
        for slice in 0..layer.slices {
            layer.bits.set(layer.position(self.0, slice, item));
        }
        true
    }
    fn contains(&self, item: &[u8]) -> bool {
        self.1.iter().any(|layer| {
            (0..layer.slices).all(|slice| layer.bits.get(layer.position(self.0, slice, item)))
        })
    }
}
