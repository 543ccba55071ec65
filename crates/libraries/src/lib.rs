//! Other people's filters: adapters for published crates, and the process protocol, which plays a
//! filter written in any language.

mod crates;
mod process;
mod systems;

use filterduel_core::{Design, Entry, Registry, Result};

/// Adds the published crates, `process` and the real systems.
pub fn register(registry: &mut Registry) -> Result<()> {
    crates::register(registry)?;
    registry.add(Entry::<dyn Design>::of::<process::Process>(
        "process",
        "A filter in any language, run as a command that speaks JSON lines",
    ))?;
    systems::register(registry)
}
