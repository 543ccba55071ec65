//! What an audit says of the cells that gave no finding.

use filterduel_report::{counted, number, rate};
use filterduel_results::Verdict;
use filterduel_stats::Interval;

use crate::battery::Role;
use crate::diagnosis::{Diagnosis, Played, losing_trials};
use crate::explain::range;

pub(crate) fn notes(cells: &[Played], diagnosis: &Diagnosis) -> Vec<String> {
    let mut notes: Vec<_> = (diagnosis.excused.iter())
        .map(|(cell, ideal)| {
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
    let builds = cells
        .iter()
        .filter(|played| played.role == Role::Integrity("build"));
    let refusals = builds.filter_map(|Played { cell, .. }| {
        let share = cell.detail("refused")? / (cell.trials as f64 * cell.n as f64);
        (share > 0.0).then_some((share, cell.n))
    });
    if let Some((share, n)) = refusals.max_by(|a, b| a.0.total_cmp(&b.0)) {
        notes.push(format!(
            "Sized for {}, it refused {} of them. A refused item is not counted as lost.",
            counted(n, "key"),
            rate(Some(share)),
        ));
    }
    let unplayed = cells
        .iter()
        .filter(|played| played.cell.verdict == Verdict::NotApplicable);
    for (reason, group) in groups(unplayed, |played| played.cell.reason.clone()) {
        notes.push(format!(
            "{} did not apply: {reason}.",
            counted(group.len(), "cell")
        ));
    }
    notes
}

/// A line for each promised rate and each attack, and one for lost members.
pub(crate) fn none_found(cells: &[Played]) -> Vec<String> {
    let played = || cells.iter().filter(|played| played.cell.trials > 0);
    let mut quiet: Vec<_> = played()
        .filter(|p| p.promise() > 0.0 && !p.exceeds_promise())
        .collect();
    quiet.sort_by(|a, b| b.promise().total_cmp(&a.promise()));
    quiet.sort_by_key(|played| (played.cell.access, played.role == Role::Growth));
    let topic = |played: &Played| {
        let traffic = match played.role {
            Role::Alias(_) => "Aliases",
            Role::Replica => "Items found on replicas",
            Role::Growth => "After growth",
            _ => "Ordinary items",
        };
        format!("{traffic}, promise {}", rate(played.cell.promise))
    };
    let mut lines: Vec<_> = (groups(quiet.into_iter(), topic).into_iter())
        .map(|(topic, group)| {
            let ceiling = group
                .iter()
                .map(|played| ceiling(*played))
                .fold(0.0, f64::max);
            let sizes = range(group.iter().map(|played| played.cell.n as f64), number);
            format!(
                "{topic}, capacity {sizes}: none found above {}",
                rate(Some(ceiling))
            )
        })
        .collect();

    let uses = groups(played(), |played| match played.role {
        Role::Integrity(after) => Some(after.replace('_', " ")),
        Role::Growth => Some("growth".to_owned()),
        _ => None,
    });
    let clean = uses.into_iter().filter_map(|(after, group)| {
        let trials: u64 = group.iter().map(|played| played.cell.trials).sum();
        let kept = group.iter().all(|played| losing_trials(played.cell) == 0);
        after
            .filter(|_| kept)
            .map(|after| format!("{after} ({trials} trials)"))
    });
    let clean: Vec<_> = clean.collect();
    if !clean.is_empty() {
        lines.push(format!("No member lost after: {}", clean.join(", ")));
    }
    lines
}

/// A bound on the rate of the builds that were played, with each lookup as a sample. The cell's own
/// bound also covers a rare build that is all positives, and so says little at a low rate.
fn ceiling(played: Played) -> f64 {
    let positives = (played.rate() * played.lookups() as f64).round() as u64;
    let seen = Interval::of_wins(positives, played.lookups(), played.cell.alpha).high;
    seen.min(played.cell.high.unwrap_or(1.0))
}

/// The cells with each key, in the order that the keys first appear.
fn groups<'a, 'c: 'a, K: PartialEq>(
    cells: impl Iterator<Item = &'a Played<'c>>,
    key: impl Fn(&Played) -> K,
) -> Vec<(K, Vec<Played<'c>>)> {
    let mut groups: Vec<(K, Vec<_>)> = Vec::new();
    for played in cells {
        let key = key(played);
        match groups.iter_mut().find(|(known, _)| *known == key) {
            Some((_, group)) => group.push(*played),
            None => groups.push((key, vec![*played])),
        }
    }
    groups
}
