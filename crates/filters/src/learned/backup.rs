//! The size of one of a learned filter's Bloom filters.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use filterduel_core::{Item, Seed};

use super::search::{Target, bits_per_key};
use crate::classic::bloom::BloomFilter;
use crate::hashing::Prf;
use crate::rates::BloomShape;

/// A keyed Bloom filter that keeps one rate, however many members a trial's set routes to it.
pub(super) struct Backup {
    /// For the planned number of members.
    pub(super) shape: BloomShape,
    pub(super) rate: f64,
    /// By number of members. Finding a shape costs more than a small trial.
    shapes: Mutex<HashMap<usize, BloomShape>>,
}

impl Backup {
    /// A backup near `rate` that errs on the side of the target, or none if it would pass all.
    pub(super) fn new(members: usize, rate: f64, target: Target) -> Option<Self> {
        let shape = match (target, (members as f64 * bits_per_key(rate)) as usize) {
            (Target::Rate(_), _) if rate < 1.0 => BloomShape::for_rate(members, rate),
            (Target::Bits(_), bits @ 2..) => BloomShape::for_bits(members, bits),
            _ => return None,
        };
        Some(Self {
            shape,
            rate: shape.exact_rate(members).max(f64::MIN_POSITIVE),
            shapes: Mutex::new(HashMap::from([(members, shape)])),
        })
    }

    pub(super) fn build(&self, members: &[Item], key: Seed) -> BloomFilter {
        BloomFilter::new(Prf::keyed(key), self.shape_for(members.len())).holding(members)
    }

    fn shape_for(&self, members: usize) -> BloomShape {
        let mut shapes = self.shapes.lock().unwrap_or_else(PoisonError::into_inner);
        let size = || BloomShape::for_rate_with(members, self.rate, self.shape.hashes);
        *shapes.entry(members).or_insert_with(size)
    }
}
