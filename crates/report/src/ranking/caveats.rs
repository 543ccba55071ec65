//! The few lines under a terminal's table. All else is in the page, or behind `--explain`.

use filterduel_results::ranking::{full_size, threats};
use filterduel_results::reading::partial_shard;
use filterduel_results::{Cell, Results, Standing};

use super::advice::{doubt, falls, unranked};
use super::threats::partly_played;
use crate::page::{Block, List, Section};
use crate::parts::about;
use crate::text::{few_of, grouped};

const MARKS: &str = "100: no attack was shown to work. 0: one won outright. ?: unsettled, so it may \
    be lower. A dash: it lacks the operation, so no column tries that.";
const MORE: &str = "A 100 assumes that the capacity is kept and the key stays secret. `--explain \
    FILTER` tells what else, and the attack behind each entry.";

pub(crate) fn section(results: &Results, threat: &str) -> Block {
    let has_table = !results.ranking.is_empty();
    let mut lines = Vec::from_iter(has_table.then(|| MARKS.to_owned()));
    if partial_shard(results).is_none() {
        lines.extend(
            full_size(results)
                .into_iter()
                .flat_map(|group| group.assumes.clone()),
        );
        lines.extend(behind_the_honest_rate(results));
        lines.extend(partly_played(results, |entry| entry.threat == threat));
        lines.extend(unsettled(results, threat));
        lines.extend(
            unranked(results)
                .iter()
                .map(|line| format!("Not ranked: {line}")),
        );
    }
    lines.extend(about::keys(results));
    lines.extend(about::idle(results));
    lines.extend(has_table.then(|| MORE.to_owned()));
    let section = Section::default().with(List::of(lines));
    Block::Shallow(Box::new(
        section.with_all(about::problem_lists(results)).into(),
    ))
}

/// Explains the entries without an attacker that are far worse than the honest rate beside them.
fn behind_the_honest_rate(results: &Results) -> Vec<String> {
    let first = threats(results).next().map(|(threat, ..)| threat);
    let is_unexplained = |entry: &Standing| {
        let rate_says_so = |cell: &Cell| cell.score < Some(100.0);
        Some(&*entry.threat) == first && !results.baseline(&entry.filter).is_none_or(rate_says_so)
    };
    let mut lines = falls(results, is_unexplained);
    let own_items = " The honest rate is that of unstructured items alone.";
    lines
        .last_mut()
        .into_iter()
        .for_each(|line| *line += own_items);
    lines
}

/// Why the highest unsettled entry against the chosen threat is so.
fn unsettled(results: &Results, threat: &str) -> Option<String> {
    let column = results
        .ranking
        .iter()
        .filter(|entry| entry.threat == threat);
    let doubts = column
        .filter_map(|entry| Some((doubt(results, &results.cells[entry.doubt?]), &*entry.filter)));
    let (cause, filters) = grouped(doubts).into_iter().next()?;
    Some(format!(
        "{threat}, for {}: {cause}.",
        few_of(filters.into_iter())
    ))
}
