//! filterduel's built-in filters, a module for each family.
//!
//! ```
//! use filterduel_core::{Build, Design, Item, Registry, Seed, Sizing};
//!
//! let mut registry = Registry::new();
//! filterduel_filters::register(&mut registry)?;
//!
//! let design = registry.make::<dyn Design>(&"keyed_bloom".parse()?)?.plugin;
//! let blueprint = design.plan(&Sizing::new(&registry, 100, 0.01))?;
//! let members = [Item::from("apple")];
//! let mut filter = blueprint.build(&Build::new(&members, Seed::new(1)))?;
//! assert!(filter.contains(&members[0])?);
//! # Ok::<(), filterduel_core::Error>(())
//! ```

// Parts that the families share.
mod bloom_array;
mod blueprint;
mod cells;
mod hashing;
mod nesting;
mod parameters;
mod rates;

// The families.
mod changing;
mod classic;
mod learned;
mod separating;
mod stream;

use filterduel_core::{Registry, Result};

/// Adds every built-in filter.
pub fn register(registry: &mut Registry) -> Result<()> {
    classic::register(registry)?;
    changing::register(registry)?;
    learned::register(registry)?;
    separating::register(registry)?;
    stream::register(registry)?;
    Ok(())
}
