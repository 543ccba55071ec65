//! A family's ranking as a picture.

use filterduel_results::Score;
use maud::{Markup, html};

use super::canvas::{Card, LETTER, MARGIN, SOFT, WIDTH, clip};
use crate::heat::{SHADES, shade};
use crate::numbers::{bits, score};
use crate::overview;
use crate::ranking::{Ranking, Row};

const ROW: f64 = 25.0;
const TILE: f64 = 78.0;
const BITS: f64 = 68.0;
const GAP: f64 = 18.0;
const LONGEST_TEXT: usize = 60;

pub(super) fn draw(title: &str, ranking: &Ranking) -> String {
    let width_of = |heading: &str, text: fn(&Row) -> String| {
        let lengths = ranking
            .rows
            .iter()
            .map(|row| text(row).chars().count().min(LONGEST_TEXT));
        (LETTER * lengths.fold(heading.len(), usize::max) as f64).ceil()
    };
    let tiles = MARGIN + width_of("filter", |row| row.filter().to_owned()) + GAP;
    let tile = |level: usize| tiles + TILE * level as f64;
    let memory = tile(ranking.levels.len()) + BITS;
    let attacks = memory + GAP;
    let width = attacks + width_of("worst attack", |row| row.attack()) + MARGIN;

    let mut card = Card::new(title, width.max(WIDTH));
    card.top += 6.0;
    let headings = html! {
        g transform={ "translate(0 " (card.top + 16.0) ")" } fill=(SOFT) font-weight="bold" font-size="12" {
            text x=(MARGIN) { "filter" }
            @for (index, level) in ranking.levels.iter().enumerate() {
                text x=(tile(index) + TILE / 2.0) text-anchor="middle" { (level) }
            }
            text x=(memory) text-anchor="end" { "bits/key" }
            text x=(attacks) { "worst attack" }
        }
    };
    card.add(ROW, headings);
    for row in &ranking.rows {
        let part = html! {
            g transform={ "translate(0 " (card.top + 16.0) ")" } {
                text x=(MARGIN) { (clip(row.filter(), LONGEST_TEXT)) }
                @for (index, entry) in row.scores.iter().enumerate() {
                    @if let Some(entry) = entry { (score_tile(tile(index), entry)) }
                }
                text x=(memory) text-anchor="end" { (bits(row.worst.bits_per_key)) }
                text x=(attacks) fill=(SOFT) { (clip(&row.attack(), LONGEST_TEXT)) }
            }
        };
        card.add(ROW, part);
    }
    card.top += 8.0;
    card.note(overview::SCORES);
    if ranking.has_unplayed() {
        card.note(overview::UNPLAYED);
    }
    card.finish()
}

fn score_tile(left: f64, entry: &Score) -> Markup {
    let (fill, ink) = SHADES[shade(entry.score)];
    html! {
        rect x=(left + 1.0) y="-16" width=(TILE - 2.0) height=(ROW - 2.0) rx="3" fill=(fill) {}
        text x=(left + TILE / 2.0) text-anchor="middle" fill=(ink) {
            @if !entry.played { "*" }
            tspan font-weight="bold" { (score(entry.score)) }
            tspan font-size="11" { " (" (score(entry.score_high)) ")" }
        }
    }
}
