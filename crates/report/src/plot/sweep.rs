//! From a group's cells to its curves: along its sweep, and along each cell's stream.

use filterduel_results::{Cell, Group};
use indexmap::{IndexMap, IndexSet};

use super::curves::{Curve, Plot, Point, share_out};
use crate::coordinates::{columns, phrase};
use crate::facts::is_measurement;
use crate::table::Column;
use crate::text::one_line;

/// Of a sweep with more streams than this, only those at its last value are plotted.
const MOST_SWEPT_STREAMS: usize = 12;
/// The parts of a measured cell, as its details name them.
const PARTS: [(&str, &str); 2] = [
    ("fpr", "false-positive rate"),
    ("fnr", "false-negative rate"),
];

/// What a plot shows of each cell.
#[derive(Clone, Copy)]
enum Measure {
    /// The rate that was set against a promise.
    Judged,
    /// That rate as a multiple of the rate on honest traffic.
    Gain,
    /// One of [`PARTS`].
    Part(&'static str),
    /// The rate of a measured cell.
    Whole,
}

/// The plots, each with a word for its kind.
pub(super) fn plots(group: &Group, cells: &[&Cell]) -> Vec<(&'static str, Plot)> {
    let columns = columns(cells, &group.sweep);
    let mut plots = Vec::new();
    if let Some((along, others)) = columns.split_last().filter(|_| !group.sweep.is_empty()) {
        let (places, x_names) = places(along);
        let has_parts = cells
            .iter()
            .any(|cell| cell.detail("fpr").and(cell.detail("fnr")).is_some());
        let measures = [
            (Measure::Judged, "rate under attack"),
            (Measure::Gain, "rate ÷ honest rate"),
            (Measure::Whole, if has_parts { "FPR + FNR" } else { "rate" }),
        ];
        let parts = PARTS.map(|(part, label)| (Measure::Part(part), label));
        for (measure, y_label) in measures.into_iter().chain(parts) {
            for curves in share_out(along_sweep(cells, &places, others, measure)) {
                let (x_label, x_names) = (along.heading.clone(), x_names.clone());
                plots.push((
                    "sweep",
                    Plot {
                        x_label,
                        x_names,
                        y_label,
                        shows_rates: !matches!(measure, Measure::Gain),
                        is_linear: has_parts && matches!(measure, Measure::Whole),
                        curves,
                    },
                ));
            }
        }
    }
    let mut rows: Vec<usize> = (0..cells.len())
        .filter(|row| cells[*row].details.contains_key("curve"))
        .collect();
    if let (Some(along), Some(&last)) = (columns.last(), rows.last())
        && !group.sweep.is_empty()
        && rows.len() > MOST_SWEPT_STREAMS
    {
        rows.retain(|row| along.entries[*row] == along.entries[last]);
    }
    for (part, y_label) in PARTS {
        let streams = rows
            .iter()
            .filter_map(|row| along_stream(cells[*row], key(&columns, *row), part));
        let plot = |curves| Plot {
            x_label: "items seen".to_owned(),
            x_names: None,
            y_label,
            shows_rates: true,
            is_linear: false,
            curves,
        };
        plots.extend(
            share_out(streams.collect())
                .into_iter()
                .map(|curves| ("stream", plot(curves))),
        );
    }
    plots
}

fn key(columns: &[Column], row: usize) -> Vec<String> {
    columns.iter().map(|column| phrase(column, row)).collect()
}

/// Where each cell lies along the axis, and the axis's names if its values are no numbers.
fn places(axis: &Column) -> (Vec<f64>, Option<Vec<String>>) {
    let numbers = axis
        .entries
        .iter()
        .map(|entry| entry.parse().ok().filter(|x: &f64| x.is_finite()));
    if let Some(numbers) = numbers.collect() {
        return (numbers, None);
    }
    let mut names = IndexSet::new();
    let places = axis
        .entries
        .iter()
        .map(|entry| names.insert_full(entry.clone()).0 as f64)
        .collect();
    (places, Some(names.into_iter().collect()))
}

fn along_sweep(cells: &[&Cell], places: &[f64], others: &[Column], measure: Measure) -> Vec<Curve> {
    let mut rows: Vec<usize> = (0..cells.len()).collect();
    let mut curves: IndexMap<_, Curve> = rows
        .iter()
        .map(|row| (key(others, *row), Curve::default()))
        .collect();
    rows.sort_by(|a, b| places[*a].total_cmp(&places[*b]));
    for row in rows {
        let (cell, x) = (cells[row], places[row]);
        let Some(y) = measure.of(cell) else { continue };
        let curve = &mut curves[&key(others, row)];
        curve.points.push(Point {
            x,
            y,
            interval: cell
                .low
                .zip(cell.high)
                .filter(|_| matches!(measure, Measure::Judged)),
        });
        for (name, value) in measure.theory(cell) {
            curve.theory.entry(name).or_default().push((x, value));
        }
    }
    curves.retain(|_, curve| !curve.points.is_empty());
    let mut drawn = curves
        .values()
        .flat_map(|curve| &curve.points)
        .map(|point| point.x);
    let first = drawn.next();
    if drawn.all(|x| Some(x) == first) {
        return Vec::new();
    }
    let finish = |(key, mut curve): (_, Curve)| {
        // A prediction that is never a rate, such as a count or a bound of zero, has no place.
        curve
            .theory
            .retain(|_, points| points.iter().any(|(_, y)| 0.0 < *y && *y <= 1.0));
        Curve { key, ..curve }
    };
    curves.into_iter().map(finish).collect()
}

fn along_stream(cell: &Cell, key: Vec<String>, part: &str) -> Option<Curve> {
    let list = |name: &str| cell.details.get("curve")?.get(name)?.as_array();
    let pairs = list("items")?.iter().zip(list(part)?);
    let points = pairs.filter_map(|(x, y)| {
        Some(Point {
            x: x.as_f64()?,
            y: y.as_f64()?,
            interval: None,
        })
    });
    let points: Vec<Point> = points.collect();
    let end = points.last()?.x;
    let predicted = cell.detail(&format!("theory_{part}"));
    let theory =
        predicted.map(|rate| ("theory for the whole stream".to_owned(), vec![(end, rate)]));
    Some(Curve {
        key,
        points,
        theory: theory.into_iter().collect(),
    })
}

impl Measure {
    fn of(self, cell: &Cell) -> Option<f64> {
        match (self, is_measurement(cell)) {
            (Self::Judged, false) | (Self::Whole, true) => cell.rate,
            (Self::Gain, false) => {
                Some(cell.rate? / cell.detail("honest_rate")?).filter(|gain| gain.is_finite())
            }
            (Self::Part(part), true) => cell.detail(part),
            _ => None,
        }
    }

    fn theory(self, cell: &Cell) -> Vec<(String, f64)> {
        if matches!(self, Self::Gain) {
            return vec![("no gain".to_owned(), 1.0)];
        }
        let predictions = cell
            .details
            .iter()
            .filter_map(|(name, value)| Some((name.strip_prefix("theory_")?, value.as_f64()?)));
        let predictions = predictions.filter_map(|(name, value)| {
            let words = one_line(name).replace('_', " ");
            // Such as `fnr` or `fnr as stated`.
            let is_of = |part| words.split(' ').next() == Some(part);
            let label = match self {
                Self::Part(part) if is_of(part) => words.replacen(part, "theory", 1),
                Self::Part(_) => return None,
                Self::Whole if PARTS.iter().any(|(part, _)| is_of(part)) => return None,
                _ => format!("theory: {words}"),
            };
            Some((label, value))
        });
        let baselines = [
            ("promise", cell.promise),
            ("honest rate", cell.detail("honest_rate")),
        ];
        let baselines = baselines
            .into_iter()
            .filter_map(|(name, value)| Some((name.to_owned(), value?)));
        baselines.chain(predictions).collect()
    }
}
