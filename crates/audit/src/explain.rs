//! A cause and its cells, put into words.

use filterduel_challenger::upkeep::{Occasion, SlipKind};
use filterduel_core::Access;
use filterduel_core::vocabulary::{LOST, REFUSED, SEEN, SHORT_BUILDS};
use filterduel_report::{counted, number, rate};

use crate::diagnosis::{Diagnosis, Fault};
use crate::played::{Played, Symptom, losing_trials};
use crate::probe::Role;
use crate::words::{distinct, percent, sizes};
use crate::{Cause, Evidence, Finding, controls};

pub(crate) fn finding(
    cause: Cause,
    lead: Fault,
    faults: &[Fault],
    diagnosis: &Diagnosis,
    evidence: Evidence,
) -> Finding {
    let (played, meaning) = (lead.played, cause.meaning());
    let (promise, mut seen) = promised_and_seen(played, lead.symptom);
    // A follow-up speaks for its own sizes only.
    let (unexplained, own): (Vec<_>, Vec<_>) =
        (faults.iter()).partition(|fault| fault.folded && meaning.goes_by_size);
    if own.len() > 1 && cause != Cause::ShortSeed {
        seen += &format!(" It shows in {}.", spread(&own));
    }
    if !unexplained.is_empty() {
        let excesses = (unexplained.iter()).map(|fault| times_the_promise(fault.played));
        seen += &format!(
            " The rate is also too high in {}, perhaps for the same reason: at worst, at least {} \
             times the promise.",
            spread(&unexplained),
            number(excesses.fold(1.0, f64::max)),
        );
    }
    // Where the size alone suggests a cause, only a follow-up may name one.
    let explanation =
        (diagnosis.explanations.get(&played.region())).filter(|_| meaning.goes_by_size);
    let advice = match explanation {
        _ if cause == Cause::RateSpikes => cause,
        Some(explanation) => explanation.mechanism,
        None if meaning.goes_by_size => Cause::RateTooHigh,
        None => cause,
    }
    .meaning();
    let particulars = meaning.particular.map(|particular| {
        let each = faults.iter().map(|fault| particular(fault.played));
        format!(": {}.", distinct(each).join("; "))
    });
    let [ruled_out, not_ruled_out] = match diagnosis.controls {
        // Its follow-up has measured the rivals, or has left it as `rate_too_high`.
        Some(_) if meaning.goes_by_size && cause != Cause::SmallFilter => Default::default(),
        Some(cells) => controls::weigh(cause, cells, &diagnosis.causes()),
        None => Default::default(),
    };
    let contrast = (diagnosis.contrast.clone()).filter(|_| cause == Cause::BuildFailsAtSize);
    Finding {
        cause,
        bug: cause.is_bug(),
        title: meaning.title.to_owned(),
        promise,
        seen,
        example: evidence.example(),
        access: if cause.is_bug() {
            Access::Honest
        } else {
            played.cell.access
        },
        follow_up: contrast.or(explanation.map(|explanation| explanation.measured.clone())),
        cause_is_shown: advice.is_shown && not_ruled_out.is_empty(),
        ruled_out,
        not_ruled_out,
        ways: distinct(faults.iter().filter_map(way)),
        known: false,
        documented: false,
        likely_cause: advice.likely.to_owned() + &particulars.unwrap_or_default(),
        fix: advice.fix.to_owned(),
        score: faults.iter().map(score).fold(100.0, f64::min),
        cells: distinct(faults.iter().map(|fault| fault.played.index)),
        evidence,
        file: None,
    }
}

