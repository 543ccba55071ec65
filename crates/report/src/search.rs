//! What a search tried before the cell that it judged.

use filterduel_results::{Candidate, Cell, Results, Search, Verdict};
use indexmap::IndexMap;

use crate::facts;
use crate::numbers::{count, counted, interval, rate};
use crate::table::{Column, Kind, Table};
use crate::text::{and_list, name};

pub(crate) const STARVED: &str = "Not ruled out, since they were starved";

/// What the search comes to.
pub(crate) fn lead(winner: &Cell) -> String {
    let (attack, reason) = (facts::attack(winner), winner.reason.trim_end_matches('.'));
    match winner.verdict {
        Verdict::Broken => format!(
            "Broken by {attack}, with {} access: {reason}.",
            winner.access
        ),
        verdict => format!(
            "No attack was shown to break it, which does not prove it safe. The best candidate, \
             {attack}, ended as {}: {reason}.",
            facts::verdict(verdict)
        ),
    }
}

pub(crate) fn caption(search: &Search) -> String {
    format!(
        "Screened {} in {} trials. These lasted longest; being picked flatters their rates.",
        counted(search.candidates.len(), "candidate"),
        count(search.trials()),
    )
}

pub(crate) fn table(search: &Search) -> Table {
    let column = |heading, kind, entry: fn(&Candidate) -> String| {
        Column::new(heading, kind, search.candidates.iter().map(entry))
    };
    Table::new(vec![
        column("adversary", Kind::Spec, |c| c.adversary.clone()),
        column("game", Kind::Spec, |c| c.game.clone()),
        column("access", Kind::Words, |c| c.access.to_string()),
        column("trials", Kind::Number, |c| count(c.trials)),
        column("promise", Kind::Number, |c| rate(c.promise)),
        column("rate", Kind::Number, |c| rate(c.rate)),
    ])
}

pub(crate) fn failures(search: &Search) -> impl Iterator<Item = String> {
    search.failures().map(|failed| {
        let cause = failed.error.as_deref().unwrap_or_default();
        format!("{} in {}: {cause}", failed.adversary, failed.game)
    })
}

/// The candidates that had no fair try, where no attack was shown to break the filter.
pub(crate) fn untried(results: &Results) -> impl Iterator<Item = &Candidate> {
    let is_open = (results.cells.iter()).all(|cell| cell.verdict != Verdict::Broken);
    let search = results.search.iter().filter(move |_| is_open);
    (search.flat_map(|search| &search.candidates))
        .filter(|candidate| candidate.starved.is_some() || candidate.error.is_some())
}

/// A line for each starved adversary among those, with what its longest-lasting candidate lacked.
pub(crate) fn starved(results: &Results) -> Vec<String> {
    let mut lines = IndexMap::new();
    for candidate in untried(results) {
        if let Some(lack) = &candidate.starved {
            let line = || format!("{} in {}: {lack}.", candidate.adversary, candidate.game);
            lines.entry(name(&candidate.adversary)).or_insert_with(line);
        }
    }
    lines.into_values().collect()
}

/// The answer in paragraphs, for the formats that list no candidates.
pub(crate) fn summary(results: &Results) -> Vec<String> {
    let Some(search) = &results.search else {
        return Vec::new();
    };
    // An invention has two cells, and a verdict of its own.
    let lead = match &results.cells[..] {
        [winner] => Some(lead(winner)),
        _ => None,
    };
    let failed = failures(search).map(|line| format!("Failed: {line}"));
    let starved = starved(results).into_iter();
    let starved = starved.map(|line| format!("Starved, and so not ruled out: {line}"));
    lead.into_iter().chain(starved).chain(failed).collect()
}

/// What `search --invent` found.
pub(crate) struct Invention<'a> {
    pub(crate) caption: String,
    pub(crate) steps: &'a [String],
    /// The program beside the best shipped attack.
    pub(crate) table: Table,
    pub(crate) verdict: String,
    pub(crate) command: String,
}

pub(crate) fn invention(results: &Results) -> Option<Invention<'_>> {
    let search = results
        .search
        .as_ref()
        .filter(|search| search.programs > 0)?;
    let [own, shipped] = &results.cells[..] else {
        return None;
    };
    let column = |heading, kind, entry: fn(&Cell) -> String| {
        Column::new(heading, kind, results.cells.iter().map(entry))
    };
    let names = [
        "this program".to_owned(),
        match shipped.game == own.game {
            true => format!("shipped: {}", shipped.adversary),
            false => format!("shipped: {} in {}", shipped.adversary, shipped.game),
        },
    ];
    let table = Table::new(vec![
        Column::new("on fresh trials", Kind::Spec, names.into_iter()),
        column("access", Kind::Words, |cell| cell.access.to_string()),
        column("rate", Kind::Number, |cell| rate(cell.rate)),
        column("interval", Kind::Number, |cell| {
            interval(cell).unwrap_or_default()
        }),
        column("promise", Kind::Number, |cell| rate(cell.promise)),
        column("verdict", Kind::Words, |cell| facts::verdict(cell.verdict)),
    ]);
    let is_broken = |cell: &Cell| cell.verdict == Verdict::Broken;
    let is_ahead = |a: &Cell, b: &Cell| is_broken(a) && a.score < b.score_high;
    let verdict = match (
        is_broken(own),
        is_ahead(own, shipped),
        is_ahead(shipped, own),
    ) {
        (false, ..) if is_broken(shipped) => {
            "No program was shown to break the promise, but the shipped attack breaks it."
        }
        (false, ..) => {
            "No program was shown to break the promise. That proves nothing of longer \
            programs, or of moves that they lack; a larger --budget or one --game looks deeper."
        }
        (_, true, _) => "The program is stronger than the best shipped attack.",
        (_, _, true) => "The shipped attack is stronger.",
        _ => "Neither is shown to be the stronger.",
    };
    let (programs, trials) = (count(search.programs), count(search.budget));
    Some(Invention {
        caption: format!(
            "Bred {programs} programs in about {trials} trials, in {}. The best, against {} in {} \
            ({}):",
            and_list(&Vec::from_iter(search.games.iter().map(String::as_str))),
            own.filter,
            own.game,
            facts::size(own)
        ),
        steps: &search.steps,
        table,
        verdict: verdict.to_owned(),
        command: results.command(if is_broken(shipped) && !is_broken(own) {
            shipped
        } else {
            own
        }),
    })
}
