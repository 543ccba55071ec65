//! What a report says of the run as a whole: around its answer, and at its end.

use filterduel_core::vocabulary::{BUILDS_COVERED, KEYS, Source};
use filterduel_results::ranking::threats;
use filterduel_results::reading::{has_lax_promise, partial_shard};
use filterduel_results::{Cell, Results, Verdict};
use indexmap::IndexSet;

use super::{cards, glossary};
use crate::facts;
use crate::numbers::{count, counted, number};
use crate::page::{Block, Depth, Item, Limit, List, Look, OPEN_ROWS, Section, note, paragraph};
use crate::text::{and_list, grouped, join};

const SCALE: &str = "100 means that no attack was shown to work, and 0 that one won outright.";
const NO_SCORE: &str = "No filter has a score: these cells only measure, or were not played.";
pub(crate) const ERRORS: &str = "Cells in error";
const SURPRISES: &str = "Verdicts that the suite did not expect";
const PROBLEMS: Limit = Limit::new(20, "cell", Depth::Tables);

/// What the rows of a page's tables stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rows {
    Cells,
    /// Filters or attacks, in tables that explain their own scores.
    Players,
}

/// The section that a page opens on.
pub(crate) fn answer() -> Section {
    Section::chapter("answer", "")
}

/// The lead, what it was played on, and what makes it less than it seems.
pub(crate) fn conclusion(results: &Results, lead: &str) -> Section {
    opening(results, lead, "")
}

/// The same above a ranking, which has this lead if there is one.
pub(crate) fn on_scores(results: &Results, lead: Option<String>) -> Section {
    let is_bare = results.scores.is_empty() && results.stream_ranking.is_empty();
    match lead {
        Some(lead) => opening(results, &lead, SCALE),
        None => conclusion(results, if is_bare { NO_SCORE } else { "" }),
    }
}

fn opening(results: &Results, lead: &str, scale: &str) -> Section {
    let played = format!("{} {scale}", played_at(results));
    let lead = shard_warning(results).unwrap_or_else(|| lead.to_owned());
    let problems = problems(results).map(|(title, items)| format!("{title}: {}", items.len()));
    let warning = |text: String| Block::Warning(text.into(), "about");
    // A summary is short enough to show its end, which has the same warnings.
    Section::new(Look::Conclusion, "")
        .with(Block::Lead(lead.into()))
        .deep(Depth::Tables, paragraph(played))
        .deep_all(Depth::Tables, problems.map(warning))
}

/// What stands in place of a conclusion, which no part of a run can give.
pub(crate) fn shard_warning(results: &Results) -> Option<String> {
    partial_shard(results).map(|shard| {
        format!("This is shard {shard} alone, and any other may hold a break. Merge the shards for the answer.")
    })
}

/// The size, the rate and the keys, in a sentence.
fn played_at(results: &Results) -> String {
    let keys = match &results.keys {
        Some(keys) => format!("keys from {}", keys.file),
        None => "synthetic keys".to_owned(),
    };
    // A ranking plays some attacks on smaller sets, which its table says.
    let full = threats(results).next().map(|(_, n, _)| n);
    let cells = (results.cells.iter()).filter(|cell| full.is_none_or(|n| cell.n == n));
    match facts::sizes(cells) {
        Some((n, fpr)) => {
            format!("Played on sets of {n} {keys}, at a false-positive rate of {fpr}.")
        }
        None if results.cells.is_empty() => String::new(),
        None => format!("Played on streams of {keys}."),
    }
}

pub(crate) fn section(results: &Results, rows: Rows) -> Section {
    // The card of a single cell has its verdict already, and any error.
    let is_told = results.cells.len() == 1 && results.surprises().next().is_none();
    let depth = if is_told {
        Depth::Tables
    } else {
        Depth::Summary
    };
    Section::chapter("about", "About this run")
        .with(paragraph(&results.why))
        .with_all(notes(results, rows).map(note))
        .deep_all(depth, [tally(results), settings(results)].map(paragraph))
        .deep(Depth::Reference, note(glossary::CELLS))
        .deep_all(depth, problem_lists(results))
}

pub(crate) fn problem_lists(results: &Results) -> impl Iterator<Item = Section> {
    problems(results).map(|(title, items)| {
        let (is_open, size) = (items.len() <= OPEN_ROWS, counted(items.len(), "cell"));
        let section = Section::new(Look::Problems { is_open }, title).note(size);
        section.with(List::of(items).limit(PROBLEMS))
    })
}

/// Such as `12 cells: 2 broken, 10 held.`
pub(crate) fn tally(results: &Results) -> String {
    tally_of(&Vec::from_iter(&results.cells))
}

