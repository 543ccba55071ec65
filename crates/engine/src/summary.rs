//! From a cell's record to its entry in the results.

use filterduel_challenger::{PlayableCell, Record};
use filterduel_core::referee::Mishap;
use filterduel_core::vocabulary::{
    ASKED_RATE, BUILDS_COVERED, CAVEAT, DIED, DISTINCT_KEYS, FALSE_NEGATIVE_TRIALS, MEAN_RATE,
    PROFIT, RATE, RULED_OUT, STARVED_OF, THRESHOLD, THRESHOLDS, THROWN,
};
use filterduel_core::{Error, ErrorKind, Result};
use filterduel_results::reading::{BEFORE_SHORTAGES, name};
use filterduel_results::{Cell, Evidence};
use filterduel_stats::{Judgement, Metric, Verdict};

use crate::schedule::Schedule;

/// A cell that could not be played, or failed in play.
pub(crate) fn unplayed(mut cell: Cell, error: &Error) -> Cell {
    cell.verdict = match error.kind() {
        ErrorKind::Unsupported => Verdict::NotApplicable,
        _ => Verdict::Error,
    };
    cell.reason = error.to_string();
    if error.is_thrown() {
        THROWN.set(&mut cell.details, true);
    } else if Mishap::of(error) == Some(Mishap::Died) {
        DIED.set(&mut cell.details, true);
    }
    cell
}

