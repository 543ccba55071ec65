//! A cause and its cells, put into words.

use filterduel_core::Access;
use filterduel_report::{counted, number, rate};

use crate::battery::Role;
use crate::diagnosis::{Diagnosis, Fault, Played, SEEDLESS_RATE, Slips, Symptom, losing_trials};
use crate::{Cause, Evidence, Finding};

pub(crate) fn finding(
    cause: Cause,
    lead: Fault,
    faults: &[Fault],
    diagnosis: &Diagnosis,
    evidence: Evidence,
) -> Finding {
    let played = lead.played;
    let (promise, mut seen) = promised_and_seen(lead);
    // A follow-up speaks for its own sizes only.
    let (unexplained, own): (Vec<_>, Vec<_>) =
        (faults.iter()).partition(|fault| fault.folded && cause.goes_by_size());
    if own.len() > 1 {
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
        (diagnosis.explanations.get(&played.region())).filter(|_| cause.goes_by_size());
    let advice = match explanation {
        _ if cause == Cause::RateSpikes => cause,
        Some(explanation) => explanation.mechanism,
        None if cause.goes_by_size() => Cause::RateTooHigh,
        None => cause,
    }
    .advice();
    Finding {
        cause,
        bug: cause.is_bug(),
        title: cause.advice().title.to_owned(),
        promise,
        seen,
        example: evidence.example(),
        access: if cause.is_bug() {
            Access::Honest
        } else {
            played.cell.access
        },
        follow_up: explanation.map(|explanation| explanation.measured.clone()),
        cause_is_shown: advice.is_shown,
        likely_cause: advice.likely.to_owned() + &particulars(cause, faults),
        fix: advice.fix.to_owned(),
        score: faults.iter().map(score).fold(100.0, f64::min),
        cells: distinct(faults.iter().map(|fault| fault.played.index)),
        evidence,
        file: None,
    }
}

fn promised_and_seen(
    Fault {
        played, symptom, ..
    }: Fault,
) -> (String, String) {
    const KEEPS_MEMBERS: &str = "an accepted member never reads absent";
    let cell = played.cell;
    let size = format!(
        "at capacity {} and rate {}",
        number(played.capacity() as f64),
        rate(Some(cell.fpr))
    );
    let in_trials = |some: u64| {
        format!(
            "in {some} of {} {size}.",
            counted(cell.trials as usize, "trial")
        )
    };
    let (promise, seen) = match symptom {
        Symptom::Excess(_) => {
            let basis = cell.promise_basis.as_deref().unwrap_or_default();
            let promise = format!("a false-positive rate of {} ({basis})", rate(cell.promise));
            return (promise, excess(played));
        }
        Symptom::Loss => {
            let members = cell
                .detail("lost")
                .map(|lost| counted(lost as usize, "member"));
            let members = members.unwrap_or_else(|| "Members".to_owned());
            (
                KEEPS_MEMBERS,
                format!("{members} lost, {}", in_trials(losing_trials(cell))),
            )
        }
        Symptom::Refusals(_) => {
            let refused = counted(played.count("refused") as usize, "insert");
            let seen = format!(
                "{refused} refused, {}",
                in_trials(played.count("short_builds"))
            );
            ("it takes as many items as its capacity", seen)
        }
        Symptom::Throw => (
            "ordinary use gets an answer",
            format!("{}, {size}.", cell.reason),
        ),
        Symptom::Slips(Slips {
            kind,
            after,
            trials,
        }) => {
            let (promise, what) = match kind {
                "count" => (
                    "the count is that of its items, or a fair estimate",
                    "A wrong count",
                ),
                "shared" => (
                    "a change to one filter leaves others alone",
                    "Another filter changed",
                ),
                "lingers" => (
                    "what was taken out is no likelier to read present than any item",
                    "Items stayed",
                ),
                "refused" => ("it takes any item, within its capacity", "An item refused"),
                _ => (KEEPS_MEMBERS, "A member lost"),
            };
            (
                promise,
                format!("{what} after {}, {}", occasion(after), in_trials(trials)),
            )
        }
    };
    (promise.to_owned(), seen)
}

/// What a slip followed, in words.
fn occasion(after: &str) -> String {
    match after {
        "sequence" => "several kinds of operation".to_owned(),
        "grown_remove" => "growth and `remove`".to_owned(),
        "build_another" => "a separate build".to_owned(),
        "refusal" => "a refused insert".to_owned(),
        "growth" | "overfill" => after.to_owned(),
        operation => format!("`{operation}`"),
    }
}

/// What the cells that broke add to the general advice.
fn particulars(cause: Cause, faults: &[Fault]) -> String {
    let named = distinct(
        faults
            .iter()
            .filter_map(|fault| match (cause, fault.played.role) {
                (Cause::Aliases, Role::Alias(mistake)) => Some(mistake.to_owned()),
                (Cause::Aliases, Role::Search(change)) => {
                    Some(format!("the search found {change} that goes unnoticed"))
                }
                (Cause::Aliases, Role::Seedless(hash)) if fault.played.rate() < SEEDLESS_RATE => {
                    Some(format!("the known collisions of {hash} work on some items"))
                }
                (Cause::Aliases, Role::Seedless(_)) => {
                    Some("changes to its first bytes go unnoticed".to_owned())
                }
                (Cause::SeedIsNoKey, Role::Seedless(hash)) => Some(hash.to_owned()),
                _ => None,
            }),
    );
    match cause {
        Cause::Aliases | Cause::SeedIsNoKey => format!(": {}.", named.join("; ")),
        _ => String::new(),
    }
}

fn score(fault: &Fault) -> f64 {
    match fault.symptom {
        Symptom::Excess(_) => filterduel_stats::score(fault.played.low(), fault.played.promise()),
        _ => 0.0,
    }
}

fn excess(played: Played) -> String {
    let cell = played.cell;
    let setting = match played.role {
        Role::Growth => ", grown fifty-fold".to_owned(),
        Role::After(route) => format!(", after {route}"),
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
fn times_the_promise(played: Played) -> f64 {
    let multiple = played.low() / played.promise();
    if multiple < 100.0 {
        (multiple * 10.0).floor() / 10.0
    } else {
        multiple.floor()
    }
}

fn spread(faults: &[Fault]) -> String {
    let occasions =
        distinct(
            faults
                .iter()
                .filter_map(|fault| match (fault.symptom, fault.played.throw) {
                    (Symptom::Slips(slips), _) if slips.kind != "absent" => {
                        Some(occasion(slips.after))
                    }
                    (_, Some(throw)) => Some(format!("`{}`", throw.operation)),
                    _ => None,
                }),
        );
    let cells: Vec<_> = faults.iter().map(|fault| fault.played).collect();
    format!(
        "{}, at {}{}",
        counted(
            distinct(cells.iter().map(|played| played.index)).len(),
            "cell"
        ),
        sizes(&cells),
        match occasions.len() {
            0 | 1 => String::new(),
            _ => format!(", with {}", occasions.join(", ")),
        },
    )
}

/// Such as `capacity 10 to 500 and rate 1.00%`.
pub(crate) fn sizes(cells: &[Played]) -> String {
    format!(
        "capacity {} and rate {}",
        range(cells.iter().map(|played| played.capacity() as f64), number),
        range(cells.iter().map(|played| played.cell.fpr), |fpr| rate(
            Some(fpr)
        )),
    )
}

/// Each value once, in the order that they first appear.
pub(crate) fn distinct<T: PartialEq>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for value in values {
        if !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    distinct
}

/// Such as `10 to 500`, or the one value.
pub(crate) fn range(values: impl Iterator<Item = f64>, write: impl Fn(f64) -> String) -> String {
    let widen = |(least, most): (f64, f64), value: f64| (least.min(value), most.max(value));
    match values.fold((f64::INFINITY, 0.0), widen) {
        (least, most) if least == most => write(least),
        (least, most) => format!("{} to {}", write(least), write(most)),
    }
}
