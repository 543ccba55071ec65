//! One web page that needs no script and no other file.

mod heat;

use filterduel_results::{Cell, Group, Results};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::heat::{KEY, SHADES, heat_maps, shade};
use crate::listing::{Listing, groups, listings};
use crate::numbers::{ABSENT, bits, counted, score};
use crate::plot::{Figure, Subject, figures};
use crate::ranking::{Ranking, family_title, rankings};
use crate::table::{Kind, rows};
use crate::text::tamed;
use crate::{facts, overview};

/// Should any text ever pass for markup, it could still neither run nor fetch anything.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";
/// A longer table starts folded.
const OPEN_ROWS: usize = 16;

/// The results as one self-contained page, which holds every cell.
pub fn html(results: &Results) -> String {
    let figures = figures(results);
    let results = &tamed(results);
    let (rankings, groups) = (rankings(results), groups(results));
    let maps = heat_maps(results, &rankings);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            (head(results))
            body {
                (header(results, &groups))
                main {
                    (problems(results))
                    @if !rankings.is_empty() { (ranking_section(&rankings, &figures)) }
                    section #heat {
                        h2 { "Filters against adversaries" }
                        p.key { (KEY) " Choose an entry for its numbers, its evidence and the command that repeats it." }
                        @for map in &maps { h3 { (family_title(map.family)) } (heat::map(map)) }
                    }
                    @for (index, group) in groups.iter().enumerate() { (group_section(results, index, group, &figures)) }
                    @for map in &maps { (heat::panels(results, map)) }
                }
                footer { "Made by filterduel " (env!("CARGO_PKG_VERSION")) " from saved results." }
            }
        }
    };
    page.into_string() + "\n"
}

fn head(results: &Results) -> Markup {
    html! {
        head {
            meta charset="utf-8";
            meta http-equiv="Content-Security-Policy" content=(POLICY);
            meta name="viewport" content="width=device-width, initial-scale=1";
            link rel="icon" href="data:,";
            title { (overview::title(results)) " · filterduel" }
            style {
                (PreEscaped(include_str!("html/style.css")))
                @for (index, (fill, ink)) in SHADES.iter().enumerate() {
                    ".s" (index) "{background:" (fill) ";color:" (ink) "}"
                }
            }
        }
    }
}

fn header(results: &Results, groups: &[Group]) -> Markup {
    html! {
        header {
            p.brand { "filterduel" }
            h1 { (overview::title(results)) }
            @if !results.why.is_empty() { p.why { (results.why) } }
            p { b { (overview::tally(results)) } " " (overview::settings(results)) }
            @for note in overview::notes(results) { p.key { (note) } }
            nav {
                @if !results.scores.is_empty() { a href="#rankings" { "Rankings" } }
                a href="#heat" { "Filters against adversaries" }
                @for (index, group) in groups.iter().enumerate() { a href={ "#g" (index) } { (group.title) } }
            }
        }
    }
}

/// The address of a cell, which must lie in `results`.
fn link(results: &Results, cell: &Cell) -> String {
    format!("#c{}", results.cells.element_offset(cell).unwrap_or(0))
}

fn problems(results: &Results) -> Markup {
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

fn ranking_section(rankings: &[Ranking], figures: &[Figure]) -> Markup {
    html! {
        section #rankings {
            h2 { "Rankings" }
            p.key {
                (overview::SCORES)
                @if rankings.iter().any(Ranking::has_unplayed) { br; (overview::UNPLAYED) }
            }
            @for ranking in rankings { h3 { (ranking.title()) } (ranking_table(ranking)) }
            @let memory: Vec<_> = figures.iter().filter(|figure| matches!(figure.subject, Subject::Memory(_))).collect();
            @if !memory.is_empty() { h3 { "Memory against resilience" } (gallery(memory.into_iter())) }
        }
    }
}

fn ranking_table(ranking: &Ranking) -> Markup {
    html! {
        .scroll tabindex="0" { table.ranking {
            thead { tr {
                th { "filter" }
                @for level in &ranking.levels { th.level { (level) } }
                th.number { "bits/key" }
                th { "worst attack" }
            } }
            tbody { @for row in &ranking.rows { tr {
                th scope="row" { (row.filter()) }
                @for entry in &row.scores {
                    @if let Some(entry) = entry {
                        td class={ "tile s" (shade(entry.score)) } { a href={ "#c" (entry.cell) } {
                            @if !entry.played { "*" }
                            b { (score(entry.score)) } " " small { "(" (score(entry.score_high)) ")" }
                        } }
                    } @else { td.level { (ABSENT) } }
                }
                td.number { (bits(row.worst.bits_per_key)) }
                td {
                    @if row.attack() == ABSENT { (ABSENT) } @else { a href={ "#c" (row.worst.cell) } { (row.attack()) } }
                }
            } } }
        } }
    }
}

fn gallery<'a>(figures: impl Iterator<Item = &'a Figure>) -> Markup {
    html! { .gallery { @for figure in figures { figure tabindex="0" { (PreEscaped(&figure.svg)) } } } }
}

fn group_section(results: &Results, index: usize, group: &Group, figures: &[Figure]) -> Markup {
    let listings = listings(results, group);
    html! {
        section id={ "g" (index) } {
            h2 { (group.title) }
            @if !group.why.is_empty() { p.why { (group.why) } }
            (gallery(figures.iter().filter(|figure| figure.subject == Subject::Group(index))))
            @for listing in &listings { (listing_table(results, listing)) }
            @if listings.is_empty() {
                p.key { "Its " (counted(group.cells.len(), "cell")) " are in the " a href="#heat" { "heat maps" } "." }
            }
        }
    }
}

fn listing_table(results: &Results, listing: &Listing) -> Markup {
    let class = |kind| match kind {
        Kind::Spec => Some("spec"),
        Kind::Number => Some("number"),
        Kind::Words => None,
    };
    html! {
        details open[listing.cells.len() <= OPEN_ROWS] {
            summary { (counted(listing.cells.len(), "cell")) " " span.key { (listing.caption) } }
            .scroll tabindex="0" { table.listing {
                thead { tr {
                    @for column in &listing.table.0 { th class=[class(column.kind)] { (column.heading) } }
                    th {}
                } }
                tbody { @for (row, cell) in rows(&listing.table.0).zip(&listing.cells) { tr {
                    @for (kind, text) in row { td class=[class(kind)] { (text) } }
                    td { a href=(link(results, cell)) { "more" } }
                } } }
            } }
        }
    }
}
