//! An audit's page: its verdict, what it left out, and each finding.

use filterduel_results::{Audited, Results, SavedFinding};
use maud::{Markup, html};

use super::parts::{bullets, problems, prose};
use super::{heat, table};
use crate::audit::{self, UNPROMISED};
use crate::glossary;
use crate::heat::heat_maps;
use crate::listing::Listing;

pub(super) fn body(results: &Results, audited: &Audited) -> Markup {
    let kinds = [
        (true, "Bugs", "Ordinary use meets these.".to_owned()),
        (
            false,
            "Weaknesses to an attacker",
            format!("These take an attacker, and {UNPROMISED}."),
        ),
    ];
    let lists = [
        ("Notes", &audited.notes),
        ("Not found, in the builds played", &audited.none_found),
    ];
    let filter = (results.cells.first()).and_then(|cell| glossary::filter(results, &cell.filter));
    html! {
        section #answer {
            @if let Some((_, line)) = filter { p.key { (line) "." } }
            p.lead { (audit::verdict(results, audited)) }
            ol { @for (number, fault) in (1..).zip(&audited.findings) {
                li { a href={ "#finding" (number) } { (fault.title) } @if fault.bug { " (bug)" } }
            } }
            @if !audited.not_tested.is_empty() {
                section.warning { h2 { "Not tested" } (bullets(&audited.not_tested)) }
            }
            (problems(results))
        }
        @for (bugs, title, meaning) in kinds {
            @if audit::faults(audited, bugs).next().is_some() { section {
                h2 { (title) }
                p.key { (meaning) }
                @for (number, fault) in audit::faults(audited, bugs) { (finding(results, number, fault)) }
            } }
        }
        @for (title, lines) in lists {
            @if !lines.is_empty() { section { h2 { (title) } (bullets(lines)) } }
        }
        section #about {
            h2 { "About this audit" }
            p { (audit::settings(results, audited)) }
            p.key { (glossary::CELLS) }
            (cells(results, 0..results.cells.len()))
        }
        @for map in heat_maps(results, &[]) { (heat::panels(results, &map)) }
    }
}

fn finding(results: &Results, number: usize, fault: &SavedFinding) -> Markup {
    html! {
        section.finding id={ "finding" (number) } {
            h3 { (number) ". " (fault.title) " " span.key { (fault.cause) } }
            dl { @for (label, text) in audit::facts(fault) { dt { (label) } dd { (prose(text)) } } }
            @if let Some(command) = audit::replay(fault) { pre { (command) } }
            (cells(results, fault.cells.iter().copied()))
        }
    }
}

fn cells(results: &Results, indices: impl Iterator<Item = usize>) -> Markup {
    let cells = Vec::from_iter(indices.filter_map(|index| results.cells.get(index)));
    html! { @if !cells.is_empty() { (table::listing(results, &Listing::new(&cells, &[]), 0)) } }
}
