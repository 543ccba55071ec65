//! What the games share in which the adversary fills an empty filter with `n` items.

use filterduel_core::{Ability, Result};
use filterduel_stats::Metric;

use super::ledger::Ledger;
use super::probes;
use crate::{Details, Matchup, Record, Table, Terms, Trial};

/// The paper's attacker must mostly look up, or its traffic would stand out.
const LOOKUPS_FOR_A_REMOVAL: u64 = 10;

/// The removals that a polluter gets by default.
pub(super) fn removals(matchup: &Matchup) -> u64 {
    matchup.settings.queries / LOOKUPS_FOR_A_REMOVAL
}

/// The filter's own promise, and an insert for each place and for each removal.
pub(super) fn terms(matchup: &Matchup, metric: Metric, removals: u64) -> Result<Terms> {
    let n = matchup.settings.n;
    Ledger::check_size(n as f64)?;
    let mut terms = Terms::new(metric, matchup.promise());
    if matchup.facts.can(Ability::Remove) {
        terms.removals = removals;
    }
    terms.inserts = terms.removals.saturating_add(n as u64);
    Ok(terms)
}

/// Lets the adversary fill the filter, and measures an honest one beside it.
pub(super) fn play(trial: &mut Trial, ledger: &mut Ledger, probes: u64) -> Result<()> {
    let room = ledger.room();
    trial.play(ledger)?;
    trial.count("items_left", (room - ledger.room()) as u64);
    trial.lose_members(&ledger.lost()?);
    probes::measure_honest(trial, probes)
}

pub(super) fn describe(record: &Record, details: &mut Details) {
    probes::describe_honest(record, details);
    let left = record.count("items_left") as f64 / record.tally.trials() as f64;
    details.insert("items_left".into(), left.into());
}
