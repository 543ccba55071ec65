//! A ranking as a picture.

use maud::{Markup, html};

use super::canvas::{Card, LETTER, MARGIN, SOFT, WIDTH};
use crate::heat::colours;
use crate::numbers::ABSENT;
use crate::ranking::{Ranking, Tile};
use crate::table::{Column, Kind};
use crate::text::clip;

const ROW: f64 = 25.0;
const HEADING_LINE: f64 = 14.0;
const TILE: f64 = 78.0;
const GAP: f64 = 18.0;
const LONGEST_TEXT: usize = 60;

/// A column's text, the place that it is anchored at, and how.
type Placed<'a> = (&'a Column, f64, &'static str);

pub(super) fn draw(ranking: &Ranking) -> String {
    let columns = ranking.table().0;
    let tiles = 1..=ranking.headings.len();
    let mut left = MARGIN;
    let placed = columns.iter().enumerate().map(|(index, column)| {
        let (start, width) = (left, width(column));
        let (advance, x, anchor) = match column.kind {
            _ if tiles.contains(&index) => (TILE, start + TILE / 2.0, "middle"),
            Kind::Number => (GAP + width, start + GAP + width, "end"),
            Kind::Words => (GAP + width, start + GAP, "start"),
            Kind::Spec => (width + GAP, start, "start"),
        };
        left += advance;
        (column, x, anchor)
    });
    let placed: Vec<Placed> = placed.collect();

    let mut card = Card::new(&ranking.title(), (left + MARGIN).max(WIDTH));
    card.top += 6.0;
    let lines = columns.iter().map(|column| column.heading.lines().count());
    let height = ROW + HEADING_LINE * (lines.fold(1, usize::max) - 1) as f64;
    card.add(height, headings(card.top, &placed));
    for (line, row) in ranking.rows.iter().enumerate() {
        let part = html! {
            g transform={ "translate(0 " (card.top + 16.0) ")" } {
                @for (index, (column, x, anchor)) in placed.iter().enumerate() {
                    @if let Some(tile) = index.checked_sub(1).and_then(|at| *row.tiles.get(at)?) {
                        (score_tile(*x, ranking, tile))
                    } @else {
                        @let text = &column.entries[line];
                        @let is_soft = column.kind == Kind::Words || text == ABSENT;
                        text x=(x) text-anchor=(anchor) fill=[is_soft.then_some(SOFT)] { (clip(text, LONGEST_TEXT)) }
                    }
                }
            }
        };
        card.add(ROW, part);
    }
    card.top += 8.0;
    (ranking.remarks.iter().chain(&ranking.key)).for_each(|text| card.note(text));
    card.finish()
}

fn width(column: &Column) -> f64 {
    let texts = column.entries.iter().map(String::as_str);
    let lengths = (texts.chain(column.heading.lines())).map(|text| text.chars().count());
    (LETTER * lengths.fold(0, usize::max).min(LONGEST_TEXT) as f64).ceil()
}

fn headings(top: f64, placed: &[Placed]) -> Markup {
    html! {
        g transform={ "translate(0 " (top + 16.0) ")" } fill=(SOFT) font-weight="bold" font-size="12" {
            @for (column, x, anchor) in placed {
                @for (line, text) in column.heading.lines().enumerate() {
                    text x=(x) y=(HEADING_LINE * line as f64) text-anchor=(anchor) { (text) }
                }
            }
        }
    }
}

fn score_tile(middle: f64, ranking: &Ranking, tile: Tile) -> Markup {
    let (fill, ink) = colours(tile);
    html! {
        rect x=(middle - TILE / 2.0 + 1.0) y="-16" width=(TILE - 2.0) height=(ROW - 2.0) rx="3" fill=(fill) {}
        text x=(middle) text-anchor="middle" fill=(ink) {
            tspan font-weight="bold" { (tile.marked()) }
            tspan font-size="11" { (ranking.bracket(tile)) }
        }
    }
}
