//! A heat map, and the panels that its entries open.
//!
//! The style sheet shows a panel while the page's address names it or one of its cells, so each
//! cell has a link that can be shared, and the browser lays out no panel but that one.

use filterduel_results::{Cell, Results};
use maud::{Markup, html};

use crate::heat::{HeatMap, Pair, shade, sign};
use crate::{facts, glossary};

pub(super) fn map(map: &HeatMap) -> Markup {
    html! {
        .scroll tabindex="0" { table.heat {
            thead {
                tr {
                    td {}
                    @for level in map.adversaries.chunk_by(|a, b| a.0 == b.0) {
                        th.level colspan=(level.len()) { (level[0].0) }
                    }
                }
                tr { td {} @for (_, adversary) in &map.adversaries { th.upright scope="col" { span { (adversary) } } } }
            }
            tbody { @for (filter, pairs) in &map.rows { tr {
                th scope="row" { (filter) }
                @for pair in pairs { (entry(pair)) }
            } } }
        } }
    }
}

fn entry(pair: &Pair) -> Markup {
    let (Some((first, _)), Some(gravest)) = (pair.0.first(), pair.gravest()) else {
        return html! { td {} };
    };
    let class = pair
        .score()
        .map_or("tile".to_owned(), |score| format!("tile s{}", shade(score)));
    html! { td class=(class) { a href={ "#p" (first) } title=(facts::verdict(gravest.verdict)) { (pair.entry()) } } }
}

pub(super) fn panels(results: &Results, map: &HeatMap) -> Markup {
    html! {
        @for Pair(cells) in map.rows.iter().flat_map(|(_, pairs)| pairs) {
            @if let Some((first, named)) = cells.first() {
                aside id={ "p" (first) } {
                    // No element has this address, so the page stays where it is.
                    h2 { span { (named.filter) " against " (named.adversary) } a href="#-" { "Close" } }
                    p.key { (lines(results, named)) }
                    @for (index, cell) in cells { (article(results, *index, cell, &cell.game)) }
                }
                "\n"
            }
        }
    }
}

/// What the filter is and what the attack does, where the results say.
fn lines(results: &Results, cell: &Cell) -> Markup {
    let terms = [
        glossary::filter(results, &cell.filter),
        glossary::adversary(results, &cell.adversary),
    ];
    html! { @for (name, line) in terms.into_iter().flatten() { (name) ": " (line) ". " } }
}

pub(super) fn article(results: &Results, index: usize, cell: &Cell, title: &str) -> Markup {
    html! {
        article id={ "c" (index) } {
            h3 { (title) }
            @if let Some((_, line)) = glossary::game(results, &cell.game) { p.key { (line) "." } }
            p { b { (sign(cell)) " " (facts::verdict(cell.verdict)) } ": " (cell.reason) }
            dl { @for (label, text) in facts::facts(cell) { dt { (label) } dd { (text) } } }
            pre { (results.command(cell)) }
        }
    }
}
