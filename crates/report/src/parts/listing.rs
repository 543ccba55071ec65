//! Cells listed one by one, where scores say little of them.

use filterduel_core::vocabulary::{
    Detail, FNR, FPR, HONEST_RATE, THEORY_FNR, THEORY_FNR_AS_STATED, THEORY_FPR, THEORY_LOWER_BOUND,
};
use filterduel_results::reading::is_measurement;
use filterduel_results::{Cell, Results, Verdict};
use indexmap::IndexSet;

use super::coordinates::{ADVERSARY, columns, phrase};
use super::{cards, glossary};
use crate::facts;
use crate::numbers::{ABSENT, cell_scores, counted, interval, rate};
use crate::page::{Column, Depth, Entry, Exhibit, Kind, Limit, Look, Section, Style};
use crate::text::join;

const ROWS: Limit = Limit::new(60, "cell", Depth::Tables);

pub(crate) struct Listing<'a> {
    /// What the cells have in common.
    pub(crate) shared: String,
    /// What tells them apart, then their rates.
    pub(crate) columns: Vec<Column>,
    /// The cell of each row. There is at least one.
    pub(crate) cells: Vec<&'a Cell>,
}

impl<'a> Listing<'a> {
    pub(crate) fn new(cells: &[&'a Cell], sweep: &[String]) -> Self {
        let cells = in_order(cells, sweep);
        let varies = |column: &Column| column.texts().any(|text| *text != *column.entries[0].text);
        let all = coordinates(&cells, sweep);
        let (varying, shared): (_, Vec<_>) = all.into_iter().partition(varies);
        Self {
            shared: join(shared.iter().map(|column| phrase(column, 0)), ", "),
            columns: [varying, rates(&cells)].concat(),
            cells,
        }
    }

    /// Its table with the verdicts, which starts folded if it has more than `open_rows`.
    pub(crate) fn fold(self, results: &Results, open_rows: usize) -> Section {
        let (cells, mut columns) = (&self.cells, self.columns);
        if !are_measurements(cells) {
            columns.push(detail("honest", HONEST_RATE, cells));
            columns.push(measured("score", Kind::Merit, cells, cell_scores));
            columns.push(verdicts(cells));
        }
        columns.push(links(results, cells));
        let table = Exhibit::new(Style::Listing, &self.shared, columns);
        let is_open = cells.len() <= open_rows;
        Section::new(Look::Fold { is_open }, counted(cells.len(), "cell"))
            .note(&self.shared)
            .with(table.trimmed().limit(ROWS))
            .with(glossary::players(results, cells.iter().copied()))
    }
}

/// The adversary comes after the game, since a reader compares adversaries within a game.
fn coordinates(cells: &[&Cell], sweep: &[String]) -> Vec<Column> {
    let mut columns = columns(cells, sweep);
    columns.swap(ADVERSARY, ADVERSARY + 1);
    columns
}

/// Ordered column by column, each value as first met, so that a sweep's first axis changes fastest.
fn in_order<'a>(cells: &[&'a Cell], sweep: &[String]) -> Vec<&'a Cell> {
    let mut places = Vec::from_iter(cells.iter().map(|cell| (Vec::new(), *cell)));
    for column in coordinates(cells, sweep) {
        let mut met = IndexSet::new();
        for ((place, _), text) in places.iter_mut().zip(column.texts()) {
            place.push(met.insert_full(text).0);
        }
    }
    places.sort_by(|a, b| a.0.cmp(&b.0));
    places.into_iter().map(|(_, cell)| cell).collect()
}

fn are_measurements(cells: &[&Cell]) -> bool {
    cells.iter().all(|cell| is_measurement(cell))
}

/// What was measured, beside what was promised or predicted.
pub(crate) fn rates(cells: &[&Cell]) -> Vec<Column> {
    let own = measured("rate", Kind::Number, cells, |cell| Some(rate(cell.rate)));
    if are_measurements(cells) {
        return vec![
            detail("FPR", FPR, cells),
            detail("in theory", THEORY_FPR, cells),
            detail("FNR", FNR, cells),
            detail("in theory", THEORY_FNR, cells),
            detail("as stated", THEORY_FNR_AS_STATED, cells),
            own,
            detail("lower bound", THEORY_LOWER_BOUND, cells),
        ];
    }
    let promises = Column::new(
        "promise",
        Kind::Number,
        cells.iter().map(|c| rate(c.promise)),
    );
    let intervals = measured("interval", Kind::Number, cells, interval);
    vec![own, intervals, promises]
}

/// A column whose figures settle nothing where the cell is inconclusive.
fn measured(name: &str, kind: Kind, cells: &[&Cell], text: fn(&Cell) -> Option<String>) -> Column {
    let entry = |cell: &&Cell| {
        let entry = Entry::from(text(cell).as_deref().unwrap_or(ABSENT));
        entry.unsettled(cell.verdict == Verdict::Inconclusive)
    };
    Column::new(name, kind, cells.iter().map(entry))
}

fn detail(heading: &str, detail: Detail<f64>, cells: &[&Cell]) -> Column {
    let rates = cells.iter().map(|cell| rate(detail.get(&cell.details)));
    Column::new(heading, Kind::Number, rates)
}

pub(crate) fn verdicts(cells: &[&Cell]) -> Column {
    let verdicts = cells.iter().map(|cell| facts::verdict(cell.verdict));
    Column::new("verdict", Kind::Words, verdicts)
}

/// A last column, which leads to each cell's card.
pub(crate) fn links(results: &Results, cells: &[&Cell]) -> Column {
    let link = |cell: &&Cell| Entry::from("more").link(cards::link(results, cell));
    Column::new("", Kind::Words, cells.iter().map(link)).deep(Depth::Reference)
}
