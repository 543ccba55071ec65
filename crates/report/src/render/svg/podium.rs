//! A ranking as a picture.

use maud::{Markup, html};

use super::canvas::{Card, LETTER, MARGIN, SOFT, WIDTH};
use crate::page::{Column, Entry, Exhibit, Kind, SHADES, rows};
use crate::render::fit::width;
use crate::text::clip;

const ROW: f64 = 25.0;
const HEADING_LINE: f64 = 14.0;
const TILE: f64 = 78.0;
const GAP: f64 = 18.0;
const LONGEST_TEXT: usize = 60;

/// The place that a column's text is anchored at, and how.
type Place = (f64, &'static str);

pub(super) fn draw(exhibit: &Exhibit) -> String {
    let columns = &exhibit.columns;
    let mut left = MARGIN;
    let places = Vec::from_iter(columns.iter().map(|column| {
        let start = left;
        let width = (LETTER * width(column).min(LONGEST_TEXT) as f64).ceil();
        let (advance, x, anchor) = match column.kind {
            Kind::Score => (TILE, start + TILE / 2.0, "middle"),
            Kind::Number | Kind::Merit => (GAP + width, start + GAP + width, "end"),
            Kind::Words => (GAP + width, start + GAP, "start"),
            Kind::Spec => (width + GAP, start, "start"),
        };
        left += advance;
        (x, anchor)
    }));

    let mut card = Card::new(&exhibit.caption, (left + MARGIN).max(WIDTH));
    card.top += 6.0;
    let lines = columns.iter().map(|column| column.heading.len());
    let height = ROW + HEADING_LINE * (lines.fold(1, usize::max) - 1) as f64;
    card.add(height, headings(card.top, columns, &places));
    for row in rows(columns) {
        let part = html! {
            g transform={ "translate(0 " (card.top + 16.0) ")" } {
                @for ((column, entry), (x, anchor)) in row.zip(&places) {
                    @if column.kind == Kind::Score && entry.link.is_some() { (tile(*x, entry)) } @else {
                        @let is_soft = column.kind == Kind::Words || entry.is_blank();
                        text x=(x) text-anchor=(anchor) fill=[is_soft.then_some(SOFT)] { (clip(&entry.text, LONGEST_TEXT)) }
                    }
                }
            }
        };
        card.add(ROW, part);
    }
    card.top += 8.0;
    (exhibit.remarks.iter().cloned().chain(exhibit.legend())).for_each(|text| card.note(&text));
    card.finish()
}

fn headings(top: f64, columns: &[Column], places: &[Place]) -> Markup {
    html! {
        g transform={ "translate(0 " (top + 16.0) ")" } fill=(SOFT) font-weight="bold" font-size="12" {
            @for (column, (x, anchor)) in columns.iter().zip(places) {
                @for (line, text) in column.heading.iter().enumerate() {
                    text x=(x) y=(HEADING_LINE * line as f64) text-anchor=(anchor) { (text) }
                }
            }
        }
    }
}

fn tile(middle: f64, entry: &Entry) -> Markup {
    let (fill, ink) = entry.shade.map_or(("#f3f5f7", SOFT), |shade| SHADES[shade]);
    let (score, rest) = entry.parts();
    html! {
        rect x=(middle - TILE / 2.0 + 1.0) y="-16" width=(TILE - 2.0) height=(ROW - 2.0) rx="3" fill=(fill) {}
        text x=(middle) text-anchor="middle" fill=(ink) {
            tspan font-weight="bold" { (score) }
            tspan font-size="11" { (rest) }
        }
    }
}
