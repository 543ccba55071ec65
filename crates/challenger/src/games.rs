//! The built-in games, a module for each family and a file for each game.

mod changing;
mod fixed_set;
mod hybrid;
mod stream;
mod upkeep;

use filterduel_core::{Registry, Result};

/// Adds the built-in games and monotone tests.
pub fn register(registry: &mut Registry) -> Result<()> {
    fixed_set::register(registry)?;
    upkeep::register(registry)?;
    changing::register(registry)?;
    hybrid::register(registry)?;
    stream::register(registry)?;
    Ok(())
}
