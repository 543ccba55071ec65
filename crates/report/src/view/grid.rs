//! A grid: every cell, and who won it.

use filterduel_results::{Cell, Group, Results, Verdict};

use crate::facts;
use crate::page::{Column, Exhibit, Kind, Page, Style};
use crate::parts::about::{self, Rows};
use crate::parts::coordinates::{ADVERSARY, columns};
use crate::parts::listing::{Listing, links};
use crate::parts::{glossary, groups, heat, profile};

const KEY: &str = "The adversary won where the promise is proven broken, and the filter where it \
    held. A * marks the adversary with the highest rate among those that won the same match.";

pub(super) fn page(results: &Results, group: &Group) -> Page {
    let listing = Listing::new(&Vec::from_iter(&results.cells), &group.sweep);
    let (cells, mut columns) = (&listing.cells, listing.columns);
    columns.extend([winners(cells, &group.sweep), links(results, cells)]);
    let caption = format!("Grid: {}", listing.shared);
    let table = Exhibit::new(Style::Listing, &caption, columns);
    let answer = about::answer()
        .with(about::conclusion(results, ""))
        .with(table.trimmed().headed().key(KEY))
        .with(glossary::players(results, results.cells.iter()));
    let body = Page::titled("The grid suite")
        .with(answer)
        .with(profile::section(results, &profile::filters(results, None)))
        .with_all(groups::plotted(results))
        .with(heat::section(results, &[]))
        .with(about::section(results, Rows::Cells));
    Page::new(body, [])
}

fn winners(cells: &[&Cell], sweep: &[String]) -> Column {
    let mut matches = columns(cells, sweep);
    matches.remove(ADVERSARY);
    let is_rival = |a: usize, b: usize| {
        a != b && (matches.iter()).all(|c| c.entries[a].text == c.entries[b].text)
    };
    let won_by = |row: usize| (cells[row].rate).filter(|_| cells[row].verdict == Verdict::Broken);
    let is_best = |row: usize| {
        let rivals = Vec::from_iter((0..cells.len()).filter(|other| is_rival(row, *other)));
        !rivals.is_empty() && rivals.iter().all(|rival| won_by(*rival) <= won_by(row))
    };
    let winner = |row: usize| match cells[row].verdict {
        Verdict::Broken if is_best(row) => "adversary*".to_owned(),
        Verdict::Broken => "adversary".to_owned(),
        Verdict::Held => "filter".to_owned(),
        Verdict::Inconclusive => "undecided".to_owned(),
        other => facts::verdict(other),
    };
    Column::new("won by", Kind::Words, (0..cells.len()).map(winner))
}
