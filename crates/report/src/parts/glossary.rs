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

/// An adversary and a game.
type Attack<'a> = (&'a String, &'a String);

/// The name and its line, which is empty where the results were saved without summaries.
pub(crate) fn term<'a>(lines: &'a BTreeMap<String, String>, spec: &'a str) -> [&'a str; 2] {
    let line = lines.get(name(spec)).map_or("", String::as_str);
    [name(spec), line.trim_end_matches('.')]
}

/// The line alone, as a sentence.
pub(crate) fn sentence(lines: &BTreeMap<String, String>, spec: &str) -> String {
    match term(lines, spec) {
        [_, ""] => String::new(),
        [_, line] => format!("{line}."),
    }
}

/// The filters of these cells, then their adversaries, then their games.
pub(crate) fn players<'a>(results: &'a Results, cells: impl Iterator<Item = &'a Cell>) -> Block {
    let specs = cells.map(|cell| (&cell.filter, (&cell.adversary, &cell.game)));
    let (filters, attacks): (Vec<_>, Vec<_>) = specs.unzip();
    block(results, &filters, &attacks)
}

/// The adversaries of these pairs, then their games.
pub(crate) fn attacks<'a>(results: &'a Results, pairs: impl Iterator<Item = Attack<'a>>) -> Block {
    block(results, &[], &Vec::from_iter(pairs))
}

fn block(Results { summaries, .. }: &Results, filters: &[&String], attacks: &[Attack]) -> Block {
    let terms = (filters.iter().map(|own| term(&summaries.filters, own)))
        .chain(
            attacks
                .iter()
                .map(|own| term(&summaries.adversaries, own.0)),
        )
        .chain(attacks.iter().map(|own| term(&summaries.games, own.1)));
    deep(Depth::Reference, Block::Terms(Terms::new("", terms)))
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
    let terms = Terms::new(SIDES, lines.iter().map(|(level, line)| [level, *line]));
    deep(Depth::Reference, Block::Terms(terms))
}
