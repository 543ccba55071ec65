//! What every report says of the run as a whole.

use std::collections::BTreeMap;

use filterduel_results::{Cell, Results, Verdict};
use indexmap::{IndexMap, IndexSet};

use crate::facts;
use crate::numbers::{count, counted, number};
use crate::ranking::levels::has_lax_promise;
use crate::text::and_list;

pub(crate) fn title(results: &Results) -> String {
    if results.audit.is_some() {
        return crate::audit::title(results);
    }
    if let Some(cell) = results.search.as_ref().and(results.cells.first()) {
        return format!("Search for an attack on {}", cell.filter);
    }
    match results.suite.as_str() {
        "" | "play" => "Results".to_owned(),
        _ if results.threat.is_some() => "Filters ranked by threat".to_owned(),
        _ if !results.attacks.is_empty() => "Attacks ranked by cost".to_owned(),
        suite => format!("The {suite} suite"),
    }
}

/// The size, the rate and the keys, in a sentence.
pub(crate) fn played_at(results: &Results) -> String {
    let keys = match &results.keys {
        Some(keys) => format!("keys from {}", keys.file),
        None => "synthetic keys".to_owned(),
    };
    // A ranking plays some attacks on smaller sets, which its table says.
    let full = filterduel_results::ranking::threats(results)
        .next()
        .map(|(_, n, _)| n);
    let cells = results
        .cells
        .iter()
        .filter(|cell| full.is_none_or(|n| cell.n == n));
    match facts::sizes(cells) {
        Some((n, fpr)) => {
            format!("Played on sets of {n} {keys}, at a false-positive rate of {fpr}.")
        }
        None if results.cells.is_empty() => String::new(),
        None => format!("Played on streams of {keys}."),
    }
}

pub(crate) fn verdicts(results: &Results) -> BTreeMap<Verdict, u64> {
    let mut counts = BTreeMap::new();
    for cell in &results.cells {
        *counts.entry(cell.verdict).or_default() += 1;
    }
    counts
}

/// Such as `12 cells: 2 broken, 10 held.`
pub(crate) fn tally(results: &Results) -> String {
    let words = |(verdict, cells)| format!("{} {}", count(cells), facts::verdict(verdict));
    let counts: Vec<String> = verdicts(results).into_iter().map(words).collect();
    match results.cells.len() {
        0 => "No cells.".to_owned(),
        cells => format!("{}: {}.", counted(cells, "cell"), counts.join(", ")),
    }
}

pub(crate) fn settings(results: &Results) -> String {
    let (seed, alpha) = (results.seed, number(results.alpha));
    if results.alpha > 0.0 {
        format!(
            "Seed {seed}. The chance that any cell is wrongly called broken is at most {alpha}."
        )
    } else {
        format!("Seed {seed}.")
    }
}

/// What a reader must know before trusting the figures.
pub(crate) fn notes(results: &Results) -> Vec<String> {
    let cells =
        |test: fn(&Cell) -> bool| match results.cells.iter().filter(|cell| test(cell)).count() {
            0 => None,
            1 if results.cells.len() == 1 => Some("this cell".to_owned()),
            some => Some(counted(some, "cell")),
        };
    let is_synthetic = |cell: &Cell| {
        cell.details
            .get("keys")
            .is_some_and(|keys| keys == "synthetic")
    };
    // A ranking shows filters and not cells, and explains its own scores.
    let is_plain = results.threat.is_none() && results.attacks.is_empty();
    let synthetic = cells(is_synthetic).map(|cells| {
        let on_synthetic = results.cells.iter().filter(|cell| is_synthetic(cell));
        let filters: IndexSet<&str> = on_synthetic.map(|cell| cell.filter.as_str()).collect();
        if is_plain {
            cells
        } else {
            and_list(&Vec::from_iter(filters))
        }
    });
    let notes = [
        (results.shard).map(|shard| format!("This is shard {shard} alone; merge the shards for the whole run.")),
        (results.keys.as_ref()).map(|keys| format!("Keys from {}: {}.", keys.file, keys.summary.trim_end_matches('.'))),
        synthetic.map(|cells| format!("The keys of {cells} were synthetic; --keys FILE plays on your own.")),
        cells(|cell| !cell.reproducible).map(|cells| format!("In {cells}, the filter has randomness that no seed controls, so a repeat will differ.")),
        cells(|cell| cell.verdict == Verdict::Measured && cell.promise.is_some()).filter(|_| is_plain)
            .map(|cells| format!("In {cells}, the promise is too near 1 to test, so tables score the rate against the one asked for.")),
        cells(has_lax_promise).map(|cells| format!("In {cells}, the filter promises a far higher rate than was asked for. Verdicts go by its own promise; tables, `rank` and --promise go by yours.")),
        cells(|cell| cell.detail("builds_covered").is_some() && cell.verdict == Verdict::Held)
            .filter(|_| results.cells.len() > 1)
            .map(|cells| format!("In {cells}, held speaks for at least 90% of builds, and a rarer bad build is not ruled out.")),
        cells(facts::shows_clustering).filter(|_| is_plain).map(|cells| format!("A monotone break, as in {cells}, shows that false positives cluster. Sound Bloom filters do that too, so alone it is no bug.")),
    ];
    notes.into_iter().flatten().chain(idle(results)).collect()
}

/// One sentence for each cause that kept something from playing.
fn idle(results: &Results) -> Vec<String> {
    let mut by_cause: IndexMap<_, Vec<&str>> = IndexMap::new();
    for idle in &results.idle {
        (by_cause.entry((&idle.kind, &idle.reason)).or_default()).push(&idle.name);
    }
    let sentence = |((kind, reason), names): ((&String, &String), Vec<_>)| {
        format!("No cell for the {kind} {}: {reason}.", names.join(" or "))
    };
    by_cause.into_iter().map(sentence).collect()
}

/// A cell that needs a look, and why.
pub(crate) struct Problem<'a> {
    pub(crate) cell: &'a Cell,
    pub(crate) text: String,
}

/// The cells in error, then the verdicts that the suite did not expect, each under its heading.
pub(crate) fn problems(results: &Results) -> Vec<(&'static str, Vec<Problem<'_>>)> {
    let errors = results
        .cells
        .iter()
        .filter(|cell| cell.verdict == Verdict::Error);
    let errors = errors.map(|cell| Problem {
        cell,
        text: cell.reason.clone(),
    });
    let surprises = results
        .surprises()
        .filter(|(cell, _)| cell.verdict != Verdict::Error);
    let surprises = surprises.map(|(cell, expected)| {
        let expected: Vec<String> = expected.iter().copied().map(facts::verdict).collect();
        let (expected, found) = (expected.join(" or "), facts::verdict(cell.verdict));
        let text = format!("expected {expected}, but {found}: {}", cell.reason);
        Problem { cell, text }
    });
    let mut problems: Vec<(_, Vec<_>)> = vec![
        ("Cells in error", errors.collect()),
        (
            "Verdicts that the suite did not expect",
            surprises.collect(),
        ),
    ];
    problems.retain(|(_, cells)| !cells.is_empty());
    problems
}
