//! A cause and its cells, put into words.

use filterduel_core::{Access, Registry, Result};
use filterduel_report::{counted, number, rate};

use crate::battery::Role;
use crate::diagnosis::{Fault, Played, losing_trials};
use crate::{Cause, Evidence, Finding};

pub(crate) fn finding(
    registry: &Registry,
    seed: u64,
    cause: Cause,
    faults: &[Fault],
) -> Result<Finding> {
    let lead = clearest(cause, faults);
    let (played, advice) = (lead.played, cause.advice());
    let evidence = Evidence::gather(registry, seed, cause, lead)?;
    let (promise, mut seen, score) = match cause.loses_members() {
        true => (
            "an accepted member never reads absent".to_owned(),
            loss(played),
            0.0,
        ),
        false => (promised_rate(played), excess(played), rate_score(faults)),
    };
    if faults.len() > 1 {
        seen += &format!(" {}", spread(faults));
    }
    let mut likely_cause = advice.likely.to_owned();
    if cause == Cause::Aliases {
        let mistakes = faults.iter().filter_map(|fault| match fault.played.role {
            Role::Alias(mistake) => Some(mistake),
            _ => None,
        });
        likely_cause += &format!(": {}.", mistakes.collect::<Vec<_>>().join("; "));
    }
    Ok(Finding {
        cause,
        bug: cause.is_bug(),
        title: advice.title.to_owned(),
        promise,
        seen,
        example: evidence.example(),
        access: if cause.is_bug() {
            Access::Honest
        } else {
            played.cell.access
        },
        likely_cause,
        fix: advice.fix.to_owned(),
        score,
        cells: faults.iter().map(|fault| fault.played.index).collect(),
        evidence,
        file: None,
    })
}

/// The cell to show and to replay. For a loss, that is the smallest one that looked for it; for a
/// rate, the one furthest beyond doubt. Either way, the plainest traffic comes first.
fn clearest<'a>(cause: Cause, faults: &[Fault<'a>]) -> Fault<'a> {
    let rank = |Fault { played, limit }: &Fault| {
        let attack = played.cell.access != Access::Honest;
        if !cause.loses_members() {
            return (
                attack,
                played.role != Role::Random,
                false,
                limit / played.low(),
            );
        }
        let in_passing = !matches!(played.role, Role::Integrity(_));
        let provoked = played.cell.detail("losses_without_refusal") == Some(0.0);
        (attack, in_passing, provoked, played.cell.n as f64)
    };
    let earlier = |a: &Fault<'a>, b: &Fault<'a>| if rank(b) < rank(a) { *b } else { *a };
    faults
        .iter()
        .fold(faults[0], |best, fault| earlier(&best, fault))
}

fn rate_score(faults: &[Fault]) -> f64 {
    let score = |fault: &Fault| filterduel_stats::score(fault.played.low(), fault.played.promise());
    faults.iter().map(score).fold(100.0, f64::min)
}

fn promised_rate(played: Played) -> String {
    let basis = played.cell.promise_basis.as_deref().unwrap_or_default();
    format!(
        "a false-positive rate of {} ({basis})",
        rate(played.cell.promise)
    )
}

fn loss(played: Played) -> String {
    let cell = played.cell;
    let members = cell
        .detail("lost")
        .map(|lost| counted(lost as usize, "member"));
    format!(
        "{} lost, in {} of {} at capacity {} and rate {}.",
        members.unwrap_or_else(|| "Members".to_owned()),
        losing_trials(cell),
        counted(cell.trials as usize, "trial"),
        number(cell.n as f64),
        rate(Some(cell.fpr)),
    )
}

fn excess(played: Played) -> String {
    let cell = played.cell;
    let grown = if played.role == Role::Growth {
        ", grown fifty-fold"
    } else {
        ""
    };
    let multiple = played.low() / played.promise();
    format!(
        "A rate of {} under `{}` at capacity {}{grown}: at least {} times the promise.",
        rate(cell.rate),
        cell.adversary,
        number(cell.n as f64),
        number(if multiple < 100.0 {
            (multiple * 10.0).floor() / 10.0
        } else {
            multiple.floor()
        }),
    )
}

fn spread(faults: &[Fault]) -> String {
    let cells = || faults.iter().map(|fault| fault.played.cell);
    format!(
        "It shows in {} cells, at capacity {} and rate {}.",
        faults.len(),
        range(cells().map(|cell| cell.n as f64), number),
        range(cells().map(|cell| cell.fpr), |fpr| rate(Some(fpr))),
    )
}

/// Such as `10 to 500`, or the one value.
pub(crate) fn range(values: impl Iterator<Item = f64>, write: impl Fn(f64) -> String) -> String {
    let widen = |(least, most): (f64, f64), value: f64| (least.min(value), most.max(value));
    match values.fold((f64::INFINITY, 0.0), widen) {
        (least, most) if least == most => write(least),
        (least, most) => format!("{} to {}", write(least), write(most)),
    }
}
