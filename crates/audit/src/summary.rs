//! What an audit says of the cells that gave no finding.

use filterduel_core::vocabulary::{REFUSED, RULED_OUT, SEEN};
use filterduel_report::{counted, number, rate};
use filterduel_results::Verdict;
use indexmap::IndexMap;

use crate::Cause;
use crate::checks::CHECKS;
use crate::diagnosis::Diagnosis;
use crate::played::Played;
use crate::probe::{Role, Round};
use crate::words::{distinct, groups, percent, range, sizes};

/// A rate counts as checked where more than this many times the promise was ruled out.
pub(crate) const CHECKED: f64 = 3.0;
/// One kind of spelling in seven gives more than this, and a promise that is merely missed less.
const NO_MERE_EXCESS: f64 = 0.1;

pub(crate) fn notes(cells: &[Played], diagnosis: &Diagnosis) -> Vec<String> {
    let mut notes: Vec<_> = (diagnosis.excused.iter())
        .map(|(Played { cell, .. }, ideal)| {
            format!(
                "At capacity {} and rate {}, `{}` saw {}. An ideal Bloom filter of textbook size \
                 gives up to {} there, and this was not shown to be worse.",
                cell.n,
                rate(cell.promise),
                cell.adversary,
                rate(cell.rate),
                percent(*ideal),
            )
        })
        .collect();
    let noted = cells
        .iter()
        .filter(|it| it.exceeds_promise() && it.rate() > NO_MERE_EXCESS);
    notes.extend(noted.filter_map(|played| Some(played.probe.note?.to_owned())));
    let builds = (cells.iter()).filter(|p| p.probe.only_builds || p.probe.role == Role::Survey);
    let refusals = builds.filter_map(|Played { cell, .. }| {
        let share = REFUSED.get(&cell.details)? as f64 / (cell.trials as f64 * cell.n as f64);
        (share > 0.0 && !diagnosis.has(Cause::InsertRefused)).then_some((share, cell.n))
    });
    if let Some((share, n)) = refusals.max_by(|a, b| a.0.total_cmp(&b.0)) {
        notes.push(format!(
            "Sized for {}, it refused {} of them. A refused item is not counted as lost.",
            counted(n, "key"),
            percent(share),
        ));
    }
    notes
}

/// A line for each thing that was looked for closely enough, and not found.
pub(crate) fn none_found(cells: &[Played], diagnosis: &Diagnosis) -> Vec<String> {
    let mut lines = honest_rates(cells, diagnosis);
    let is_attack = |played: &Played| matches!(played.probe.role, Role::Attack | Role::Search);
    for (attacks, group) in groups(cells, |p| p.probe.sound.as_ref().filter(|_| is_attack(p))) {
        let failed = (group.iter()).filter(|p| p.lookups() > 0 && !p.exceeds_promise());
        if let failed @ 1.. = failed.count() {
            lines.push(format!("{failed} of {} {attacks} got nowhere", group.len()));
        }
    }
    lines.extend(CHECKS.iter().filter_map(|check| (check.ruled_out)(cells)));
    lines.extend(cells.iter().filter_map(fruitless_study));
    lines.extend(flawless(cells, diagnosis));
    lines.extend(sparse(cells));
    lines.extend(borne_strains(cells));
    lines
}

fn borne_strains(cells: &[Played]) -> impl Iterator<Item = String> {
    let is_judged = |played: &Played| {
        matches!(played.probe.role, Role::Strain(_))
            && played.probe.round != Round::Steps
            && played.cell.trials > 0
    };
    let topics = groups(cells, |played| {
        played.probe.topic.filter(|_| is_judged(played))
    });
    let borne = topics
        .into_iter()
        .filter(|(_, group)| group.iter().all(|p| p.is_flawless()));
    borne.map(|(topic, group)| {
        let words = distinct(
            group
                .iter()
                .filter_map(|played| SEEN.get(&played.cell.details)),
        );
        match group.len() {
            1 => format!("{topic}: {}", words.join("; ")),
            sizes => format!("{topic}, at {sizes} sizes: {}", words.join("; ")),
        }
    })
}

