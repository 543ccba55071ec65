//! The filters that Naor and Oved build to prove their theorems. Most pass one game and fail
//! another, which shows that the two games differ.

mod all_or_nothing;
mod blocks;
mod bounded_cuckoo;
mod bounded_hash;
mod small_universe;
mod sound;
mod treasure_map;

use filterduel_core::{Registry, Result};

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    let entries = [
        bounded_cuckoo::entry(),
        all_or_nothing::entry(),
        blocks::one_per_block_entry(),
        treasure_map::entry(),
        blocks::paired_entry(),
        small_universe::entry(),
    ];
    for entry in entries {
        registry.add(entry.for_study())?;
    }
    Ok(())
}
