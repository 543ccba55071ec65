//! Each filter's memory against its worst score, with its name beside it.

use std::collections::HashSet;

use indexmap::IndexSet;
use maud::{Markup, html};

use super::axis::Axis;
use super::canvas::{Card, Frame, LETTER, WIDTH, colour, markers};
use crate::ranking::{Ranking, Row, Tile};
use crate::text::{clip, name};

/// With more filters than this, labels leave out the parameters.
const MOST_LABELS: usize = 18;
const LONGEST_LABEL: usize = 34;
/// Points of one name within a square this wide share a label.
const PATCH: f64 = 48.0;
const LABEL_HEIGHT: f64 = 13.0;

/// An area that is taken, by its left, right, top and bottom.
type Area = [f64; 4];

/// A filter's memory, name and score.
type Point<'a> = (f64, &'a str, Tile);

/// `None` unless two filters or more report their memory.
pub(super) fn draw<'a>(title: &str, ranking: &'a Ranking) -> Option<String> {
    let point = |row: &'a Row| Some((row.bits_per_key?, row.filter, row.decisive?));
    let rows: Vec<Point> = ranking.rows.iter().filter_map(point).collect();
    if rows.len() < 2 {
        return None;
    }
    let mut card = Card::new(title, WIDTH);
    card.note(&format!("Each filter's {}. Its bar reaches down to the lowest score that the trials leave possible, and a ? says that an attack is missing or undecided. Higher and further left is better.", ranking.decisive));
    // The smallest filters crowd together, so their names get room on the left too.
    let sizes: Vec<f64> = rows
        .iter()
        .flat_map(|(bits, ..)| [*bits / 2.0, *bits])
        .collect();
    let (x, y) = (
        Axis::of_sizes("bits per key", &sizes),
        Axis::of_scores("resilience score"),
    );
    card.chart(x, y, |frame| marks(frame, &rows));
    Some(card.finish())
}

fn marks(frame: &Frame, rows: &[Point]) -> Markup {
    let names: IndexSet<&str> = rows.iter().map(|(_, filter, _)| name(filter)).collect();
    let series = |filter: &str| names.get_index_of(name(filter)).unwrap_or(0);
    let place = |(bits, _, tile): &Point| frame.place(*bits, tile.score);
    let is_long = |(_, filter, _): &Point| filter.len() > LONGEST_LABEL;
    let by_name = rows.len() > MOST_LABELS || rows.iter().any(is_long);

    let mut taken: Vec<Area> = rows
        .iter()
        .map(place)
        .map(|(x, y)| [x - 5.0, x + 5.0, y - 5.0, y + 5.0])
        .collect();
    let mut labelled = HashSet::new();
    let labels = rows.iter().filter_map(|point @ (_, filter, tile)| {
        let text = clip(if by_name { name(filter) } else { filter }, LONGEST_LABEL);
        let text = format!("{text}{}", if tile.is_doubtful { " ?" } else { "" });
        let (x, y) = place(point);
        let is_new = labelled.insert((text.clone(), (x / PATCH) as i32, (y / PATCH) as i32));
        is_new.then(|| label(frame, &text, (x, y), &mut taken))
    });
    let labels: Vec<Markup> = labels.collect();
    html! {
        @for (bits, filter, tile) in rows {
            path d=(frame.bar(*bits, (tile.score_high, tile.score))) fill="none" stroke=(colour(series(filter))) opacity="0.3" {}
        }
        @for label in labels { (label) }
        @for point in rows {
            g { title { (point.1) } (markers(series(point.1), [place(point)].into_iter())) }
        }
    }
}

/// Puts the text in the nearest free place, with a line to its point.
fn label(frame: &Frame, text: &str, (x, y): (f64, f64), taken: &mut Vec<Area>) -> Markup {
    let width = 0.92 * LETTER * text.chars().count() as f64;
    let rises =
        (0..20).flat_map(|step| [1.0, -1.0].map(|way| way * f64::from(step) * LABEL_HEIGHT));
    let offsets =
        rises.flat_map(|rise| [9.0, -9.0, 30.0, -30.0, 90.0, -90.0].map(|run: f64| (run, rise)));
    let area = |(run, rise): (f64, f64)| {
        let left = if run > 0.0 { x + run } else { x + run - width };
        [
            left,
            left + width,
            y + rise - LABEL_HEIGHT / 2.0,
            y + rise + LABEL_HEIGHT / 2.0,
        ]
    };
    let is_free = |[left, right, top, bottom]: Area| {
        let overlaps = |other: &Area| {
            left < other[1] && other[0] < right && top + 0.1 < other[3] && other[2] + 0.1 < bottom
        };
        left > frame.left
            && right < frame.right
            && top > frame.top
            && bottom < frame.bottom
            && !taken.iter().any(overlaps)
    };
    let free = offsets.filter(|offset| is_free(area(*offset)));
    let Some((run, rise)) = free.min_by_key(|(run, rise)| run.hypot(*rise) as u32) else {
        return html! {};
    };
    taken.push(area((run, rise)));
    html! {
        path d=(format!("M{x} {y}l{} {rise}", run - 2.0 * run.signum())) fill="none" stroke="#8c959f" stroke-width="0.6" {}
        text x=(format!("{:.1}", x + run)) y=(format!("{:.1}", y + rise + 4.0)) font-size="11.5"
            text-anchor=(if run > 0.0 { "start" } else { "end" }) stroke="#fff" stroke-width="2.5" paint-order="stroke" { (text) }
    }
}
