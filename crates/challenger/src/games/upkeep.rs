//! What any user may expect of a filter in ordinary use: it keeps its members, and its rate too if
//! it claims to grow. Each game tries one thing, so that a break names its cause.

mod growth;
mod integrity;
mod ledger;

use filterduel_core::{Access, Entry, Error, Registry, Result};

use crate::{Game, Matchup};

const FAMILY: &str = "upkeep";
const MAX_ITEMS: usize = 100_000_000;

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
    Ok(())
}

/// Refuses an attacker, and a filter filled to `factor` times its capacity that would not fit.
fn admit(matchup: &Matchup, factor: usize) -> Result<()> {
    if matchup.needs.access != Access::Honest {
        return Err(Error::unsupported("this game is for honest traffic"));
    }
    let n = matchup.settings.n;
    if n.saturating_mul(factor) > MAX_ITEMS {
        let cause = format!("{factor} times {n} items do not fit in memory; lower `n`");
        return Err(Error::invalid(cause));
    }
    Ok(())
}
