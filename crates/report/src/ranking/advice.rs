//! Why a ranking's entries are as they are, in plain words.

use filterduel_core::Access;
use filterduel_core::vocabulary::{DISTINCT_KEYS, MEMBERS_REFUSED, Witness};
use filterduel_results::ranking::{full_size, threats};
use filterduel_results::reading::{name, partial_shard, shortages, shows, underfills};
use filterduel_results::{Cell, Results, Standing, Verdict};
use indexmap::IndexSet;

use super::threats::{by_filter, is_search};
use crate::facts::{SOUND, attack, loses_members, shows_clustering};
use crate::numbers::{number, rate};
use crate::page::{List, Look, Section};
use crate::text::{and_list, grouped, join};

/// A best score no higher than this is no recommendation.
pub(crate) const LOW: f64 = 50.0;

/// Why the scores are as they are. A shard has no scores, and so no reasons.
pub(crate) fn reasons(results: &Results) -> impl Iterator<Item = Section> {
    let is_whole = partial_shard(results).is_none();
    let lists = [
        ("What the low scores fell to", falls(results, |_| true)),
        ("Why entries are unsettled", doubts(results)),
        ("Not ranked", unranked(results)),
        ("What a score of 100 assumes", results.assumes.clone()),
    ];
    let lists = lists.into_iter().filter(move |_| is_whole);
    lists.map(|(title, items)| Section::new(Look::Topic, title).with(List::of(items)))
}

/// Each cell that `pick` takes from a standing, under the weakest threat that has it.
fn first_met(
    results: &Results,
    pick: impl Fn(&Standing) -> Option<usize>,
) -> impl Iterator<Item = (&str, &Cell)> {
    let mut met = IndexSet::new();
    let in_order = threats(results).flat_map(|(threat, ..)| {
        by_filter(results).filter_map(move |row| row.iter().find(|entry| entry.threat == threat))
    });
    in_order.filter_map(move |entry| {
        let index = pick(entry).filter(|index| met.insert(*index))?;
        Some((entry.threat.as_str(), &results.cells[index]))
    })
}

/// What the chosen entries fell to.
pub(super) fn falls(results: &Results, is_chosen: impl Fn(&Standing) -> bool) -> Vec<String> {
    let broken = first_met(results, |entry| is_chosen(entry).then_some(entry.cell));
    let broken = broken.filter(|(_, cell)| cell.verdict == Verdict::Broken);
    let lines = grouped(broken.map(|(threat, cell)| ((threat, cause(cell), harm(cell)), cell)));
    let line = |((threat, attack, harm), cells): ((_, _, Option<_>), Vec<&Cell>)| {
        let names = and_list(cells.iter().map(|cell| &cell.filter));
        if let Some(harm) = harm {
            return format!("{threat}: {attack} {harm} {names}.");
        }
        let rates = cells.iter().filter_map(|cell| cell.rate);
        let ends = [f64::min, f64::max].map(|end| rate(rates.clone().reduce(end)));
        let rates = join(IndexSet::from(ends), " to ");
        match cells[0].access {
            Access::Honest => format!("{threat}: {attack} found {rates} wrong in {names}."),
            _ => format!("{threat}: {attack} reached {rates} on {names}."),
        }
    };
    lines.into_iter().map(line).collect()
}

/// The parameters of a game say when a member was lost.
fn cause(cell: &Cell) -> String {
    match cell.promise == Some(0.0) {
        true => format!("{} in {}", name(&cell.adversary), cell.game),
        false => attack(cell),
    }
}

/// What a break did, where its rate does not tell.
pub(crate) fn harm(cell: &Cell) -> Option<&'static str> {
    if loses_members(cell) {
        Some("made members read absent in")
    } else if shows(cell, Witness::RefusedInsert) {
        Some("forced a refused insert on a half-empty")
    } else if shows_clustering(cell) && cell.score >= Some(SOUND) {
        Some("showed only that false positives cluster in")
    } else if shows_clustering(cell) {
        Some("got runs of false positives far beyond chance from")
    } else {
        None
    }
}

fn doubts(results: &Results) -> Vec<String> {
    let open = first_met(results, |entry| entry.doubt);
    let lines = grouped(open.map(|(threat, cell)| ((threat, doubt(results, cell)), &cell.filter)));
    let line = |((threat, doubt), names): (_, Vec<_>)| {
        format!("{threat}, for {}: {doubt}.", and_list(&names))
    };
    lines.into_iter().map(line).collect()
}

pub(crate) fn doubt(results: &Results, cell: &Cell) -> String {
    let (adversary, reason) = (name(&cell.adversary), cell.reason.trim_end_matches('.'));
    let (attack, n) = (attack(cell), number(cell.n as f64));
    let is_underfilled =
        (results.baseline(&cell.filter)).is_some_and(|full| underfills(cell, full));
    let is_full_size = full_size(results).is_some() && results.baseline(&cell.filter) == Some(cell);
    match cell.verdict {
        Verdict::Error => format!("{adversary} ended in error: {reason}"),
        Verdict::NotApplicable => format!("{adversary} was not played: {reason}"),
        Verdict::Measured => format!("{attack} tests nothing, since {reason}"),
        _ if let Some(refused) = MEMBERS_REFUSED.get(&cell.details) => {
            let refused = number(refused);
            format!("a mean build refused {refused} of the {n} members")
        }
        _ if let Some(lack) = shortages(cell).map(|lack| lack.trim_end_matches('.')) => {
            format!("{adversary} was stopped short, since {lack}")
        }
        Verdict::Inconclusive if is_full_size => format!(
            "{} builds at the full size gave a rate of {}, which they could neither break nor bear out",
            cell.trials,
            rate(cell.rate)
        ),
        _ if is_underfilled => {
            format!("the filter keeps its size, so a set of {n} leaves it nearly empty")
        }
        Verdict::Inconclusive if DISTINCT_KEYS.get(&cell.details).is_some() => {
            format!("{attack} had too few distinct keys to decide")
        }
        _ if cell.max_trials.is_none() => format!("{attack} needs more `--trials`"),
        _ => format!(
            "{attack} was played too thinly; raise `--queries`, or `--max-trials` and `--max-work`"
        ),
    }
}

pub(super) fn unranked(results: &Results) -> Vec<String> {
    let ranked = results.ranking.iter().map(|entry| &entry.filter);
    let ranked = ranked.chain(results.stream_ranking.iter().map(|entry| &entry.filter));
    let mut known: IndexSet<&String> = ranked.collect();
    let groups = results.groups.iter().filter(|group| !is_search(group));
    let cells = groups.flat_map(|group| &group.cells);
    (cells.map(|index| &results.cells[*index]))
        .filter(|cell| !cell.is_skipped() && known.insert(&cell.filter))
        .map(|cell| format!("{}: {}.", cell.filter, cell.reason.trim_end_matches('.')))
        .collect()
}
