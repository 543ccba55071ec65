//! The table of a grid: every cell, and who won it.

use filterduel_results::{Cell, Results, Verdict};

use crate::coordinates::columns;
use crate::listing::{Listing, is_grid};
use crate::table::{Column, Kind, Section};

const KEY: &str = "The adversary won where the promise is proven broken, and the filter where it \
    held. A * marks the adversary with the highest rate among those that won the same match.";

/// The cells of a grid, in the order of its table.
pub(crate) fn listing(results: &Results) -> Option<Listing<'_>> {
    let sweep = &results.groups.first().filter(|_| is_grid(results))?.sweep;
    Some(Listing::new(&Vec::from_iter(&results.cells), sweep))
}

pub(crate) fn section(results: &Results) -> Option<Section> {
    let Listing {
        caption,
        mut table,
        cells,
    } = listing(results)?;
    let mut matches = columns(&cells, &results.groups[0].sweep);
    matches.retain(|column| column.heading != "adversary");
    let is_rival =
        |a: usize, b: usize| a != b && matches.iter().all(|c| c.entries[a] == c.entries[b]);
    let won_by = |cell: &Cell| cell.rate.filter(|_| cell.verdict == Verdict::Broken);
    let winner = |row: usize| match cells[row].verdict {
        Verdict::Broken => {
            let mut rivals = (0..cells.len())
                .filter(|other| is_rival(row, *other))
                .peekable();
            let is_best =
                rivals.peek().is_some() && rivals.all(|r| won_by(cells[r]) <= won_by(cells[row]));
            if is_best { "adversary*" } else { "adversary" }.to_owned()
        }
        Verdict::Held => "filter".to_owned(),
        Verdict::Inconclusive => "undecided".to_owned(),
        other => crate::facts::verdict(other),
    };
    (table.0).retain(|column| !["verdict", "score", "honest"].contains(&column.heading.as_str()));
    (table.0).push(Column::new(
        "won by",
        Kind::Words,
        (0..cells.len()).map(winner),
    ));
    Some(Section {
        title: format!("Grid: {caption}"),
        table,
        key: KEY.to_owned(),
    })
}
