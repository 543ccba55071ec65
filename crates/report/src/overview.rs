//! What every report says of the run as a whole.

use std::collections::BTreeMap;

use filterduel_results::{Cell, Results, Verdict};

use crate::facts;
use crate::numbers::{count, counted, number};

pub(crate) const SCORES: &str = "A score is the share of the promised bits that survive the worst \
    attack at that access level or a weaker one: a 1% filter driven to 10% scores 50. In brackets \
    is the score at the top of the rate's interval, so a wide gap means thin evidence. A score speaks only of \
    the adversaries that played.";
pub(crate) const UNPLAYED: &str =
    "* No adversary of this level played the filter, so the score is that of a weaker level.";

pub(crate) fn title(results: &Results) -> String {
    match results.suite.as_str() {
        "" | "play" => "Results".to_owned(),
        suite => format!("The {suite} suite"),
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
    let synthetic = cells(|cell| {
        cell.details
            .get("keys")
            .is_some_and(|keys| keys == "synthetic")
    });
    let notes = [
        (results.shard).map(|shard| format!("This is shard {shard} alone; merge the shards for the whole run.")),
        (results.keys.as_ref()).map(|keys| format!("Keys from {}: {}.", keys.file, keys.summary.trim_end_matches('.'))),
        synthetic.map(|cells| format!("The keys of {cells} were synthetic; --keys FILE plays on your own.")),
        cells(|cell| !cell.reproducible).map(|cells| format!("In {cells}, the filter has randomness that no seed controls, so a repeat will differ.")),
        cells(|cell| cell.verdict == Verdict::Measured && cell.promise.is_some())
            .map(|cells| format!("In {cells}, the promise is too near 1 to test, so no score counts the rate, however high.")),
        cells(facts::shows_clustering).map(|cells| format!("A monotone break, as in {cells}, shows that false positives cluster. Sound Bloom filters do that too, so alone it is no bug.")),
    ];
    notes.into_iter().flatten().collect()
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