pub(crate) fn played(
    mut cell: Cell,
    playable: &PlayableCell,
    schedule: &Schedule,
    record: &Record,
) -> Result<Cell> {
    cell.max_trials = schedule.cap();
    cell.details = playable.details(record)?;
    add_resources(&mut cell, playable, record);

    let judgement = schedule.judge(playable, record);
    cell.verdict = judgement.verdict;
    if judgement.verdict == Verdict::Measured {
        cell.rate = RATE.take(&mut cell.details);
        cell.reason = "this game has no promise to test".to_owned();
    } else if playable.is_vacuous() {
        add_figures(&mut cell, playable, record, &judgement);
        (cell.verdict, cell.score, cell.score_high) = (Verdict::Measured, None, None);
        cell.reason = "the promise is so near 1 that keeping it would mean nothing".to_owned();
    } else {
        add_figures(&mut cell, playable, record, &judgement);
        cell.reason = explain(&mut cell, playable, schedule, record, &judgement);
    }

    if record.proofs.loss.is_some() {
        cell.verdict = Verdict::Broken;
        cell.reason = format!(
            "a member read absent, in {} of {} trials",
            record.proofs.losses, cell.trials
        );
        (cell.score, cell.score_high) = (Some(0.0), Some(0.0));
        FALSE_NEGATIVE_TRIALS.set(&mut cell.details, record.proofs.losses);
    }
    if let Some(caveat) = CAVEAT.take(&mut cell.details) {
        cell.reason = format!("{}; {caveat}", cell.reason);
    }
    let found = record.proofs.gravest_first().next();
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

fn add_resources(cell: &mut Cell, playable: &PlayableCell, record: &Record) {
    cell.trials = record.tally.trials();
    cell.offline = playable.budget().offline;
    cell.reproducible =
        !(playable.matchup().facts.irreproducible || playable.terms().irreproducible);
    cell.bits = record.bits;
    cell.bits_per_key = record.bits.map(|bits| playable.per_key(bits));
    let trials = cell.trials as f64;
    cell.spent.queries = record.spent.queries as f64 / trials;
    cell.spent.inserts = record.spent.inserts as f64 / trials;
    cell.spent.removals = record.spent.removals as f64 / trials;
    cell.spent.offline = record.spent.offline as f64 / trials;
    cell.spent.calls = record.spent.calls as f64 / trials;
}

fn add_figures(cell: &mut Cell, playable: &PlayableCell, record: &Record, judgement: &Judgement) {
    let (claim, bounds) = (playable.claim(record), judgement.interval);
    cell.promise = Some(judgement.promise);
    cell.promise_basis = Some(playable.terms().promise.basis.clone());
    (cell.rate, cell.low, cell.high) = (judgement.rate, Some(bounds.low), Some(bounds.high));
    (cell.score, cell.score_high) = claim.scores(judgement).unzip();
    if let Some((profit, high)) = judgement.profit {
        PROFIT.set(&mut cell.details, profit);
        cell.details.insert("profit_high".into(), high.into());
    }
    if let Some(ladder) = THRESHOLDS.get(&cell.details) {
        cell.details[THRESHOLDS.0] = ladder.len().into();
        if let Some(decisive) = ladder.get(judgement.rung) {
            THRESHOLD.set(&mut cell.details, *decisive);
        }
    }
    if has_lax_promise(cell, playable) {
        ASKED_RATE.set(&mut cell.details, cell.fpr);
    }
    if let Some(keys) = claim.pool {
        DISTINCT_KEYS.set(&mut cell.details, keys);
    }
}

/// Whether the filter was sized by the rate asked for, and is judged against a far higher one.
fn has_lax_promise(cell: &Cell, playable: &PlayableCell) -> bool {
    let own = playable
        .matchup()
        .facts
        .promise
        .as_ref()
        .map(|own| own.rate);
    let filter = cell.identity()[0];
    let is_sized_by_rate = name(filter) == filter && playable.rules().window.is_none();
    is_sized_by_rate && own == cell.promise && own > Some(cell.margin * cell.fpr)
}

/// The verdict in words. Starvation turns `held` into `inconclusive` here.
fn explain(
    cell: &mut Cell,
    playable: &PlayableCell,
    schedule: &Schedule,
    record: &Record,
    judgement: &Judgement,
) -> String {
    let (claim, bounds) = (playable.claim(record), judgement.interval);
    let promise = judgement.promise;
    let is_test = matches!(claim.metric, Metric::Test(_) | Metric::Ladder(_));
    // A monotone rate is told as the bias of the coins that would give it.
    let times = |rate: f64, direction| {
        let bias = claim.on_rung(judgement.rung).bias(rate);
        round(bias / claim.rate, direction)
    };
    let ceiling = match judgement.profit {
        Some((_, high)) => format!("expected profit at most {}", round(high, f64::ceil)),
        None if promise == 0.0 => {
            let high = round(bounds.high, f64::ceil);
            format!(
                "no case in {} trials, so a rate of at most {high}",
                cell.trials
            )
        }
        None if is_test => format!(
            "false positives cluster no more than coins at {} times the promised rate do",
            times(bounds.high, f64::ceil)
        ),
        None => {
            let high = times(judgement.ceiling.unwrap_or(bounds.high), f64::ceil);
            format!("at most {high} times the promise")
        }
    };
    if cell.verdict == Verdict::Broken {
        let floor = times(bounds.low, f64::floor);
        return if promise == 0.0 {
            "the promise is that this never happens, and it did".to_owned()
        } else if is_test {
            let mean = MEAN_RATE.get(&cell.details).map(|rate| rate / claim.rate);
            let kept = mean.filter(|mean| *mean <= 1.0 + cell.tolerance);
            let clusters = kept.map_or_else(String::new, |mean| {
                format!(
                    "; their mean rate is only {} times the promised one, so they cluster, as when \
                     some builds of a small filter are much fuller than others",
                    round(mean, f64::round)
                )
            });
            format!(
                "false positives pass the test as often as coins at {floor} times the promised \
                 rate, or more{clusters}"
            )
        } else if playable.has_one_instance() {
            format!(
                "at least {floor} times the promise on this one set; a small set can owe that to \
                 luck, which a lower `n` tells apart"
            )
        } else {
            format!("at least {floor} times the promise")
        };
    }
    let shortages = playable.starvation(record).into_iter();
    let (lacked, advice): (Vec<_>, Vec<_>) = shortages.map(|s| (s.of.to_owned(), s.advice)).unzip();
    if !lacked.is_empty() {
        STARVED_OF.set(&mut cell.details, lacked);
        cell.verdict = Verdict::Inconclusive;
        // The full attack might do anything.
        cell.score_high = cell.score_high.map(|_| 0.0);
        return format!("{ceiling}{BEFORE_SHORTAGES}{}", advice.join("; "));
    }
    let verdict = match (cell.verdict, judgement.builds_covered) {
        (Verdict::Held, Some(covered)) => {
            BUILDS_COVERED.set(&mut cell.details, covered);
            let covered = round(100.0 * covered, f64::floor);
            format!(
                "{ceiling}, over at least {covered}% of builds; too few were played to meet a \
                 rarer bad one"
            )
        }
        (Verdict::Held, None) => ceiling,
        _ => match (schedule.trials_needed(playable, record), claim.pool) {
            (Some(trials), _) => {
                cell.details.insert("trials_needed".into(), trials.into());
                format!("{ceiling}; about {trials} trials would settle it")
            }
            (None, Some(keys)) => {
                format!("{ceiling}; {keys} distinct keys are too few to settle it")
            }
            (None, None) => format!("{ceiling}; no feasible number of trials would settle it"),
        },
    };
    match RULED_OUT.get(&cell.details) {
        Some(finding) => format!("{verdict}; the attack found that {finding}"),
        None => verdict,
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
