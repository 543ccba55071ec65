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

/// The table of these cells, of which there are some. With more than `open_rows` it starts folded.
pub(crate) fn fold(
    results: &Results,
    cells: &[&Cell],
    sweep: &[String],
    open_rows: usize,
) -> Section {
    let listing = Listing::new(cells, sweep);
    let (cells, mut figures) = (&listing.cells, rates(&listing.cells));
    if !are_measurements(cells) {
        figures.push(detail("honest", HONEST_RATE, cells));
        figures.push(measured("score", Kind::Merit, cells, cell_scores));
        figures.push(verdicts(cells));
    }
    let is_open = cells.len() <= open_rows;
    Section::new(Look::Fold { is_open }, counted(cells.len(), "cell"))
        .note(&listing.shared)
        .with(
            listing
                .exhibit(results, &listing.shared, figures)
                .limit(ROWS),
        )
        .with(glossary::players(results, cells.iter().copied()))
}

pub(crate) struct Listing<'a> {
    /// What the cells have in common.
    pub(crate) shared: String,
    /// What tells them apart.
    varying: Vec<Column>,
    /// The cell of each row.
    pub(crate) cells: Vec<&'a Cell>,
}

impl<'a> Listing<'a> {
    pub(crate) fn new(cells: &[&'a Cell], sweep: &[String]) -> Self {
        let cells = in_order(cells, sweep);
        let varies = |column: &Column| column.texts().any(|text| *text != *column.entries[0].text);
        let (varying, shared): (_, Vec<_>) =
            coordinates(&cells, sweep).into_iter().partition(varies);
        Self {
            shared: join(shared.iter().map(|column| phrase(column, 0)), ", "),
            varying,
            cells,
        }
    }

    pub(crate) fn exhibit(
        &self,
        results: &Results,
        caption: &str,
        figures: Vec<Column>,
    ) -> Exhibit {
        let columns = [
            self.varying.clone(),
            figures,
            vec![links(results, &self.cells)],
        ];
        Exhibit::new(Style::Listing, caption, columns.concat()).trimmed()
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
    let promises = cells.iter().map(|cell| rate(cell.promise));
    let intervals = measured("interval", Kind::Number, cells, interval);
    vec![
        own,
        intervals,
        Column::new("promise", Kind::Number, promises),
    ]
}

/// A column whose figures settle nothing where the cell is inconclusive.
fn measured(
    heading: &str,
    kind: Kind,
    cells: &[&Cell],
    text: fn(&Cell) -> Option<String>,
) -> Column {
    let entry = |cell: &&Cell| {
        Entry::new(text(cell).as_deref().unwrap_or(ABSENT))
            .unsettled(cell.verdict == Verdict::Inconclusive)
    };
    Column::new(heading, kind, cells.iter().map(entry))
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
    let link = |cell: &&Cell| Entry::new("more").link(cards::link(results, cell));
    Column::new("", Kind::Words, cells.iter().map(link)).deep(Depth::Reference)
}
