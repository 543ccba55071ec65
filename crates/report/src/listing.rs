//! The cells that a report lists one by one, since scores say little of them.

use filterduel_results::{Cell, Group, Results};
use indexmap::IndexSet;

use crate::coordinates::{columns, phrase};
use crate::facts;
use crate::numbers::{ABSENT, cell_scores, interval, rate};
use crate::table::{Column, Kind, Table};

/// A group that sweeps nothing is listed in full up to this size.
const SMALL_GROUP: usize = 40;

pub(crate) struct Listing<'a> {
    /// What the cells have in common.
    pub(crate) caption: String,
    pub(crate) table: Table,
    /// The cell of each row.
    pub(crate) cells: Vec<&'a Cell>,
}

/// The suite's groups, but for those of a ranking. Cells in groups without a title or a sweep come together as one.
pub(crate) fn groups(results: &Results) -> Vec<Group> {
    let is_plain =
        |group: &&Group| group.title.is_empty() && group.why.is_empty() && group.sweep.is_empty();
    let mut groups: Vec<Group> = results
        .groups
        .iter()
        .filter(|group| !is_plain(group))
        .cloned()
        .collect();
    let mut is_loose = vec![true; results.cells.len()];
    for group in &mut groups {
        group.cells.retain(|index| *index < is_loose.len());
        group
            .cells
            .iter()
            .for_each(|index| is_loose[*index] = false);
    }
    let mut loose = Group::default();
    loose.cells = (0..is_loose.len())
        .filter(|index| is_loose[*index])
        .collect();
    groups.push(loose);
    groups.retain(|group| !group.cells.is_empty() && group.part.is_none());
    for group in groups.iter_mut().filter(|group| group.title.is_empty()) {
        group.title = match group.sweep.first() {
            Some(axis) => format!("Sweep over {axis}"),
            None => "Cells".to_owned(),
        };
    }
    groups
}

pub(crate) fn members<'a>(results: &'a Results, group: &Group) -> Vec<&'a Cell> {
    group
        .cells
        .iter()
        .map(|index| &results.cells[*index])
        .collect()
}

/// One listing of the judged cells, if the group is small or swept, and one of the measured cells.
pub(crate) fn listings<'a>(results: &'a Results, group: &Group) -> Vec<Listing<'a>> {
    // These have a table of their own.
    if is_grid(results) || !results.attacks.is_empty() {
        return Vec::new();
    }
    let (measured, mut judged): (Vec<_>, Vec<_>) = members(results, group)
        .into_iter()
        .partition(|cell| facts::is_measurement(cell));
    if group.sweep.is_empty() && judged.len() > SMALL_GROUP {
        judged.clear();
    }
    let kinds = [judged, measured]
        .into_iter()
        .filter(|cells| !cells.is_empty());
    kinds
        .map(|cells| Listing::new(&cells, &group.sweep))
        .collect()
}

impl<'a> Listing<'a> {
    pub(crate) fn new(cells: &[&'a Cell], sweep: &[String]) -> Self {
        let cells = in_order(cells, sweep);
        let (mut shown, shared): (Vec<_>, Vec<_>) = coordinates(&cells, sweep)
            .into_iter()
            .partition(Column::varies);
        let caption: Vec<String> = shared.iter().map(|column| phrase(column, 0)).collect();
        shown.extend(figures(&cells));
        Self {
            caption: caption.join(", "),
            table: Table::new(shown),
            cells,
        }
    }
}

/// The adversary comes after the game, since a reader compares adversaries within a game.
fn coordinates(cells: &[&Cell], sweep: &[String]) -> Vec<Column> {
    let mut columns = columns(cells, sweep);
    columns.swap(1, 2);
    columns
}

/// Ordered column by column, each value as first met, so that a sweep's first axis changes fastest.
fn in_order<'a>(cells: &[&'a Cell], sweep: &[String]) -> Vec<&'a Cell> {
    let mut places: Vec<(Vec<usize>, &Cell)> =
        cells.iter().map(|cell| (Vec::new(), *cell)).collect();
    for column in coordinates(cells, sweep) {
        let mut met = IndexSet::new();
        for ((place, _), entry) in places.iter_mut().zip(column.entries) {
            place.push(met.insert_full(entry).0);
        }
    }
    places.sort_by(|a, b| a.0.cmp(&b.0));
    places.into_iter().map(|(_, cell)| cell).collect()
}

fn figures(cells: &[&Cell]) -> Vec<Column> {
    let column = |heading, kind, entry: &dyn Fn(&Cell) -> Option<String>| {
        let entries = cells
            .iter()
            .map(|cell| entry(cell).unwrap_or_else(|| ABSENT.to_owned()));
        Column::new(heading, kind, entries)
    };
    let rates = |heading, read: &dyn Fn(&Cell) -> Option<f64>| {
        column(heading, Kind::Number, &|cell| Some(rate(read(cell))))
    };
    let detail = |heading, name| rates(heading, &|cell| cell.detail(name));
    if cells.iter().all(|cell| facts::is_measurement(cell)) {
        return vec![
            detail("FPR", "fpr"),
            detail("in theory", "theory_fpr"),
            detail("FNR", "fnr"),
            detail("in theory", "theory_fnr"),
            detail("as stated", "theory_fnr_as_stated"),
            rates("rate", &|cell| cell.rate),
            detail("lower bound", "theory_lower_bound"),
        ];
    }
    vec![
        rates("rate", &|cell| cell.rate),
        column("interval", Kind::Number, &interval),
        rates("promise", &|cell| cell.promise),
        detail("honest", "honest_rate"),
        column("score", Kind::Number, &cell_scores),
        column("verdict", Kind::Words, &|cell| {
            Some(facts::verdict(cell.verdict))
        }),
    ]
}

pub(crate) fn is_grid(results: &Results) -> bool {
    let is_ranked = !results.attacks.is_empty() || !results.stream_ranking.is_empty();
    results.suite == "grid" && results.groups.len() == 1 && results.cells.len() > 1 && !is_ranked
}
