//! The page's tables of scores.

use filterduel_results::Results;
use maud::{Markup, html};

use super::parts::prose;
use super::profiles::address;
use super::table::{Best, class, heading, legend, lines, terms};
use crate::glossary;
use crate::heat::tile_shade;
use crate::numbers::ABSENT;
use crate::profile::Profile;
use crate::ranking::{Ranking, Row, Tile, keys};
use crate::table::Kind;

pub(super) fn by_family(results: &Results, rankings: &[Ranking], profiles: &[Profile]) -> Markup {
    html! {
        section #rankings {
            h2 { "Rankings by access level" }
            (terms(&glossary::sides(results)))
            @for text in keys(rankings) { p.key { (text) } }
            @for ranking in rankings { h3 { (ranking.subject) } (table(results, ranking, profiles)) }
        }
    }
}

pub(super) fn table(results: &Results, ranking: &Ranking, profiles: &[Profile]) -> Markup {
    let names_attacks = ranking
        .figures
        .iter()
        .any(|column| column.kind == Kind::Words);
    let worst = ranking.rows.iter().filter_map(|row| row.decisive);
    let worst = worst.filter(|tile| names_attacks && tile.score < 100.0);
    let worst = worst.map(|tile| &results.cells[tile.cell]);
    html! {
        .scroll tabindex="0" { table.ranking {
            thead { tr {
                th scope="col" { "filter" }
                @for heading in &ranking.headings { th.level scope="col" data-best="high" { (lines(heading)) } }
                @for column in &ranking.figures { (heading(column, Best::Low)) }
            } }
            tbody { @for (line, row) in ranking.rows.iter().enumerate() { tr {
                th scope="row" {
                    a href=[address(profiles, row.filter)] { (row.filter) }
                    @if let Some((_, line)) = glossary::filter(results, row.filter) { " " small.note { (prose(line)) } }
                }
                @for tile in &row.tiles { (score(ranking, row, *tile)) }
                @for column in &ranking.figures { (figure(row, column.kind, &column.entries[line])) }
            } } }
        } }
        @for text in &ranking.remarks { p.key { (prose(text)) } }
        (legend(&glossary::attacks(results, worst.map(|cell| (&cell.adversary, &cell.game)))))
    }
}

fn score(ranking: &Ranking, row: &Row, tile: Option<Tile>) -> Markup {
    let Some(tile) = tile else {
        let is_scored = row.tiles.iter().any(Option::is_some);
        let note = if is_scored { "not played" } else { "no score" };
        return html! { td.level.blank { (ABSENT) " " small.note { (note) } } };
    };
    let note = match (tile.is_doubtful, tile.is_carried) {
        (true, _) => Some("unsettled"),
        (_, true) => Some("weaker level"),
        _ => None,
    };
    html! {
        td class={
            "tile"
            @if let Some(shade) = tile_shade(tile) { " s" (shade) }
            @if tile.is_open() { " unsettled" }
        } {
            a href={ "#c" (tile.cell) } {
                b { (tile.marked()) } small { (ranking.bracket(tile)) }
                @if let Some(note) = note { " " small.note { (note) } }
            }
        }
    }
}

fn figure(row: &Row, kind: Kind, text: &str) -> Markup {
    html! {
        @match (kind, text, row.decisive) {
            (Kind::Number, ABSENT, _) => td.number.blank { small.note { "not measured" } },
            (Kind::Words, _, Some(tile)) if text != ABSENT => td { a href={ "#c" (tile.cell) } { (text) } },
            _ => td class=(class(kind)) { (text) },
        }
    }
}
