//! What an audit did not test, or tested too thinly for its silence to mean anything.

use filterduel_challenger::Misfit;
use filterduel_core::{Ability, Facts};
use filterduel_report::{counted, number, rate};
use filterduel_results::Verdict;

use crate::battery::Role;
use crate::diagnosis::{Diagnosis, Played};
use crate::explain::{range, sizes};
use crate::summary::{CHECKED, ceiling, groups, unaccused};

const OPERATIONS: [Ability; 9] = [
    Ability::Insert,
    Ability::Remove,
    Ability::Save,
    Ability::Grow,
    Ability::Union,
    Ability::Intersect,
    Ability::Copy,
    Ability::Clear,
    Ability::Count,
];
const MOST_SUSPECTS_NAMED: usize = 3;

pub(crate) fn lines(
    cells: &[Played],
    diagnosis: &Diagnosis,
    facts: &Facts,
    battery: u32,
) -> Vec<String> {
    let mut lines = Vec::new();
    if battery == 1 {
        lines.push(
            "Battery 1 leaves out most sizes, edge inputs, unions, intersections, copies, clears, \
             counts and the search for aliases."
                .to_owned(),
        );
    }
    lines.extend(diagnosis.flat_rate.map(|(flat, high)| {
        format!(
            "Any promised rate: it gives {} whatever rate is asked for, so it seems to take none. \
             If so, declare its own `rate`. If it does take one, it ignores it, and that is a bug.",
            if flat > 0.0 {
                format!("about {}", rate(Some(flat)))
            } else {
                format!("under {}", rate(Some(high)))
            },
        )
    }));
    lines.extend(suspicions(diagnosis));
    if cells.iter().any(|played| played.cell.trials > 0) {
        let lacking = OPERATIONS
            .iter()
            .filter(|operation| !facts.can(**operation));
        let lacking: Vec<_> = lacking.map(ToString::to_string).collect();
        if !lacking.is_empty() {
            lines.push(format!(
                "Operations that were not offered: {}.",
                lacking.join(", ")
            ));
        }
        lines.push(largest(cells));
    }
    lines.extend(unplayed(cells, facts));
    let mut replicas = cells.iter().filter(|played| played.role == Role::Replica);
    if replicas
        .next_back()
        .is_some_and(|last| last.is_blind(cells))
    {
        lines.push(
            "Fixed hashing: its rate is too low for false positives to be found on a copy."
                .to_owned(),
        );
    }
    lines.extend(thin(cells, diagnosis));
    lines
}

fn suspicions(diagnosis: &Diagnosis) -> Option<String> {
    let mut suspects: Vec<_> = diagnosis
        .suspects
        .iter()
        .map(|suspect| suspect.played)
        .collect();
    let excess = |played: &Played| played.rate() / played.promise();
    suspects.sort_by(|a, b| excess(b).total_cmp(&excess(a)));
    let named = suspects.iter().take(MOST_SUSPECTS_NAMED).map(|played| {
        format!(
            "{} in {} at capacity {} and promise {}",
            counted(played.positives() as usize, "positive"),
            counted(played.lookups() as usize, "lookup"),
            number(played.cell.n as f64),
            rate(Some(played.promise())),
        )
    });
    let named = named.collect::<Vec<_>>().join("; ");
    (!suspects.is_empty()).then(|| {
        let count = counted(suspects.len(), "size");
        format!("Unsettled: the rate looked too high at {count}, and was not proven so: {named}. `--thorough` looks harder.")
    })
}

fn largest(cells: &[Played]) -> String {
    let most = |counts: fn(&Played) -> bool| {
        let played = cells
            .iter()
            .filter(|played| played.cell.trials > 0 && counts(played));
        played.map(|played| played.cell.n).max().unwrap_or(0)
    };
    let (full, any) = (
        most(|played| played.is_plain()),
        most(|p| !matches!(p.role, Role::Rival(..))),
    );
    let (full_text, any_text) = (number(full as f64), number(any as f64));
    match (full, any > full + full / 10) {
        (0, _) => format!("The rate of a full filter, and any capacity above {any_text}."),
        (_, true) => format!(
            "Full filters of more than {full_text} keys, and any capacity above {any_text}."
        ),
        (_, false) => format!("Filters of more than {full_text} keys."),
    }
}

/// Cells that could not be played for any reason but a missing operation, and those cut short.
fn unplayed(cells: &[Played], facts: &Facts) -> Vec<String> {
    let is_news = |played: &Played| {
        let reason = &played.cell.reason;
        let lacks = |operation: &Ability| *reason == Misfit::Game(*operation).to_string();
        let never_full = played.role == Role::Integrity("overfill") && facts.can(Ability::Grow);
        played.cell.verdict == Verdict::NotApplicable
            && !never_full
            && !OPERATIONS.iter().any(lacks)
    };
    let refused: Vec<_> = cells.iter().copied().filter(is_news).collect();
    // The same complaint names each size in its own figures.
    let wording = |played: &Played| {
        played
            .cell
            .reason
            .replace(|c: char| !c.is_alphabetic() || c == 'e', "")
    };
    let mut lines: Vec<_> = (groups(&refused, wording).into_iter())
        .map(|(_, group)| {
            let (cells, reason) = (counted(group.len(), "cell"), &group[0].cell.reason);
            format!(
                "{cells}, at {}: {}.",
                sizes(&group),
                reason.trim_end_matches('.')
            )
        })
        .collect();
    let thrown: Vec<_> = cells
        .iter()
        .copied()
        .filter(|played| played.throw.is_some())
        .collect();
    if !thrown.is_empty() {
        let count = counted(thrown.len(), "cell");
        lines.push(format!(
            "What a throw cut short: {count}, at {}.{}",
            sizes(&thrown),
            lost_topics(cells),
        ));
    }
    lines
}

/// Names the topics that throws left without a single cell.
fn lost_topics(cells: &[Played]) -> String {
    let topic = |played: &Played| match played.role {
        Role::Pattern => Some("structured items"),
        Role::Growth => Some("growth"),
        Role::Alias(_) | Role::Seedless(_) | Role::Search(_) => Some("aliases"),
        Role::Replica => Some("fixed hashing"),
        _ => None,
    };
    let lost: Vec<_> = (groups(cells, topic).into_iter())
        .filter(|(_, group)| group.iter().all(|played| played.throw.is_some()))
        .filter_map(|(topic, _)| topic)
        .collect();
    match lost.is_empty() {
        true => String::new(),
        false => format!(" That left no test of: {}.", lost.join(", ")),
    }
}

fn thin(cells: &[Played], diagnosis: &Diagnosis) -> Option<String> {
    let mut thin = unaccused(cells, diagnosis);
    let all = thin.len();
    let multiple = |played: &Played| ceiling(*played) / played.promise();
    thin.retain(|played| multiple(played) > CHECKED);
    (!thin.is_empty()).then(|| {
        format!(
            "Rates too low to check: {} of {all} cells, with promises of {}, could show only a gross \
             excess, of {} times the promise.",
            thin.len(),
            range(thin.iter().map(|played| played.promise()), |p| rate(Some(p))),
            range(thin.iter().map(|played| multiple(played).ceil()), number),
        )
    })
}