fn fruitless_study(played: &Played) -> Option<String> {
    let is_clean =
        played.probe.is_study() && played.cause_of_excess().is_none() && played.doubt().is_none();
    let finding = RULED_OUT.get(&played.cell.details).filter(|_| is_clean)?;
    Some(format!("{}: {finding}", played.probe.topic?))
}

fn honest_rates(cells: &[Played], diagnosis: &Diagnosis) -> Vec<String> {
    let decade = |played: &Played| played.promise().log10().floor() as i32;
    let mut checked = unaccused(cells, diagnosis);
    checked.retain(|played| played.ceiling() <= CHECKED * played.promise());
    checked.sort_by_key(|played| (!played.is_plain(), -decade(played)));
    let by_topic = groups(checked, |played| match played.is_plain() {
        true => Some(("Random items", decade(played))),
        false => Some((played.probe.sound.as_deref()?, 0)),
    });
    let line = |((topic, _), group): (_, Vec<&Played>)| {
        let multiples = group.iter().map(|p| p.ceiling() / p.promise());
        format!(
            "{topic}, promise {}, {} at capacity {}: none found above {} times the promise",
            range(group.iter().map(|played| played.promise()), percent),
            counted(group.len(), "cell"),
            range(group.iter().map(|played| played.cell.n as f64), number),
            number((10.0 * multiples.fold(1.0, f64::max)).ceil() / 10.0),
        )
    };
    by_topic.into_iter().map(line).collect()
}

/// The uses that any one wrong answer fails, where none did.
fn flawless(cells: &[Played], diagnosis: &Diagnosis) -> Vec<String> {
    let counts =
        |p: &Played| p.cell.verdict != Verdict::NotApplicable && p.probe.role != Role::Sparse;
    // A loss that other cells showed at other sizes would make a clean line mislead.
    let is_refuted = |played: &Played| played.probe.loss.is_some_and(|loss| diagnosis.has(loss));
    let mut lines = IndexMap::<_, Vec<_>>::new();
    for ((heading, name), group) in groups(cells, |p| p.probe.flawless.filter(|_| counts(p))) {
        if group.iter().all(|p| p.is_flawless() && !is_refuted(p)) {
            let trials: u64 = group.iter().map(|played| played.cell.trials).sum();
            let entry = format!("{} ({trials} trials)", name.replace('_', " "));
            lines.entry(heading).or_default().push(entry);
        }
    }
    let line = |(heading, uses): (_, Vec<_>)| format!("{heading}: {}", uses.join(", "));
    lines.into_iter().map(line).collect()
}

fn sparse(cells: &[Played]) -> Option<String> {
    let mut sparse = Vec::from_iter(cells);
    sparse.retain(|p| p.probe.role == Role::Sparse && p.cell.verdict != Verdict::NotApplicable);
    let all = sparse.len();
    sparse.retain(|played| played.is_flawless());
    let (sound, sizes) = (sparse.len(), sizes(&sparse));
    let line = "Each operation once, on a few items";
    (sound > 0).then(|| format!("{line}: sound at {sound} of {all} sizes, {sizes}"))
}

/// The cells on the rate of honest traffic that neither show a fault nor hint at one.
pub(crate) fn unaccused<'a>(cells: &'a [Played], diagnosis: &Diagnosis) -> Vec<&'a Played> {
    let hints = diagnosis.suspects.iter().map(|suspect| &suspect.played);
    let accused = diagnosis.excessive.values().flatten().chain(hints);
    let accused = Vec::from_iter(accused.map(|played| played.index));
    let mut quiet = Vec::from_iter(cells);
    quiet.retain(|p| p.is_plain() || matches!(p.probe.role, Role::Traffic | Role::Growth));
    quiet.retain(|p| p.lookups() > 0 && !p.exceeds_promise() && !accused.contains(&p.index));
    quiet
}
