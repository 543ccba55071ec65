//! What a search tried before the cell that it judged.

use filterduel_results::{Candidate, Search};

use crate::numbers::{count, counted, rate};
use crate::table::{Column, Kind, Table};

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
