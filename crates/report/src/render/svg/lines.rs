//! Draws curves with their intervals, their theory and a legend.

use indexmap::IndexSet;
use maud::{Markup, html};

use super::axis::Axis;
use super::canvas::{Card, Frame, LETTER, LINE, MARGIN, SOFT, WIDTH, colour, markers};
use crate::page::curves::{Chart, Curve, Scale, Theory, theories};
use crate::text::{clip, join, wrap};

const DASHES: [&str; 6] = ["7 4", "1.5 3", "9 3 2 3", "3 6", "14 4", "7 3 1.5 3 1.5 3"];
const MOST_MARKERS: usize = 12;
const SAMPLE: f64 = 30.0;

pub(super) fn draw(title: &str, chart: &Chart) -> String {
    let curves: Vec<&Curve> = chart.curves.iter().collect();
    let theories = theories(&curves);
    let names: IndexSet<&str> = theories.iter().map(|theory| theory.name.as_str()).collect();
    let dashes = |name: &str| DASHES[names.get_index_of(name).unwrap_or(0) % DASHES.len()];

    let mut card = Card::new(title, WIDTH);
    card.note(&phrases(&curves, curves[0], false));
    let (x, y) = axes(chart, &theories);
    card.chart(x, y, |frame| {
        html! {
            @for theory in &theories {
                @let is_shared = theory.curves.len() > 1;
                @let ink = if is_shared || curves.len() == 1 { SOFT } else { colour(theory.curves[0]) };
                (dashed(&path(frame, theory.points.iter().copied()), ink, dashes(&theory.name)))
            }
            @for (series, curve) in curves.iter().enumerate() { (measured(frame, series, curve)) }
        }
    });

    let sample = format!("M0 0h{SAMPLE}");
    let series = curves.iter().enumerate().map(|(series, curve)| {
        let label = if curves.len() == 1 {
            "measured".to_owned()
        } else {
            phrases(&curves, curve, true)
        };
        let marker = markers(series, [(SAMPLE / 2.0, 0.0)].into_iter());
        (label, html! { (solid(&sample, series, 1.8)) (marker) })
    });
    legend(&mut card, series.collect());
    let theory = names
        .iter()
        .map(|name| ((*name).to_owned(), dashed(&sample, SOFT, dashes(name))));
    legend(&mut card, theory.collect());
    card.finish()
}

/// The parts of a curve's key that vary within the plot, or those that do not.
fn phrases(curves: &[&Curve], curve: &Curve, varying: bool) -> String {
    let parts = curve.key.iter().enumerate();
    let parts = parts
        .filter(|(place, part)| curves.iter().any(|other| other.key[*place] != **part) == varying);
    join(parts.map(|(_, part)| part), ", ")
}

fn axes(chart: &Chart, theories: &[Theory]) -> (Axis, Axis) {
    let points = || chart.curves.iter().flat_map(|curve| &curve.points);
    let x = match &chart.x_names {
        Some(names) => Axis::of_names(&chart.x_label, names),
        None => Axis::of_values(&chart.x_label, &Vec::from_iter(points().map(|p| p.x))),
    };
    // A lower bound near zero would stretch a log axis, so its bar may run off the foot.
    let bounds = points().filter_map(|p| p.interval.map(|(low, high)| [low.max(p.y / 3.0), high]));
    let predicted = theories.iter().flat_map(|theory| theory.points);
    let beside = Vec::from_iter(bounds.flatten().chain(predicted.map(|(_, y)| *y)));
    let measured = Vec::from_iter(points().map(|point| point.y));
    let y = match chart.scale {
        Scale::Ratios => Axis::of_sizes(chart.y_label, &[measured, beside].concat()),
        scale => Axis::of_rates(chart.y_label, &measured, &beside, scale == Scale::Sums),
    };
    (x, y)
}

fn path(frame: &Frame, points: impl Iterator<Item = (f64, f64)>) -> String {
    let places: Vec<String> = points
        .map(|(x, y)| frame.place(x, y))
        .map(|(x, y)| format!("{x} {y}"))
        .collect();
    match &places[..] {
        [alone] => format!("M{alone}m-14 0h28"),
        _ => format!("M{}", places.join("L")),
    }
}

fn measured(frame: &Frame, series: usize, curve: &Curve) -> Markup {
    let points = || curve.points.iter();
    let bars: String = points()
        .filter_map(|point| Some(frame.bar(point.x, point.interval?)))
        .collect();
    let step = if bars.is_empty() {
        curve.points.len().div_ceil(MOST_MARKERS)
    } else {
        1
    };
    // Each series starts its markers at another point, so that curves which coincide all show.
    let marked = points().skip(series % step).step_by(step);
    html! {
        @if !bars.is_empty() { g opacity="0.45" { (solid(&bars, series, 1.0)) } }
        @if curve.points.len() > 1 { (solid(&path(frame, points().map(|point| (point.x, point.y))), series, 1.8)) }
        (markers(series, marked.map(|point| frame.place(point.x, point.y))))
    }
}

fn solid(path: &str, series: usize, width: f64) -> Markup {
    html! { path d=(path) fill="none" stroke=(colour(series)) stroke-width=(width) stroke-linejoin="round" {} }
}

fn dashed(path: &str, ink: &str, dashes: &str) -> Markup {
    html! { path d=(path) fill="none" stroke=(ink) stroke-width="1.3" stroke-dasharray=(dashes) {} }
}

/// Lays the entries out in as many columns as the longest allows.
fn legend(card: &mut Card, entries: Vec<(String, Markup)>) {
    let (room, indent) = (WIDTH - 2.0 * MARGIN, SAMPLE + 7.0);
    let lengths = entries.iter().map(|(label, _)| label.chars().count());
    let longest = lengths.fold(0, usize::max);
    let column = (indent + 12.0 + LETTER * longest as f64).min(room);
    let letters = ((room - indent) / LETTER) as usize;
    for row in entries.chunks((room / column) as usize) {
        let lines = Vec::from_iter(row.iter().map(|(label, _)| wrap(label, letters)));
        let part = html! {
            @for (index, ((_, sample), lines)) in row.iter().zip(&lines).enumerate() {
                g transform=(format!("translate({:.0} {})", MARGIN + index as f64 * column, card.top + 8.0)) {
                    (sample)
                    @for (down, line) in lines.iter().enumerate() {
                        text x=(indent) y=(4.5 + LINE * down as f64) { (clip(line, letters)) }
                    }
                }
            }
        };
        let height = lines.iter().map(Vec::len).fold(1, usize::max);
        card.add(2.0 + LINE * height as f64, part);
    }
}
