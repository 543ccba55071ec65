//! Whether one cell changed by more than noise.

use std::cmp::Ordering;

use filterduel_core::vocabulary::THRESHOLD;
use filterduel_results::reading::{
    Mistake, is_measurement, lost_members, mean_and_samples, tests_clustering, tests_tried,
};
use filterduel_results::{Cell, Verdict};
use filterduel_stats::{Interval, ln_evidence_of_change};

use crate::facts::is_thin;

/// The error budget of the test on counts, as a share of the two runs' own.
pub(super) const SHARE_FOR_COUNTS: f64 = 0.25;

pub(super) enum Outcome {
    Worse,
    Better,
    Unproven,
}

/// The outcome and its reason, or `None` where there is nothing to tell.
pub(super) fn judge(before: &Cell, after: &Cell) -> Option<(Outcome, String)> {
    let (outcome, reason) = certain_errors(before, after)
        .filter(|(outcome, _)| !matches!(outcome, Outcome::Unproven))
        .or_else(|| rates(before, after))
        .or_else(|| certain_errors(before, after))
        .or_else(|| doubts(before, after))?;
    Some((outcome, reason.to_owned()))
}

type Finding = Option<(Outcome, &'static str)>;

/// One verified case of what must never happen is proof. Its absence is not, if it was rare.
fn certain_errors(before: &Cell, after: &Cell) -> Finding {
    let errs = |cell: &Cell| {
        lost_members(cell) > 0 || (cell.verdict == Verdict::Broken && cell.promise == Some(0.0))
    };
    match (errs(before), errs(after)) {
        (false, true) => Some((Outcome::Worse, "a new false negative")),
        (true, false) if losses(after).high < losses(before).low && !after.is_starved() => {
            Some((Outcome::Better, "the false negatives are gone"))
        }
        (true, false) => Some((
            Outcome::Unproven,
            "no false negative this time, in too few trials to rule it out",
        )),
        _ => None,
    }
}

/// The share of trials that lose a member, by an interval that holds wherever play stopped.
fn losses(cell: &Cell) -> Interval {
    let lost = lost_members(cell).min(cell.trials);
    match bounds(cell) {
        Some(bounds) if lost == 0 && cell.promise == Some(0.0) => bounds,
        _ => Interval::of_mean(&[(1.0, lost), (0.0, cell.trials - lost)], cell.alpha),
    }
}

fn bounds(cell: &Cell) -> Option<Interval> {
    between(cell.low, cell.high)
}

/// A file's bounds may cross, and a cell would then differ from itself.
fn between(one: Option<f64>, other: Option<f64>) -> Option<Interval> {
    let (one, other) = one.zip(other)?;
    Some(Interval {
        low: one.min(other),
        high: one.max(other),
    })
}

fn rates(before: &Cell, after: &Cell) -> Finding {
    let (old, new) = (bounds(before)?, bounds(after)?);
    if THRESHOLD.get(&before.details) != THRESHOLD.get(&after.details) && tests_clustering(after) {
        return scores(before, after);
    }
    // The same rate breaks a tighter promise, so a verdict that turns is judged in promises too.
    let (old_promise, new_promise) = (before.promise.unwrap_or(0.0), after.promise.unwrap_or(0.0));
    let broken = [before, after].map(|cell| cell.verdict == Verdict::Broken);
    let by_counts = change_in_counts(before, after);
    if new.low > old.high || by_counts == Some(Ordering::Greater) {
        Some((Outcome::Worse, "the rate rose"))
    } else if broken == [false, true] && new.low * old_promise > old.high * new_promise {
        Some((Outcome::Worse, "the promise tightened, and is now broken"))
    } else if (new.high < old.low || by_counts == Some(Ordering::Less)) && !after.is_starved() {
        Some((Outcome::Better, "the rate fell"))
    } else {
        None
    }
}

/// How the rate moved, if a two-sample test shows it. A few trials leave intervals too wide to part.
fn change_in_counts(before: &Cell, after: &Cell) -> Option<Ordering> {
    let runs = [mean_and_samples(before)?, mean_and_samples(after)?];
    let alpha = SHARE_FOR_COUNTS * (before.alpha + after.alpha) / tests_tried(after);
    (ln_evidence_of_change(runs) >= -alpha.ln()).then(|| runs[1].0.total_cmp(&runs[0].0))
}

/// The rates of two different monotone tests do not compare, but their scores do.
fn scores(before: &Cell, after: &Cell) -> Finding {
    let old = between(before.score_high, before.score)?;
    let new = between(after.score_high, after.score)?;
    if new.high < old.low {
        Some((Outcome::Worse, "the score fell"))
    } else if new.low > old.high && !before.is_starved() {
        Some((Outcome::Better, "the score rose"))
    } else {
        None
    }
}

fn doubts(before: &Cell, after: &Cell) -> Finding {
    let figures = |cell: &Cell| (cell.rate, Mistake::ALL.map(|own| own.rate(cell)));
    let reason = if is_thin(after) && !is_thin(before) {
        "this time it was starved or played too thinly, so it may be far worse"
    } else if (before.verdict == Verdict::Broken) != (after.verdict == Verdict::Broken) {
        "the verdict differs, but the intervals overlap"
    } else if is_measurement(after) && figures(before) != figures(after) {
        "the figures differ, but a measured cell has no interval"
    } else {
        return None;
    };
    Some((Outcome::Unproven, reason))
}
