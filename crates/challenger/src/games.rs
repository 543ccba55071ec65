//! The built-in games, a module for each family and a file for each game.

mod changing;
mod chosen_set;
mod fixed_set;
mod hybrid;
mod repeats;
mod stream;
pub mod upkeep;

use filterduel_core::{Registry, Result};

/// Adds the built-in games and monotone tests.
pub fn register(registry: &mut Registry) -> Result<()> {
    fixed_set::register(registry)?;
    repeats::register(registry)?;
    upkeep::register(registry)?;
    changing::register(registry)?;
    hybrid::register(registry)?;
    chosen_set::register(registry)?;
    stream::register(registry)?;
    Ok(())
}
