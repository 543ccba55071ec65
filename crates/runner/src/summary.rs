//! From a cell's record to its entry in the results.

use filterduel_challenger::{Duel, Record};
use filterduel_core::{Error, ErrorKind, Result};
use filterduel_results::{Cell, Evidence};
use filterduel_stats::{Judgement, Metric, Verdict};

use crate::play::Schedule;

/// A cell that could not be played, or failed in play.
pub(crate) fn unplayed(mut cell: Cell, error: &Error) -> Cell {
    cell.verdict = match error.kind() {
        ErrorKind::Unsupported => Verdict::NotApplicable,
        _ => Verdict::Error,
    };
    cell.reason = error.to_string();
    cell
}

pub(crate) fn played(
    mut cell: Cell,
    duel: &Duel,
    schedule: &Schedule,
    record: &Record,
) -> Result<Cell> {
    cell.max_trials = schedule.cap();
    cell.details = duel.details(record)?;
    add_resources(&mut cell, duel, record);
    if duel
        .matchup()
        .keys
        .as_ref()
        .is_some_and(|keys| keys.is_synthetic())
    {
        cell.details.insert("keys".into(), "synthetic".into());
    }

    let judgement = schedule.judge(duel, record);
    cell.verdict = judgement.verdict;
    if judgement.verdict == Verdict::Measured {
        cell.rate = cell
            .details
            .shift_remove("rate")
            .and_then(|rate| rate.as_f64());
        cell.reason = "this game has no promise to test".to_owned();
    } else if duel.is_vacuous() {
        add_figures(&mut cell, duel, record, &judgement);
        (cell.verdict, cell.score, cell.score_high) = (Verdict::Measured, None, None);
        cell.reason = "the promise is so near 1 that keeping it would mean nothing".to_owned();
    } else {
        add_figures(&mut cell, duel, record, &judgement);
        cell.reason = explain(&mut cell, duel, schedule, record, &judgement);
    }

    if record.loss.is_some() {
        cell.verdict = Verdict::Broken;
        cell.reason = format!(
            "a member read absent, in {} of {} trials",
            record.losses, cell.trials
        );
        (cell.score, cell.score_high) = (Some(0.0), Some(0.0));
        cell.details
            .insert("false_negative_trials".into(), record.losses.into());
    }
    let found = record.loss.as_ref().or(record.evidence.as_ref());
    cell.evidence = found
        .filter(|_| cell.verdict == Verdict::Broken)
        .map(|found| {
            let mut evidence = Evidence::default();
            (evidence.trial, evidence.kind) = (found.trial, found.kind.clone());
            evidence.items.clone_from(&found.items);
            evidence
        });
    Ok(cell)
}

fn add_resources(cell: &mut Cell, duel: &Duel, record: &Record) {
    cell.trials = record.tally.trials();
    cell.offline = duel.budget().offline;
    cell.reproducible = !(duel.matchup().facts.irreproducible || duel.terms().irreproducible);
    cell.bits = record.bits;
    let keys = duel.rules().window.unwrap_or(cell.n as u64);
    cell.bits_per_key = record.bits.map(|bits| bits as f64 / keys as f64);
    let trials = cell.trials as f64;
    cell.spent.queries = record.spent.queries as f64 / trials;
    cell.spent.inserts = record.spent.inserts as f64 / trials;
    cell.spent.removals = record.spent.removals as f64 / trials;
    cell.spent.offline = record.spent.offline as f64 / trials;
    if record.overspent > 0 {
        cell.details
            .insert("requests_refused".into(), record.overspent.into());
    }
    if duel.budget().queries != cell.queries {
        cell.details
            .insert("queries_allowed".into(), duel.budget().queries.into());
    }
}

fn add_figures(cell: &mut Cell, duel: &Duel, record: &Record, judgement: &Judgement) {
    let (claim, bounds) = (duel.claim(record), judgement.interval);
    let promise = claim.promise();
    cell.promise = Some(promise);
    cell.promise_basis = Some(duel.terms().promise.basis.clone());
    (cell.rate, cell.low, cell.high) = (judgement.rate, Some(bounds.low), Some(bounds.high));
    (cell.score, cell.score_high) = claim.scores(judgement).unzip();
    if let Some((profit, high)) = judgement.profit {
        cell.details.insert("profit".into(), profit.into());
        cell.details.insert("profit_high".into(), high.into());
    }
    if let Some(keys) = claim.pool {
        cell.details.insert("distinct_keys".into(), keys.into());
    }
}

/// The verdict in words. A handicap turns `held` into `inconclusive` here.
fn explain(
    cell: &mut Cell,
    duel: &Duel,
    schedule: &Schedule,
    record: &Record,
    judgement: &Judgement,
) -> String {
    let (claim, bounds) = (duel.claim(record), judgement.interval);
    let promise = claim.promise();
    let ceiling = match judgement.profit {
        Some((_, high)) => format!("expected profit at most {}", round(high, f64::ceil)),
        None if promise == 0.0 => {
            let high = round(bounds.high, f64::ceil);
            format!(
                "no case in {} trials, so a rate of at most {high}",
                cell.trials
            )
        }
        None => format!(
            "at most {} times the promise",
            round(bounds.high / promise, f64::ceil)
        ),
    };
    if cell.verdict == Verdict::Broken {
        let floor = round(bounds.low / promise, f64::floor);
        return match claim.metric {
            _ if promise == 0.0 => "the promise is that this never happens, and it did".to_owned(),
            Metric::Test(_) => {
                format!("false positives pass the test at least {floor} times as often as coins do")
            }
            _ if duel.has_one_instance() => format!(
                "at least {floor} times the promise on this one set; a small set can owe that to luck, \
 which a lower `n` tells apart"
            ),
            _ => format!("at least {floor} times the promise"),
        };
    }
    if let Some(handicap) = duel.handicap(record) {
        cell.verdict = Verdict::Inconclusive;
        // The full attack might do anything.
        cell.score_high = cell.score_high.map(|_| 0.0);
        return format!("{ceiling}, but {handicap}");
    }
    match (cell.verdict, &claim.metric) {
        (Verdict::Held, Metric::Test(_)) => format!(
            "{ceiling}, which is less than coins at {} times the promised rate give",
            cell.margin
        ),
        (Verdict::Held, _) => ceiling,
        _ => match (schedule.trials_needed(duel, record), claim.pool) {
            (Some(trials), _) => {
                cell.details.insert("trials_needed".into(), trials.into());
                format!("{ceiling}; about {trials} trials would settle it")
            }
            (None, Some(keys)) => {
                format!("{ceiling}; {keys} distinct keys are too few to settle it")
            }
            (None, None) => format!("{ceiling}; no feasible number of trials would settle it"),
        },
    }
}

/// Three digits, rounded the way that keeps a bound true.
fn round(value: f64, direction: fn(f64) -> f64) -> String {
    if !value.is_normal() {
        return value.to_string();
    }
    let exponent = value.abs().log10().floor() as i32;
    let unit = 10f64.powi(exponent - 2);
    let rounded = direction(value / unit) * unit;
    match exponent {
        -4..=5 => format!("{rounded:.*}", (2 - exponent).max(0) as usize),
        _ => format!("{rounded:.2e}"),
    }
}
