//! What an audit says of the cells that gave no finding.

use filterduel_report::{counted, number, rate};
use filterduel_results::Verdict;
use filterduel_stats::Interval;

use crate::Cause;
use crate::battery::Role;
use crate::battery::second::EMPTY_BUILD;
use crate::diagnosis::{Diagnosis, Played};
use crate::explain::{distinct, range, sizes};

/// A rate counts as checked where more than this many times the promise was ruled out.
pub(crate) const CHECKED: f64 = 3.0;
const CEILING_ALPHA: f64 = 0.002;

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
                rate(Some(*ideal)),
            )
        })
        .collect();
    let builds =
        (cells.iter()).filter(|p| matches!(p.role, Role::Integrity("build") | Role::Survey));
    let refusals = builds.filter_map(|Played { cell, .. }| {
        let share = cell.detail("refused")? / (cell.trials as f64 * cell.n as f64);
        (share > 0.0 && !diagnosis.has(Cause::InsertRefused)).then_some((share, cell.n))
    });
    if let Some((share, n)) = refusals.max_by(|a, b| a.0.total_cmp(&b.0)) {
        notes.push(format!(
            "Sized for {}, it refused {} of them. A refused item is not counted as lost.",
            counted(n, "key"),
            rate(Some(share)),
        ));
    }
    notes
}

/// A line for each thing that was looked for closely enough, and not found.
pub(crate) fn none_found(cells: &[Played], diagnosis: &Diagnosis) -> Vec<String> {
    let mut checked = unaccused(cells, diagnosis);
    checked.retain(|played| {
        ceiling(*played) <= CHECKED * played.promise() && played.role != Role::After(EMPTY_BUILD)
    });
    checked.sort_by_key(|played| (!played.is_plain(), -played.promise().log10().floor() as i32));
    let topic = |played: &Played| match played.role {
        Role::Growth => ("After growth".to_owned(), 0),
        Role::After(route) => (format!("After {route}"), 0),
        Role::Pattern => ("Structured items".to_owned(), 0),
        _ => (
            "Random items".to_owned(),
            played.promise().log10().floor() as i32,
        ),
    };
    let mut lines: Vec<_> = (groups(&checked, topic).into_iter())
        .map(|((topic, _), group)| {
            let multiples = group
                .iter()
                .map(|played| ceiling(*played) / played.promise());
            format!(
                "{topic}, promise {}, {} at capacity {}: none found above {} times the promise",
                range(group.iter().map(|played| played.promise()), |p| rate(Some(
                    p
                ))),
                counted(group.len(), "cell"),
                range(group.iter().map(|played| played.cell.n as f64), number),
                number((10.0 * multiples.fold(1.0, f64::max)).ceil() / 10.0),
            )
        })
        .collect();

    let attack = |played: &Played| match played.role {
        Role::Alias(_) => Some("known kinds of alias"),
        Role::Seedless(_) => Some("collisions that hold under every seed"),
        Role::Search(_) => Some("searches for other aliases"),
        _ => None,
    };
    for (attack, group) in groups(cells, attack) {
        let failed = group
            .iter()
            .filter(|p| p.lookups() > 0 && !p.exceeds_promise())
            .count();
        let attack = attack.filter(|_| failed > 0);
        lines.extend(
            attack.map(|attack| format!("{failed} of {} {attack} got nowhere", group.len())),
        );
    }
    let replica = cells.iter().find(|p| {
        p.role == Role::Replica && p.lookups() > 0 && !p.exceeds_promise() && !p.is_blind(cells)
    });
    lines.extend(replica.map(|played| {
        format!(
            "Items found on replicas: none found above {}",
            rate(Some(ceiling(*played)))
        )
    }));
    lines.extend(exact_checks(cells, diagnosis));
    lines
}

