//! The sound filter inside a deliberately flawed one.

use filterduel_core::{Build, Result, Sizing};

use crate::classic::bloom::BloomFilter;
use crate::hashing::Prf;
use crate::rates::BloomShape;

/// The keyed Bloom filter that a construction starts from, and then spoils.
#[derive(Clone, Copy)]
pub(super) struct Sound(pub(super) BloomShape);

impl Sound {
    pub(super) fn plan(sizing: &Sizing, rate: f64) -> Result<Self> {
        let shape = BloomShape::for_rate(sizing.n, rate);
        sizing.check_memory(shape.bits as f64)?;
        Ok(Self(shape))
    }

    pub(super) fn build(self, build: &Build) -> BloomFilter {
        BloomFilter::new(Prf::keyed(build.seed.child("sound")), self.0).holding(build.members)
    }
}
