//! What a run's page opens on.

use filterduel_results::Results;
use maud::{Markup, html};

use super::parts::{gallery, link};
use super::ranking;
use super::table::{self, Best};
use crate::listing::Listing;
use crate::plot::{Figure, Subject};
use crate::profile::Profile;
use crate::ranking::threats::SIDES;
use crate::ranking::{Answer, sections};
use crate::table::Section;
use crate::{facts, glossary, grid, overview};

const SCALE: &str = "100 means that no attack was shown to work, and 0 that one won outright.";
const NO_SCORE: &str = "No filter has a score: these cells only measure, or were not played.";

pub(super) fn section(
    results: &Results,
    answer: Option<&Answer>,
    profiles: &[Profile],
    figures: &[Figure],
) -> Markup {
    let others = Vec::from_iter(sections(results));
    html! {
        section #answer {
            @match (&results.cells[..], answer) {
                ([cell], _) if others.is_empty() => p.lead {
                    a href=(link(results, cell)) { (facts::title(cell)) }
                    ". " (facts::verdict(cell.verdict)) ": " (cell.reason)
                },
                (_, Some(answer)) => p.lead { (answer.lead) },
                _ if others.is_empty() && results.scores.is_empty() => p.lead { (NO_SCORE) },
                _ => {},
            }
            p { (overview::played_at(results)) @if answer.is_some() { " " (SCALE) } }
            (warnings(results))
            @if let Some(Answer { ranking, .. }) = answer {
                (ranking::table(results, ranking, profiles))
                p.key { b { (SIDES.trim_end_matches('.')) } }
                (table::terms(&glossary::sides(results)))
                @for text in ranking.key.iter().filter(|text| !text.starts_with(SIDES)) { p.key { (text) } }
            }
            @for other in &others { (other_table(results, other)) }
            (gallery(figures.iter().filter(|figure| figure.subject == Subject::Budgets)))
        }
    }
}

/// What makes the answer less than it seems.
fn warnings(results: &Results) -> Markup {
    html! {
        @if let Some(shard) = results.shard.filter(|shard| shard.count() > 1) {
            p.warning { "This is shard " (shard) " alone, and any other may hold a break. Merge the shards for the answer." }
        }
        @for (heading, problems) in overview::problems(results) {
            p.warning { a href="#about" { (heading) ": " (problems.len()) } }
        }
    }
}

fn other_table(results: &Results, Section { title, table, key }: &Section) -> Markup {
    let streams = results
        .stream_ranking
        .iter()
        .map(|entry| &results.cells[entry.cell]);
    let attacks = results
        .attacks
        .iter()
        .map(|attack| &results.cells[attack.cell]);
    // The more that an attack costs, the better for the filter.
    let best = if results.attacks.is_empty() {
        Best::Low
    } else {
        Best::High
    };
    html! {
        h3 { (title) }
        @if let Some(Listing { cells, .. }) = grid::listing(results) {
            (table::of_cells(results, table, &cells))
        } @else {
            (table::plain(table, best))
            (table::legend(&glossary::players(results, streams.chain(attacks))))
        }
        p.key { (key) }
    }
}
