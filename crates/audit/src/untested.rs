//! What an audit did not test, or tested too thinly for its silence to mean anything.

use std::thread::available_parallelism;

use filterduel_challenger::Misfit;
use filterduel_core::{Ability, Facts};
use filterduel_report::{counted, number};
use filterduel_results::Verdict;

use crate::Cause;
use crate::checks::CHECKS;
use crate::diagnosis::Diagnosis;
use crate::played::Played;
use crate::probe::Role;
use crate::summary::{CHECKED, unaccused};
use crate::words::{distinct, groups, percent, range, sizes};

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
    lines.extend(diagnosis.flat_rate.map(flat_rate));
    lines.extend(suspicions(diagnosis));
    if cells.iter().any(|played| played.cell.trials > 0) {
        let lacking = OPERATIONS.iter().filter(|it| !facts.can(**it));
        let lacking = Vec::from_iter(lacking.map(ToString::to_string)).join(", ");
        if !lacking.is_empty() {
            lines.push(format!("Operations that were not offered: {lacking}."));
        }
        lines.push(largest(cells));
    }
    lines.extend(strains(cells, facts));
    lines.extend(unplayed(cells, facts));
    lines.extend(CHECKS.iter().filter_map(|check| (check.untested)(cells)));
    lines.extend(undecided_studies(cells, diagnosis));
    lines.extend(thin(cells, diagnosis));
    lines
}

/// The strains that were not offered, and those of which no cell could be played.
fn strains(cells: &[Played], facts: &Facts) -> Vec<String> {
    let lacking = |played: &Played| played.probe.needs.filter(|ability| !facts.can(*ability));
    let mut lines = Vec::new();
    for (ability, group) in groups(cells, lacking) {
        let topics = distinct(group.iter().filter_map(|played| played.probe.topic));
        let topics = match ability {
            Ability::RawState => "A damaged state".to_owned(),
            _ => topics.join(", or ").replace("or A", "or a"),
        };
        lines.push(format!("{topics}: it does not declare `{ability}`."));
    }
    let is_offered = |p: &Played| matches!(p.probe.role, Role::Strain(_)) && lacking(p).is_none();
    for (topic, group) in groups(cells, |p| p.probe.topic.filter(|_| is_offered(p))) {
        let is_unplayed = |played: &&Played| played.cell.verdict == Verdict::NotApplicable;
        if let Some(last) = group.last().filter(|_| group.iter().all(is_unplayed)) {
            lines.push(format!(
                "{topic}: {}.",
                last.cell.reason.trim_end_matches('.')
            ));
        }
    }
    let has_raced = |p: &Played| p.probe.needs == Some(Ability::Threads) && p.is_flawless();
    if cells.iter().any(has_raced) && available_parallelism().is_ok_and(|cores| cores.get() == 1) {
        lines.push("Threads that truly run at once: this machine has one core.".to_owned());
    }
    lines
}

/// Under a fixed hash, nothing that they could find would matter.
fn undecided_studies(cells: &[Played], diagnosis: &Diagnosis) -> Vec<String> {
    let is_moot = |cause| diagnosis.has(cause) || diagnosis.has(Cause::FixedHashing);
    let open = cells
        .iter()
        .filter(|p| p.probe.is_study() && !p.probe.excess.is_some_and(is_moot));
    let line = |played: &Played| {
        let doubt = played.doubt()?;
        Some(format!(
            "{}: {}.",
            played.probe.topic?,
            doubt.trim_end_matches('.')
        ))
    };
    open.filter_map(line).collect()
}

fn flat_rate((flat, high): (f64, f64)) -> String {
    let rate = match flat > 0.0 {
        true => format!("about {}", percent(flat)),
        false => format!("under {}", percent(high)),
    };
    format!(
        "Any promised rate: it gives {rate} whatever rate is asked for, so it seems to take none. \
         If so, declare its own `rate`. If it does take one, it ignores it, and that is a bug."
    )
}

fn suspicions(diagnosis: &Diagnosis) -> Option<String> {
    let mut suspects = Vec::from_iter(diagnosis.suspects.iter().map(|it| it.played));
    let excess = |played: &Played| played.rate() / played.promise();
    suspects.sort_by(|a, b| excess(b).total_cmp(&excess(a)));
    let named = suspects.iter().take(MOST_SUSPECTS_NAMED).map(|played| {
        format!(
            "{} in {} at capacity {} and promise {}",
            counted(played.positives() as usize, "positive"),
            counted(played.lookups() as usize, "lookup"),
            number(played.cell.n as f64),
            percent(played.promise()),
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
        let played = cells.iter().filter(|p| p.cell.trials > 0 && counts(p));
        played.map(|played| played.cell.n).max().unwrap_or(0)
    };
    let full = most(Played::is_plain);
    let any = most(|played| !matches!(played.probe.role, Role::Rival(..) | Role::Strain(_)));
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
        let lacks = matches!(played.misfit, Some(Misfit::Game(it)) if OPERATIONS.contains(&it));
        let overfills = played.probe.loss == Some(Cause::OverfillLosesMembers);
        let is_strain = matches!(played.probe.role, Role::Strain(_));
        let is_never_full = overfills && facts.can(Ability::Grow);
        played.cell.verdict == Verdict::NotApplicable && !is_never_full && !lacks && !is_strain
    };
    // The same complaint names each size in its own figures.
    let is_figure = |c: char| !c.is_alphabetic() || c == 'e';
    let refused = groups(cells, |p| {
        is_news(p).then(|| p.cell.reason.replace(is_figure, ""))
    });
    let line = |group: Vec<&Played>| {
        let (cells, reason) = (counted(group.len(), "cell"), &group[0].cell.reason);
        format!(
            "{cells}, at {}: {}.",
            sizes(&group),
            reason.trim_end_matches('.')
        )
    };
    refused
        .into_values()
        .map(line)
        .chain(thrown(cells))
        .collect()
}

/// The cells that a throw cut short, and the topics that this left without a single cell.
fn thrown(cells: &[Played]) -> Option<String> {
    let mut thrown = Vec::from_iter(cells);
    thrown.retain(|played| played.throw.is_some());
    let (count, sizes) = (counted(thrown.len(), "cell"), sizes(&thrown));
    let mut line = format!("What a throw cut short: {count}, at {sizes}.");
    let mut lost = groups(cells, |played| played.probe.topic);
    lost.retain(|_, group| group.iter().all(|played| played.throw.is_some()));
    if !lost.is_empty() {
        let topics = Vec::from_iter(lost.into_keys()).join(", ").to_lowercase();
        line += &format!(" That left no test of: {topics}.");
    }
    (!thrown.is_empty()).then_some(line)
}

fn thin(cells: &[Played], diagnosis: &Diagnosis) -> Option<String> {
    let mut thin = unaccused(cells, diagnosis);
    let all = thin.len();
    let multiple = |played: &Played| played.ceiling() / played.promise();
    thin.retain(|played| multiple(played) > CHECKED);
    (!thin.is_empty()).then(|| {
        format!(
            "Rates too low to check: {} of {all} cells, with promises of {}, could show only a gross \
             excess, of {} times the promise.",
            thin.len(),
            range(thin.iter().map(|played| played.promise()), percent),
            range(thin.iter().map(|played| multiple(played).ceil()), number),
        )
    })
}