pub(crate) fn tally_of(cells: &[&Cell]) -> String {
    let mut verdicts = grouped(
        cells
            .iter()
            .map(|cell| ((cell.verdict, facts::outcome(cell)), ())),
    );
    verdicts.sort_keys();
    let words =
        |((_, outcome), cells): (_, Vec<_>)| format!("{} {outcome}", count(cells.len() as u64));
    let counts = join(verdicts.into_iter().map(words), ", ");
    match cells.len() {
        0 => "No cells.".to_owned(),
        cells => format!("{}: {counts}.", counted(cells, "cell")),
    }
}

fn settings(results: &Results) -> String {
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
pub(crate) fn notes(results: &Results, rows: Rows) -> impl Iterator<Item = String> {
    let cells =
        |test: fn(&Cell) -> bool| match results.cells.iter().filter(|cell| test(cell)).count() {
            0 => None,
            1 if results.cells.len() == 1 => Some("this cell".to_owned()),
            some => Some(counted(some, "cell")),
        };
    let is_plain = rows == Rows::Cells;
    let is_synthetic = |cell: &Cell| matches!(KEYS.get(&cell.details), Some(Source::Synthetic));
    let on_synthetic = results.cells.iter().filter(|cell| is_synthetic(cell));
    let filters = IndexSet::<_>::from_iter(on_synthetic.map(|cell| &cell.filter));
    let synthetic = cells(is_synthetic).map(|all| if is_plain { all } else { and_list(filters) });
    let notes = [
        (results.shard).map(|shard| format!("This is shard {shard} alone; merge the shards for the whole run.")),
        keys(results),
        synthetic.map(|cells| format!("The keys of {cells} were synthetic; --keys FILE plays on your own.")),
        cells(|cell| !cell.reproducible).map(|cells| format!("In {cells}, the filter has randomness that no seed controls, so a repeat will differ.")),
        cells(|cell| cell.verdict == Verdict::Measured && cell.promise.is_some()).filter(|_| is_plain)
            .map(|cells| format!("In {cells}, the promise is too near 1 to test, so tables score the rate against the one asked for.")),
        cells(has_lax_promise).map(|cells| format!("In {cells}, the filter promises a far higher rate than was asked for. Verdicts go by its own promise; tables, `rank` and --promise go by yours.")),
        most_builds(&results.cells).filter(|_| results.cells.len() > 1),
        cells(facts::shows_clustering).filter(|_| is_plain).map(|cells| format!("A monotone break, as in {cells}, shows that false positives cluster. Sound Bloom filters do that too, so alone it is no bug.")),
    ];
    notes.into_iter().flatten().chain(idle(results))
}

pub(crate) fn most_builds<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Option<String> {
    let is_partial =
        |cell: &&Cell| BUILDS_COVERED.get(&cell.details).is_some() && cell.verdict == Verdict::Held;
    let cells = cells.into_iter().filter(is_partial).count();
    (cells > 0).then(|| {
        let cells = counted(cells, "cell");
        format!("In {cells}, held speaks for at least 90% of builds, and a rarer bad build is not ruled out.")
    })
}

pub(crate) fn keys(results: &Results) -> Option<String> {
    let keys = results.keys.as_ref()?;
    Some(format!(
        "Keys from {}: {}.",
        keys.file,
        keys.summary.trim_end_matches('.')
    ))
}

/// One sentence for each cause that kept something from playing.
pub(crate) fn idle(results: &Results) -> impl Iterator<Item = String> {
    let by_cause = (results.idle.iter()).map(|idle| ((&idle.kind, &idle.reason), &*idle.name));
    let sentence = |((kind, reason), names): ((_, _), Vec<_>)| match names.len() {
        ..=2 => format!("No cell for the {kind} {}: {reason}.", names.join(" or ")),
        _ => format!("No cell for {}: {reason}.", and_list(names)),
    };
    grouped(by_cause).into_iter().map(sentence)
}

/// The cells in error, then the verdicts that the suite did not expect, each under its heading.
fn problems(results: &Results) -> impl Iterator<Item = (&'static str, Vec<Item>)> {
    let item = |cell: &Cell, text: &str| {
        Item::named(&facts::in_full(cell), cards::link(results, cell), text)
    };
    let errors = (results.cells.iter()).filter(|cell| cell.verdict == Verdict::Error);
    let errors = errors.map(|cell| item(cell, &cell.reason));
    let surprises = (results.surprises()).filter(|(cell, _)| cell.verdict != Verdict::Error);
    let surprises = surprises.map(|(cell, expected)| {
        let expected = join(expected.iter().copied().map(facts::verdict), " or ");
        let (found, reason) = (facts::verdict(cell.verdict), &cell.reason);
        item(cell, &format!("expected {expected}, but {found}: {reason}"))
    });
    let problems = [
        (ERRORS, Vec::from_iter(errors)),
        (SURPRISES, surprises.collect()),
    ];
    problems.into_iter().filter(|(_, items)| !items.is_empty())
}
