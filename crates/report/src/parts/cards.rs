//! One cell in full, and the ids that links lead to.

use filterduel_results::{Cell, Results, Verdict};

use super::glossary;
use crate::facts;
use crate::page::{Block, Depth, Look, Section, note};
use crate::text::Text;

/// The id of the card of the cell with this index.
pub(crate) fn id(cell: usize) -> String {
    format!("c{cell}")
}

/// The same for a cell that lies in `results`.
pub(crate) fn link(results: &Results, cell: &Cell) -> Option<String> {
    results.cells.element_offset(cell).map(id)
}

/// The id of the filter's section that has this index.
pub(crate) fn profile_id(index: usize) -> String {
    format!("f{index}")
}

pub(crate) fn card(results: &Results, cell: &Cell, title: &str) -> Section {
    let game = glossary::sentence(&results.summaries.games, &cell.game);
    let (sign, verdict) = (gravity(cell).1, facts::verdict(cell.verdict));
    let facts = facts::facts(cell).map(|(label, text)| (label, Text::exact(&text)));
    Section::new(Look::Card, title)
        .id(link(results, cell).unwrap_or_default())
        .deep(Depth::Reference, note(game))
        .with(Block::Labelled(sign, verdict.into(), (&cell.reason).into()))
        .with(Block::Facts(facts.collect()))
}

pub(crate) fn command(results: &Results, label: &'static str, cell: &Cell) -> Block {
    Block::Commands(label, vec![Text::exact(&results.command(cell))])
}

/// The card with its command.
pub(crate) fn in_full(results: &Results, cell: &Cell, title: &str) -> Section {
    card(results, cell, title).with(command(results, "", cell))
}

/// Its verdict's place, from the gravest, and its sign.
pub(super) fn gravity(cell: &Cell) -> (u8, &'static str) {
    match cell.verdict {
        Verdict::Error => (0, "!"),
        Verdict::Broken if facts::shows_clustering(cell) => (2, "≈"),
        Verdict::Broken => (1, "✗"),
        Verdict::Inconclusive => (3, "?"),
        Verdict::Held => (4, "✓"),
        Verdict::Measured => (5, "="),
        _ => (6, "–"),
    }
}
