//! A line for each name that a report shows.

use std::collections::{BTreeMap, BTreeSet};

use filterduel_core::Access;
use filterduel_results::reading::name;
use filterduel_results::{Cell, Results};

use crate::page::{Block, Depth, Terms, deep};

pub(crate) const SIDES: &str = "What the other side does";
pub(crate) const CELLS: &str = "A cell is one filter against one adversary in one game, played over \
    many trials. It is broken if its error rate is proven to exceed what the filter promises, held \
    if a rate far above that is ruled out, and inconclusive if neither.";

/// A name, and what it means.
type Term<'a> = (&'a str, &'a str);
/// An adversary and a game.
type Attack<'a> = (&'a String, &'a String);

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
    cells: impl IntoIterator<Item = &'a Cell>,
) -> Block {
    let cells = Vec::from_iter(cells);
    let filters = cells.iter().filter_map(|c| filter(results, &c.filter));
    let attacks = attack_terms(results, cells.iter().map(|c| (&c.adversary, &c.game)));
    block("", filters.chain(attacks))
}

/// The adversaries of these pairs, then their games.
pub(crate) fn attacks<'a>(results: &'a Results, pairs: impl Iterator<Item = Attack<'a>>) -> Block {
    block("", attack_terms(results, pairs))
}

fn attack_terms<'a>(
    results: &'a Results,
    pairs: impl Iterator<Item = Attack<'a>>,
) -> impl Iterator<Item = Term<'a>> {
    let terms = pairs.map(|(one, other)| (adversary(results, one), game(results, other)));
    let (adversaries, games): (Vec<_>, Vec<_>) = terms.unzip();
    adversaries.into_iter().chain(games).flatten()
}

/// What the other side does at each access level played.
pub(crate) fn levels(results: &Results) -> Block {
    let levels = BTreeSet::from_iter(results.cells.iter().map(|cell| cell.access));
    let lines = Vec::from_iter(levels.into_iter().filter_map(|level| {
        let line = match level {
            Access::Honest => "sends ordinary data",
            Access::Query => "knows the set, picks its inputs and sees the answers",
            Access::Timing => "has query access, and sees what each lookup costs",
            Access::Replica => "has query access, and builds its own copies of the filter",
            Access::Model => "has replica access, and evaluates a learned filter's model",
            Access::Reveal => "has model access, and sees all the state but secret keys",
            _ => return None,
        };
        Some((level.to_string(), line))
    }));
    block(SIDES, lines.iter().map(|(level, line)| (&**level, *line)))
}

fn block<'a>(title: &'static str, terms: impl Iterator<Item = Term<'a>>) -> Block {
    deep(Depth::Reference, Block::Terms(Terms::new(title, terms)))
}
