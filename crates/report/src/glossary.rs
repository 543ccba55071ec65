//! A line for each name that a report shows.

use std::collections::BTreeMap;

use filterduel_core::Access;
use filterduel_results::{Cell, Results};
use indexmap::IndexSet;

use crate::text::name;

pub(crate) const CELLS: &str = "A cell is one filter against one adversary in one game, played over \
    many trials. It is broken if its error rate is proven to exceed what the filter promises, held \
    if a rate far above that is ruled out, and inconclusive if neither.";

/// A name, and what it means.
pub(crate) type Term<'a> = (&'a str, &'a str);

/// `None` where the results were saved without summaries.
fn term<'a>(lines: &'a BTreeMap<String, String>, spec: &'a str) -> Option<Term<'a>> {
    Some((name(spec), lines.get(name(spec))?.trim_end_matches('.')))
}

pub(crate) fn filter<'a>(results: &'a Results, spec: &'a str) -> Option<Term<'a>> {
    term(&results.summaries.filters, spec)
}

pub(crate) fn adversary<'a>(results: &'a Results, spec: &'a str) -> Option<Term<'a>> {
    term(&results.summaries.adversaries, spec)
}

pub(crate) fn game<'a>(results: &'a Results, spec: &'a str) -> Option<Term<'a>> {
    term(&results.summaries.games, spec)
}

/// The filters of these cells, then their adversaries, then their games.
pub(crate) fn players<'a>(
    results: &'a Results,
    cells: impl Iterator<Item = &'a Cell> + Clone,
) -> IndexSet<Term<'a>> {
    let filters = cells
        .clone()
        .filter_map(|cell| filter(results, &cell.filter));
    let attacks = attacks(results, cells.map(|cell| (&cell.adversary, &cell.game)));
    filters.chain(attacks).collect()
}

/// The adversaries of these pairs, then their games.
pub(crate) fn attacks<'a>(
    results: &'a Results,
    pairs: impl Iterator<Item = (&'a String, &'a String)> + Clone,
) -> IndexSet<Term<'a>> {
    let adversaries = pairs
        .clone()
        .filter_map(|(spec, _)| adversary(results, spec));
    adversaries
        .chain(pairs.filter_map(|(_, spec)| game(results, spec)))
        .collect()
}

/// What the other side does in each threat of a ranking, or else at each access level played.
pub(crate) fn sides(results: &Results) -> IndexSet<Term<'_>> {
    if results.threat.is_some() {
        return (filterduel_results::ranking::threats(results))
            .map(|(threat, _, group)| (threat, &*group.why))
            .collect();
    }
    let mut levels = Vec::from_iter(results.cells.iter().map(|cell| cell.access));
    levels.sort();
    levels.into_iter().filter_map(access).collect()
}

fn access(level: Access) -> Option<Term<'static>> {
    Some(match level {
        Access::Honest => ("honest", "sends ordinary data"),
        Access::Query => (
            "query",
            "knows the set, picks its inputs and sees the answers",
        ),
        Access::Timing => (
            "timing",
            "has query access, and sees what each lookup costs",
        ),
        Access::Replica => (
            "replica",
            "has query access, and builds its own copies of the filter",
        ),
        Access::Model => (
            "model",
            "has replica access, and evaluates a learned filter's model",
        ),
        Access::Reveal => (
            "reveal",
            "has model access, and sees all the state but secret keys",
        ),
        _ => return None,
    })
}
