//! An axis that fits its values: linear, logarithmic, or a row of names.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;

use crate::numbers::number;
use crate::text::{Text, clip};

/// Values that span more than this factor call for a logarithmic axis.
const LOG_SPAN: f64 = 25.0;
const MOST_TICKS: usize = 8;
/// The share of an axis that is left free at each end.
const PADDING: f64 = 0.04;
/// Sizes beyond these are no measurements, and would overflow the search for round ticks.
const SIZES: Range<f64> = 1e-200..1e200;

#[derive(Clone)]
pub(super) struct Axis {
    pub(super) label: String,
    is_log: bool,
    /// The ends, after the logarithm if there is one.
    ends: (f64, f64),
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// For a swept parameter, with ticks at its values if there is room.
    pub(super) fn of_values(label: &str, values: &[f64]) -> Self {
        let mut values = values.to_vec();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let (least, most) = extremes(&values);
        // Even steps read best on a linear axis, however far they go.
        let leans_low = values
            .get(values.len().saturating_sub(1) / 2)
            .is_some_and(|middle| *middle < 0.3 * most);
        let is_log = least > 0.0 && most >= 8.0 * least && leans_low;
        let mut axis = Self::new(label, (least, most), is_log, short);
        let roomy = values
            .windows(2)
            .all(|pair| axis.share(pair[1]) - axis.share(pair[0]) > 0.085);
        if roomy {
            axis.ticks = values.iter().map(|value| (*value, short(*value))).collect();
        }
        axis
    }

    /// For names at 0, 1, 2 and so on.
    pub(super) fn of_names(label: &str, names: &[Text]) -> Self {
        let room = 72 / names.len().max(1);
        let ticks = names
            .iter()
            .zip(0..)
            .map(|(name, at)| (f64::from(at), clip(name, room)));
        Self {
            label: label.to_owned(),
            is_log: false,
            ends: (-0.5, names.len() as f64 - 0.5),
            ticks: ticks.collect(),
        }
    }

    /// For the `measured` rates, with as much of their bounds and theory as leaves them legible.
    pub(super) fn of_rates(label: &str, measured: &[f64], beside: &[f64], is_linear: bool) -> Self {
        let (least, most) = extremes(measured);
        let near = |rate: &f64| *rate >= least / 1000.0 && *rate > 0.0;
        let beside: Vec<f64> = beside
            .iter()
            .map(|rate| rate.min(most.max(1.0)))
            .filter(near)
            .collect();
        let (least, most) = extremes(&[measured, &beside].concat());
        if !is_linear && least > 0.0 && most > LOG_SPAN * least {
            Self::new(label, (least, most), true, percent)
        } else {
            let is_narrow = least > 0.6 * most && most > least;
            let floor = if is_narrow { least } else { 0.0 };
            let ceiling = if most > 0.0 { most } else { 0.01 };
            Self::new(label, (floor, ceiling), false, percent)
        }
    }

    pub(super) fn of_sizes(label: &str, sizes: &[f64]) -> Self {
        let (least, most) = extremes(sizes);
        if least > 0.0 && most > 16.0 * least {
            Self::new(label, (least / 1.3, most * 1.3), true, short)
        } else {
            Self::new(label, (0.0, most * 1.1), false, short)
        }
    }

    pub(super) fn of_scores(label: &str) -> Self {
        Self::new(label, (0.0, 100.0), false, number)
    }

    fn new(label: &str, (least, most): (f64, f64), is_log: bool, write: fn(f64) -> String) -> Self {
        let [least, most] = [least, most].map(|end| end.clamp(-SIZES.end, SIZES.end));
        let is_log = is_log && least >= SIZES.start && most > least;
        let padded = |low: f64, high| (low - PADDING * (high - low), high + PADDING * (high - low));
        let (label, ends, ticks) = if is_log {
            let ends = padded(least.log10(), most.log10());
            (format!("{label} (log scale)"), ends, log_ticks(ends))
        } else {
            let spread = (least.abs() * 1e-3).max(1e-12);
            let ends = padded(least, most.max(least + spread));
            let ticks = RangedCoordf64::from(ends.0..ends.1).key_points(MOST_TICKS);
            (label.to_owned(), ends, ticks)
        };
        Self {
            label,
            is_log,
            ends,
            ticks: ticks.into_iter().map(|tick| (tick, write(tick))).collect(),
        }
    }

    /// How far along the axis a value lies: from 0 to 1 if it is in sight.
    pub(super) fn share(&self, value: f64) -> f64 {
        let value = if self.is_log {
            value.max(f64::MIN_POSITIVE).log10()
        } else {
            value
        };
        ((value - self.ends.0) / (self.ends.1 - self.ends.0)).clamp(-10.0, 10.0)
    }

    pub(super) fn tick_label(&self, value: f64) -> String {
        let tick = self.ticks.iter().find(|(tick, _)| *tick == value);
        tick.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.share(*value) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self.ticks.iter().map(|(tick, _)| *tick);
        ticks
            .filter(|_| !hint.weight().allow_light_points())
            .collect()
    }

    fn range(&self) -> Range<f64> {
        let value = |end: f64| if self.is_log { 10f64.powf(end) } else { end };
        value(self.ends.0)..value(self.ends.1)
    }
}

fn extremes(values: &[f64]) -> (f64, f64) {
    let extreme = |pick: fn(f64, f64) -> f64| values.iter().copied().reduce(pick).unwrap_or(0.0);
    (extreme(f64::min), extreme(f64::max))
}

fn log_ticks((low, high): (f64, f64)) -> Vec<f64> {
    let digits: &[f64] = if high - low <= 2.7 {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    let step = ((high - low) / MOST_TICKS as f64).ceil().max(1.0) as i32;
    let decades = (low.floor() as i32..=high.ceil() as i32).filter(|decade| decade % step == 0);
    let ticks =
        decades.flat_map(|decade| digits.iter().map(move |digit| digit * 10f64.powi(decade)));
    ticks
        .filter(|tick| (low..=high).contains(&tick.log10()))
        .collect()
}

fn percent(rate: f64) -> String {
    if rate > 0.0 && rate < 0.99e-6 {
        number(rate)
    } else {
        format!("{}%", number(100.0 * rate))
    }
}

fn short(value: f64) -> String {
    match value.abs() {
        1e12.. => format!("{value:.1e}"),
        1e9.. => format!("{}G", number((value / 1e7).round() / 100.0)),
        1e6.. => format!("{}M", number((value / 1e4).round() / 100.0)),
        1e5.. => format!("{}k", number((value / 1e3).round())),
        1e4.. if value % 1e3 == 0.0 => format!("{}k", number(value / 1e3)),
        _ => number(value),
    }
}