/// The checks that any one wrong answer fails, where none did.
fn exact_checks(cells: &[Played], diagnosis: &Diagnosis) -> Vec<String> {
    let mut played = cells.to_vec();
    played.retain(|played| played.cell.verdict != Verdict::NotApplicable);
    let uses = groups(&played, |played| match played.role {
        Role::Integrity(after) => Some(("No member lost after", after)),
        Role::Growth => Some(("No member lost after", "growth")),
        Role::Script("all") => Some(("Agreed with an exact set in", "random sequences")),
        // A filter may have refused or ignored a capacity of 0, so silence there says nothing.
        Role::Script("once" | "zero_capacity") => None,
        Role::Script(mix) => Some(("Agreed with an exact set in", mix)),
        _ => None,
    });
    let is_clean = |played: &Played| match played.role {
        Role::Growth => played.cell.trials > 0 && crate::diagnosis::losing_trials(played.cell) == 0,
        _ => played.cell.trials > 0 && played.cell.verdict != Verdict::Broken,
    };
    // A loss that other cells showed at other sizes would make a clean line mislead.
    let is_refuted = |name: &str| match name {
        "build" | "inserts" => diagnosis.has(Cause::InsertLosesMembers),
        "reload" => diagnosis.has(Cause::ReloadLosesMembers),
        "removals" | "remove" => diagnosis.has(Cause::RemovalLosesMembers),
        _ => false,
    };
    let clean: Vec<_> = (uses.into_iter())
        .filter_map(|(key, group)| {
            let (heading, name) =
                key.filter(|(_, name)| group.iter().all(is_clean) && !is_refuted(name))?;
            let trials: u64 = group.iter().map(|played| played.cell.trials).sum();
            Some((
                heading,
                format!("{} ({trials} trials)", name.replace('_', " ")),
            ))
        })
        .collect();
    let mut lines: Vec<_> = (distinct(clean.iter().map(|(heading, _)| *heading)).into_iter())
        .map(|heading| {
            let names = clean
                .iter()
                .filter(|(own, _)| *own == heading)
                .map(|(_, name)| name.as_str());
            format!("{heading}: {}", names.collect::<Vec<_>>().join(", "))
        })
        .collect();

    played.retain(|played| played.role == Role::Script("once"));
    let all = played.len();
    played.retain(is_clean);
    if !played.is_empty() {
        let (clean, sizes) = (played.len(), sizes(&played));
        lines.push(format!(
            "Each operation once, on a few items: sound at {clean} of {all} sizes, {sizes}"
        ));
    }
    lines
}

/// The cells on the rate of honest traffic that neither show a fault nor hint at one.
pub(crate) fn unaccused<'a>(cells: &[Played<'a>], diagnosis: &Diagnosis) -> Vec<Played<'a>> {
    let hints = diagnosis.suspects.iter().map(|suspect| &suspect.played);
    let accused: Vec<_> = diagnosis
        .excessive
        .values()
        .flatten()
        .chain(hints)
        .map(|p| p.index)
        .collect();
    let is_honest = |p: &Played| {
        p.is_plain() || matches!(p.role, Role::Pattern | Role::Growth | Role::After(_))
    };
    let is_quiet =
        |p: &Played| p.lookups() > 0 && !p.exceeds_promise() && !accused.contains(&p.index);
    cells
        .iter()
        .copied()
        .filter(|p| is_honest(p) && is_quiet(p))
        .collect()
}

/// A bound on the rate of the builds that were played, with each lookup as a sample. The cell's own
/// bound also covers a rare build that is all positives, and so says little at a low rate.
pub(crate) fn ceiling(played: Played) -> f64 {
    let seen = Interval::of_wins(played.positives(), played.lookups(), CEILING_ALPHA).high;
    seen.min(played.cell.high.unwrap_or(1.0))
}

/// The cells with each key, in the order that the keys first appear.
pub(crate) fn groups<'a, K: PartialEq>(
    cells: &[Played<'a>],
    key: impl Fn(&Played<'a>) -> K,
) -> Vec<(K, Vec<Played<'a>>)> {
    let group = |own: K| {
        let members = cells
            .iter()
            .filter(|played| key(played) == own)
            .copied()
            .collect();
        (own, members)
    };
    distinct(cells.iter().map(&key))
        .into_iter()
        .map(group)
        .collect()
}
