//! Filters for a fixed set: the Bloom filter in three keyings, and the ones to compare it with.

pub(crate) mod bloom;
mod bloom_designs;
mod coin;
pub(crate) mod exact;
mod keyed_blocked;
mod keyed_cuckoo;
mod prp;
mod threshold_bloom;

use filterduel_core::{Registry, Result};

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    registry
        .add(bloom_designs::public_entry())?
        .add(bloom_designs::salted_entry())?
        .add(bloom_designs::keyed_entry())?
        .add(keyed_blocked::entry())?
        .add(threshold_bloom::entry())?
        .add(prp::entry())?
        .add(keyed_cuckoo::entry())?
        .add(exact::entry().for_study())?
        .add(coin::entry().for_study())?;
    Ok(())
}
