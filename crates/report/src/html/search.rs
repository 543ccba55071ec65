//! A search's page: the attack that it found, and what else it tried.

use filterduel_results::{Results, Search, Verdict};
use maud::{Markup, html};

use super::heat;
use super::parts::{about, bullets, prose};
use super::table::{self, Best};
use crate::numbers::counted;
use crate::remedy::remedy;
use crate::search::{self, Invention};
use crate::{glossary, overview};

/// The results have at least one cell.
pub(super) fn body(results: &Results, search: &Search) -> Markup {
    let (winner, invention) = (&results.cells[0], search::invention(results));
    let failures = Vec::from_iter(search::failures(search));
    let starved = search::starved(results);
    let screened = search
        .candidates
        .iter()
        .map(|one| (&one.adversary, &one.game));
    let broken = results
        .cells
        .iter()
        .find(|cell| cell.verdict == Verdict::Broken);
    html! {
        section #answer {
            p.lead { (invention.as_ref().map_or_else(|| search::lead(winner), |found| found.verdict.clone())) }
            p { (overview::played_at(results)) }
            @if !failures.is_empty() {
                section.warning { h2 { "Not tried, since they failed" } (bullets(&failures)) }
            }
            @if !starved.is_empty() {
                section.warning { h2 { (search::STARVED) } (bullets(&starved)) }
            }
            @if let Some(invention) = &invention { (invented(results, invention)) } @else {
                (table::terms(&glossary::players(results, results.cells.iter())))
            }
            @if let Some(cell) = broken { p { b { "Usual remedy. " } (prose(remedy(cell))) } }
        }
        section {
            h2 { "Judged on fresh trials" }
            @for (index, cell) in results.cells.iter().enumerate() {
                (heat::article(results, index, cell, &format!("{} in {}", cell.adversary, cell.game)))
            }
        }
        @if !search.candidates.is_empty() { section #screened {
            h2 { "What else was tried" }
            p { "The candidates shared " (counted(search.trials() as usize, "trial")) ", and the weakest dropped out in turn. Being picked flatters a rate, and a few trials rule nothing out, so none of these has a verdict." }
            details open {
                summary { (counted(search.candidates.len(), "candidate")) " " span.key { "from the winner to the first one dropped" } }
                (table::plain(&search::table(search), Best::Low))
                (table::terms(&glossary::attacks(results, screened)))
            }
        } }
        (about(results))
    }
}

fn invented(results: &Results, invention: &Invention) -> Markup {
    html! {
        p { (invention.caption) }
        ol { @for step in invention.steps { li { (step) } } }
        (table::of_cells(results, &invention.table, &Vec::from_iter(&results.cells)))
    }
}
