//! One cell in words.

use filterduel_core::vocabulary::Witness;
pub(crate) use filterduel_results::SOUND;
use filterduel_results::reading::{is_stream, lost_members, name, shows, tests_clustering};
use filterduel_results::{Cell, Evidence, Verdict};
use serde_json::Value;

use crate::numbers::{bits, count, counted, interval, number, rate, score, span};
use crate::text::{Text, join};

/// A list among the details is left to the JSON and the plots once it is longer than this.
const LONGEST_LIST: usize = 8;
/// A cell that leaves this score possible has shown next to nothing.
const THIN: f64 = 50.0;

/// Whether it was starved, or played so little that it rules nothing out.
pub(crate) fn is_thin(cell: &Cell) -> bool {
    cell.verdict == Verdict::Inconclusive
        && (cell.is_starved() || cell.score_high.is_some_and(|high| high < THIN))
}

pub(crate) fn title(cell: &Cell) -> String {
    format!(
        "{} against {} in {}",
        cell.filter, cell.adversary, cell.game
    )
}

/// The title with the size.
pub(crate) fn in_full(cell: &Cell) -> String {
    format!("{} ({})", title(cell), size(cell))
}

/// Such as `replica in always_bet`.
pub(crate) fn attack(cell: &Cell) -> String {
    format!("{} in {}", name(&cell.adversary), name(&cell.game))
}

pub(crate) fn size(cell: &Cell) -> String {
    let (n, fpr, queries) = (count(cell.n as u64), number(cell.fpr), count(cell.queries));
    format!("n {n}, fpr {fpr}, queries {queries}")
}

/// The sizes of the sets and the rates asked for, each as a span. A stream has neither.
pub(crate) fn sizes<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> Option<(String, String)> {
    let of_sets = cells.filter(|cell| !is_stream(cell));
    let percent = |fpr| format!("{}%", number(100.0 * fpr));
    Some((
        span(of_sets.clone().map(|cell| cell.n as f64), number)?,
        span(of_sets.map(|cell| cell.fpr), percent)?,
    ))
}

/// Its verdict, or that it was skipped.
pub(crate) fn outcome(cell: &Cell) -> String {
    match cell.is_skipped() {
        true => "skipped".to_owned(),
        false => verdict(cell.verdict),
    }
}

pub(crate) fn verdict(verdict: Verdict) -> String {
    verdict.to_string().replace('_', " ")
}

/// Whether it was broken by a test of how its false positives bunch together.
pub(crate) fn shows_clustering(cell: &Cell) -> bool {
    cell.verdict == Verdict::Broken && tests_clustering(cell) && lost_members(cell) == 0
}

/// Whether a member read absent.
pub(crate) fn loses_members(cell: &Cell) -> bool {
    lost_members(cell) > 0 || shows(cell, Witness::FalseNegative)
}

/// Each thing that is known of the cell, with a label.
pub(crate) fn facts(cell: &Cell) -> impl Iterator<Item = (&'static str, String)> {
    let rate_line = match (cell.rate, interval(cell)) {
        (None, Some(ends)) => Some(format!("no bets ({ends})")),
        (own, Some(ends)) => Some(format!("{} ({ends})", rate(own))),
        (own, None) => own.map(|_| rate(own)),
    };
    let promise = cell.promise.map(|promise| match &cell.promise_basis {
        Some(basis) => format!("{}, {}", rate(Some(promise)), Text::from(basis)),
        None => rate(Some(promise)),
    });
    let scores = cell.score.map(|low| {
        let high = score(cell.score_high.unwrap_or(low));
        format!("{}, or {high} at the interval's top", score(low))
    });
    let trials = counted(cell.trials as usize, "trial");
    let played = format!("{trials}; {}; {} access", size(cell), cell.access);
    let memory = (cell.bits_per_key).map(|own| format!("{} bits per key", bits(Some(own))));
    let facts = [
        ("rate", rate_line),
        ("promise", promise),
        ("score", scores),
        ("played", (cell.trials > 0).then_some(played)),
        ("memory", memory),
        ("spent", spent(cell)),
        ("details", details(cell)),
        ("evidence", cell.evidence.as_ref().map(evidence)),
    ];
    let known = |(label, text): (_, Option<String>)| Some((label, text?));
    facts.into_iter().filter_map(known)
}

fn spent(cell: &Cell) -> Option<String> {
    let spent = [
        (cell.spent.queries, "queries"),
        (cell.spent.inserts, "inserts"),
        (cell.spent.removals, "removals"),
        (cell.spent.offline, "offline lookups"),
        (cell.spent.calls, "calls"),
    ];
    let spent = spent.iter().filter(|(amount, _)| *amount > 0.0);
    let spent = spent.map(|(amount, what)| format!("{} {what}", number(*amount)));
    let spent = join(spent, ", ");
    (!spent.is_empty()).then(|| format!("{spent} a trial"))
}

fn details(cell: &Cell) -> Option<String> {
    let shown = |(name, value)| Some(format!("{name} {}", detail(value)?));
    let details: Vec<String> = cell.details.iter().filter_map(shown).collect();
    (!details.is_empty()).then(|| details.join(", "))
}

fn detail(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Bool(flag) => Some(flag.to_string()),
        Value::Number(figure) => figure.as_f64().map(number),
        Value::Array(list) if list.len() <= LONGEST_LIST => {
            let list: Option<Vec<String>> = list.iter().map(detail).collect();
            Some(format!("[{}]", list?.join(", ")))
        }
        _ => None,
    }
}

fn evidence(evidence: &Evidence) -> String {
    let (kind, trial) = (evidence.kind.replace('_', " "), evidence.trial);
    match &evidence.items[..] {
        [] => format!("{kind} in trial {trial}"),
        items => format!("{kind} in trial {trial}: {}", join(items, ", ")),
    }
}