fn promised_and_seen(played: &Played, symptom: Symptom) -> (String, String) {
    const KEEPS_MEMBERS: &str = "an accepted member never reads absent";
    let cell = &played.cell;
    let (capacity, fpr) = (number(played.capacity() as f64), percent(cell.fpr));
    let size = format!("at capacity {capacity} and rate {fpr}");
    let trials = counted(cell.trials as usize, "trial");
    let in_trials = |some: u64| format!("in {some} of {trials} {size}.");
    let (promise, seen) = match symptom {
        Symptom::Excess(_) => {
            let basis = cell.promise_basis.as_deref().unwrap_or_default();
            let promise = format!("a false-positive rate of {} ({basis})", rate(cell.promise));
            return (promise, excess(played));
        }
        Symptom::Loss => {
            let lost = (LOST.get(&cell.details)).map(|lost| counted(lost as usize, "member"));
            let (lost, when) = (
                lost.as_deref().unwrap_or("Members"),
                in_trials(losing_trials(cell)),
            );
            (KEEPS_MEMBERS, format!("{lost} lost, {when}"))
        }
        Symptom::Refusals(_) => {
            let refused = counted(played.count(REFUSED) as usize, "insert");
            let when = in_trials(played.count(SHORT_BUILDS));
            (
                "it takes as many items as its capacity",
                format!("{refused} refused, {when}"),
            )
        }
        Symptom::Twins(bits) => {
            let guessed = match played.exceeds_promise() {
                true => format!(" {}", excess(played)),
                false => " Guessing it was beyond the audit's budget.".to_owned(),
            };
            let seen = format!(
                "Separate builds answered alike, on fresh probes too, as often as with a seed of \
                 about {bits} bits.{guessed}"
            );
            ("each filter has a secret of its own", seen)
        }
        Symptom::Throw => {
            let constant = match played.throw.as_ref().is_some_and(|throw| throw.is_constant) {
                true => " That operation never worked, so check the runner first.",
                false => "",
            };
            let seen = format!("{}, {size}.{constant}", cell.reason);
            ("ordinary use gets an answer", seen)
        }
        Symptom::Strain => {
            let mut seen = SEEN.get(&cell.details).unwrap_or_default();
            seen += &match played.probe.role {
                Role::Strain(_) => ".".to_owned(),
                _ => format!(", {}", in_trials(losing_trials(cell))),
            };
            (cell.promise_basis.as_deref().unwrap_or_default(), seen)
        }
        Symptom::Slips(slips) => {
            let (promise, what) = match slips.kind {
                SlipKind::Count => (
                    "the count is that of its items, or a fair estimate",
                    "A wrong count",
                ),
                SlipKind::Shared => (
                    "a change to one filter leaves others alone",
                    "Another filter changed",
                ),
                SlipKind::Lingers => (
                    "what was taken out is no likelier to read present than any item",
                    "Items stayed",
                ),
                SlipKind::Refused => ("it takes any item, within its capacity", "An item refused"),
                _ => (KEEPS_MEMBERS, "A member lost"),
            };
            let (after, when) = (occasion(slips.after), in_trials(slips.trials));
            (promise, format!("{what} after {after}, {when}"))
        }
    };
    (promise.to_owned(), seen)
}

/// What a slip followed, in words.
fn occasion(after: Occasion) -> String {
    match after {
        Occasion::Sequence => "several kinds of operation".to_owned(),
        Occasion::GrownRemove => "growth and `remove`".to_owned(),
        Occasion::BuildAnother => "a separate build".to_owned(),
        Occasion::Refusal => "a refused insert".to_owned(),
        Occasion::Growth | Occasion::Overfill => after.to_string(),
        operation => format!("`{operation}`"),
    }
}

fn score(fault: &Fault) -> f64 {
    match fault.symptom {
        Symptom::Twins(_) => fault.played.cell.score.unwrap_or(100.0),
        Symptom::Excess(_) => filterduel_stats::score(fault.played.low(), fault.played.promise()),
        _ => 0.0,
    }
}

fn excess(played: &Played) -> String {
    let cell = &played.cell;
    let setting = match &played.probe.tries {
        tries if cell.access == Access::Honest && !tries.is_empty() => format!(", {tries}"),
        _ => String::new(),
    };
    format!(
        "A rate of {} under `{}` at capacity {}{setting}: at least {} times the promise.",
        rate(cell.rate),
        cell.adversary,
        number(cell.n as f64),
        number(times_the_promise(played)),
    )
}

/// The proven excess, rounded down.
fn times_the_promise(played: &Played) -> f64 {
    let multiple = played.low() / played.promise();
    if multiple < 100.0 {
        (multiple * 10.0).floor() / 10.0
    } else {
        multiple.floor()
    }
}

/// The operation or the damage that brought it, where its cause does not tell.
fn way(fault: &Fault) -> Option<String> {
    let Played { probe, throw, .. } = fault.played;
    match fault.symptom {
        Symptom::Slips(slips) if slips.kind != SlipKind::Absent => Some(occasion(slips.after)),
        Symptom::Strain if probe.loss == Some(Cause::DamagedState) => {
            Some(probe.topic?.to_lowercase())
        }
        _ => Some(occasion(throw.as_ref()?.operation)),
    }
}

fn spread(faults: &[Fault]) -> String {
    let with = match &distinct(faults.iter().filter_map(way))[..] {
        [] | [_] => String::new(),
        several => format!(", with {}", several.join(", ")),
    };
    let cells = Vec::from_iter(faults.iter().map(|fault| fault.played));
    let count = distinct(cells.iter().map(|played| played.index)).len();
    format!("{}, at {}{with}", counted(count, "cell"), sizes(&cells))
}
