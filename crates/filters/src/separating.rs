//! The filters that Naor and Oved build to prove their theorems. Most pass one game and fail
//! another, which shows that the two games differ.

mod all_or_nothing;
mod blocks;
mod bounded_cuckoo;
mod bounded_hash;
mod treasure_map;

use filterduel_core::{Build, Registry, Result, Sizing};

use crate::classic::bloom::BloomFilter;
use crate::hashing::Prf;
use crate::rates::BloomShape;

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    registry
        .add(bounded_cuckoo::entry())?
        .add(all_or_nothing::entry())?
        .add(blocks::one_per_block_entry())?
        .add(treasure_map::entry())?
        .add(blocks::paired_entry())?;
    Ok(())
}

/// The keyed Bloom filter that a construction starts from, and then spoils.
#[derive(Clone, Copy)]
struct Sound(BloomShape);

impl Sound {
    fn plan(sizing: &Sizing, rate: f64) -> Result<Self> {
        let shape = BloomShape::for_rate(sizing.n, rate);
        sizing.check_memory(shape.bits as f64)?;
        Ok(Self(shape))
    }

    fn build(self, build: &Build) -> BloomFilter {
        BloomFilter::new(Prf::keyed(build.seed.child("sound")), self.0).holding(build.members)
    }
}
