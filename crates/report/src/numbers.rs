//! Numbers as every report writes them.

use filterduel_results::Cell;

pub(crate) const ABSENT: &str = "-";

/// A rate as a percentage, or in scientific notation where that would be mostly zeros.
pub fn rate(value: Option<f64>) -> String {
    match value {
        None => ABSENT.to_owned(),
        Some(0.0) => "0".to_owned(),
        Some(1.0) => "100%".to_owned(),
        Some(tiny) if tiny < 1e-5 => format!("{tiny:.1e}"),
        Some(small) if small < 1e-3 => format!("{:.4}%", 100.0 * small),
        Some(small) if small < 0.01 => format!("{:.3}%", 100.0 * small),
        Some(rate) => format!("{:.2}%", 100.0 * rate),
    }
}

pub(crate) fn interval(cell: &Cell) -> Option<String> {
    Some(format!(
        "{} to {}",
        rate(Some(cell.low?)),
        rate(Some(cell.high?))
    ))
}

/// Rounded down, so that 100 means that nothing was lost.
pub(crate) fn score(value: f64) -> String {
    format!("{:.0}", value.floor())
}

/// The score with, in brackets, the score from `high`.
pub(crate) fn scores(from_low: f64, from_high: f64) -> String {
    format!("{} ({})", score(from_low), score(from_high))
}

pub(crate) fn cell_scores(cell: &Cell) -> Option<String> {
    let score = cell.score?;
    Some(scores(score, cell.score_high.unwrap_or(score)))
}

pub(crate) fn bits(value: Option<f64>) -> String {
    match value {
        None => ABSENT.to_owned(),
        Some(few) if few < 1.0 => format!("{few:.2}"),
        Some(some) if some < 100.0 => format!("{some:.1}"),
        Some(many) => number(many.round()),
    }
}

/// A whole number in full, and any other to four digits.
pub fn number(value: f64) -> String {
    let size = value.abs();
    if value == 0.0 {
        "0".to_owned()
    } else if !(1e-4..1e15).contains(&size) {
        let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
        format!("{rounded:e}")
    } else if size >= 1000.0 {
        let sign = if value < 0.0 { "-" } else { "" };
        format!("{sign}{}", count(size.round() as u64))
    } else {
        let places = (3.0 - size.log10().floor()) as usize;
        let digits = format!("{value:.places$}");
        digits
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned()
    }
}

/// Such as `100 to 200`, or one value where both ends read the same.
pub(crate) fn span(
    values: impl Iterator<Item = f64> + Clone,
    show: impl Fn(f64) -> String,
) -> Option<String> {
    let (least, most) = (values.clone().reduce(f64::min)?, values.reduce(f64::max)?);
    let (least, most) = (show(least), show(most));
    Some(if least == most {
        least
    } else {
        format!("{least} to {most}")
    })
}

/// With commas between the thousands.
pub(crate) fn count(value: u64) -> String {
    match value {
        0..1000 => value.to_string(),
        _ => format!("{},{:03}", count(value / 1000), value % 1000),
    }
}

/// Such as `1 cell` or `1,500 cells`.
pub fn counted(value: usize, noun: &str) -> String {
    let plural = if value == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", count(value as u64))
}
