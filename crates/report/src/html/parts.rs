//! The pieces that every kind of page is made of.

use filterduel_results::{Cell, Results};
use maud::{Markup, PreEscaped, html};

use crate::plot::Figure;
use crate::{facts, glossary, overview};

/// A longer table or list starts folded.
pub(super) const OPEN_ROWS: usize = 16;

pub(super) fn about(results: &Results) -> Markup {
    html! {
        section #about {
            h2 { "About this run" }
            @if !results.why.is_empty() { p { (results.why) } }
            p { b { (overview::tally(results)) } " " (overview::settings(results)) }
            p.key { (glossary::CELLS) }
            (problems(results))
            @for note in overview::notes(results) { p.key { (prose(&note)) } }
        }
    }
}

/// Text in which backticks mark code.
pub(super) fn prose(text: &str) -> Markup {
    let parts = Vec::from_iter(text.split('`'));
    html! {
        @if parts.len().is_multiple_of(2) { (text) } @else {
            @for (index, part) in parts.iter().enumerate() { @if index % 2 == 1 { code { (part) } } @else { (part) } }
        }
    }
}

pub(super) fn bullets(lines: &[String]) -> Markup {
    html! { @if !lines.is_empty() { ul { @for line in lines { li { (prose(line)) } } } } }
}

/// The address of a cell, which must lie in `results`.
pub(super) fn link(results: &Results, cell: &Cell) -> String {
    format!("#c{}", results.cells.element_offset(cell).unwrap_or(0))
}

pub(super) fn problems(results: &Results) -> Markup {
    html! {
        @for (heading, problems) in overview::problems(results) {
            details.problems open[problems.len() <= OPEN_ROWS] {
                summary { (heading) " (" (problems.len()) ")" }
                ul {
                    @for problem in problems {
                        li { a href=(link(results, problem.cell)) { (facts::title(problem.cell)) } ": " (problem.text) }
                    }
                }
            }
        }
    }
}

pub(super) fn gallery<'a>(figures: impl Iterator<Item = &'a Figure>) -> Markup {
    html! { .gallery { @for figure in figures { figure tabindex="0" { (PreEscaped(&figure.svg)) } } } }
}
