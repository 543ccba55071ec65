//! What any user may expect of a filter in ordinary use: it keeps its members, and its rate too if
//! it claims to grow. Each game tries one thing, so that a break names its cause.

mod family;
mod fill;
mod filled;
mod growth;
mod integrity;
mod operations;
mod script;
mod strain;

use filterduel_core::{Entry, Registry, Result};
pub use operations::{Operations, Slips};
pub use script::{Occasion, Script, Slip, SlipKind, Step, Wrong, is_blunder};

use crate::Game;

pub(super) fn register(registry: &mut Registry) -> Result<()> {
    let integrity = Entry::<dyn Game>::of::<integrity::Integrity>(
        "integrity",
        "Every accepted member must still be present after one kind of ordinary use",
    );
    let uses = [
        "inserts",
        "overfill",
        "repeats",
        "removals",
        "grown_removals",
        "reload",
    ];
    let variant = |entry: Entry<dyn Game>, after| entry.variant(&format!("after: {after}"));
    registry.add(uses.into_iter().fold(integrity, variant))?;
    registry.add(Entry::<dyn Game>::of::<growth::Growth>(
        "growth",
        "Counts false positives once a filter that grows holds many times its capacity",
    ))?;
    registry.add(Entry::<dyn Game>::of::<fill::Fill>(
        "fill",
        "Fills the filter, checks a sample of members, and counts false positives or refusals",
    ))?;
    registry.add(Entry::<dyn Game>::of::<Operations>(
        operations::NAME,
        "A random sequence of the filter's operations must agree with an exact set",
    ))?;
    registry.add(Entry::<dyn Game>::of::<strain::Strain>(
        "strain",
        "The filter must bear one hard use, such as a damaged state, threads or a giant table",
    ))?;
    Ok(())
}
