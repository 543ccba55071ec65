//! Saves each player's line from the catalogue with the results.

use std::collections::{BTreeMap, BTreeSet};

use filterduel_challenger::Game;
use filterduel_core::{Adversary, Design, Kind, Registry};
use filterduel_results::Results;
use filterduel_results::reading::name;

/// Gives the results a summary of each filter, adversary and game that they name.
pub fn describe(results: &mut Results, registry: &Registry) {
    let cells = || results.cells.iter();
    let screened = || results.search.iter().flat_map(|search| &search.candidates);
    let adversaries = (cells().map(|c| &c.adversary)).chain(screened().map(|c| &c.adversary));
    let games = (cells().map(|c| &c.game)).chain(screened().map(|c| &c.game));
    results.summaries.filters = lines::<dyn Design>(registry, cells().map(|c| &c.filter));
    results.summaries.adversaries = lines::<dyn Adversary>(registry, adversaries);
    results.summaries.games = lines::<dyn Game>(registry, games);
}

fn lines<'a, K: Kind + ?Sized>(
    registry: &Registry,
    specs: impl Iterator<Item = &'a String>,
) -> BTreeMap<String, String> {
    let names: BTreeSet<&str> = specs.map(|spec| name(spec)).collect();
    (registry.entries::<K>())
        .filter(|entry| names.contains(entry.name()))
        .map(|entry| (entry.name().to_owned(), entry.summary().to_owned()))
        .collect()
}
