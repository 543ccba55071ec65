//! Filters that take removals as well as inserts.

mod counting;
mod counting_design;
mod cuckoo;
mod cuckoo_design;
mod facts;

use filterduel_core::{Registry, Result};

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    registry
        .add(counting_design::entry())?
        .add(cuckoo_design::entry())?;
    Ok(())
}
