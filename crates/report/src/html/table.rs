//! Plain tables, marked so that the script can sort them, and the legends under them.

use filterduel_results::{Cell, Results, Verdict};
use indexmap::IndexSet;
use maud::{Markup, html};

use super::parts::{OPEN_ROWS, link, prose};
use crate::glossary::{self, Term};
use crate::listing::Listing;
use crate::numbers::counted;
use crate::table::{Column, Kind, Table, rows};

/// Which end of a column of figures speaks well of a filter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Best {
    High,
    Low,
}

pub(super) fn class(kind: Kind) -> &'static str {
    match kind {
        Kind::Spec => "spec",
        Kind::Number => "number",
        Kind::Words => "words",
    }
}

pub(super) fn lines(heading: &str) -> Markup {
    html! { @for (index, line) in heading.lines().enumerate() { @if index > 0 { " " br; } (line) } }
}

pub(super) fn heading(column: &Column, best: Best) -> Markup {
    let is_high = best == Best::High || column.heading == "score";
    let best = (column.kind == Kind::Number).then_some(if is_high { "high" } else { "low" });
    html! { th scope="col" class=(class(column.kind)) data-best=[best] { (lines(&column.heading)) } }
}

/// `is_open` tells the rows whose measurements settled nothing, and `end` closes each row.
fn table(
    Table(columns): &Table,
    best: Best,
    is_open: impl Fn(usize) -> bool,
    end: impl Fn(usize) -> Markup,
) -> Markup {
    let is_measured = |column: &Column| ["rate", "interval", "score"].contains(&&*column.heading);
    html! {
        .scroll tabindex="0" { table.listing {
            thead { tr { @for column in columns { (heading(column, best)) } } }
            tbody { @for (line, row) in rows(columns).enumerate() { tr {
                @for ((kind, text), column) in row.zip(columns) {
                    @let is_unsettled = text.ends_with('?') || (is_measured(column) && is_open(line));
                    td class={ (class(kind)) @if is_unsettled { " unsettled" } } { (text) }
                }
                (end(line))
            } } }
        } }
    }
}

pub(super) fn plain(plain: &Table, best: Best) -> Markup {
    table(plain, best, |_| false, |_| html! {})
}

/// A table with a row for each of these cells, and a link to it.
pub(super) fn of_cells(results: &Results, of_cells: &Table, cells: &[&Cell]) -> Markup {
    let is_open = |line: usize| cells[line].verdict == Verdict::Inconclusive;
    let more = |line: usize| html! { td { a href=(link(results, cells[line])) { "more" } } };
    html! {
        (table(of_cells, Best::Low, is_open, more))
        (legend(&glossary::players(results, cells.iter().copied())))
    }
}

/// With more than `open_rows` rows, it starts folded.
pub(super) fn listing(results: &Results, listing: &Listing, open_rows: usize) -> Markup {
    html! {
        details open[listing.cells.len() <= open_rows] {
            summary { (counted(listing.cells.len(), "cell")) " " span.key { (listing.caption) } }
            (of_cells(results, &listing.table, &listing.cells))
        }
    }
}

pub(super) fn terms(terms: &IndexSet<Term>) -> Markup {
    html! {
        @if !terms.is_empty() {
            dl.terms { @for (name, line) in terms { div { dt { (name) } " " dd { (prose(line)) } } } }
        }
    }
}

/// The same, folded where they are many.
pub(super) fn legend(all: &IndexSet<Term>) -> Markup {
    html! {
        @if all.len() > OPEN_ROWS {
            details { summary.key { "What these " (all.len()) " names mean" } (terms(all)) }
        } @else { (terms(all)) }
    }
}
