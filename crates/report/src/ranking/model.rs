//! A ranking as a table of tiles, before any format.

use crate::numbers::{ABSENT, score};
use crate::table::{Column, Kind, Table, fitted, squeezes_into};

pub(crate) struct Ranking<'a> {
    /// The family of games, or `None` in a ranking by threat.
    pub(crate) family: Option<&'a str>,
    /// What is ranked, such as `Static games`.
    pub(crate) subject: String,
    /// How, such as `resilience by access level`.
    pub(crate) measure: String,
    /// One for each tile of a row. A heading may have a second line.
    pub(crate) headings: Vec<String>,
    pub(crate) rows: Vec<Row<'a>>,
    /// The columns after the tiles.
    pub(crate) figures: Vec<Column>,
    /// What this table leaves out.
    pub(crate) remarks: Vec<String>,
    /// Which score [`Row::decisive`] is, in words.
    pub(crate) decisive: String,
    /// What the scores and their marks mean.
    pub(crate) key: Vec<String>,
}

pub(crate) struct Row<'a> {
    pub(crate) filter: &'a str,
    pub(crate) tiles: Vec<Option<Tile>>,
    /// The score that places it.
    pub(crate) decisive: Option<Tile>,
    pub(crate) bits_per_key: Option<f64>,
}

#[derive(Clone, Copy)]
pub(crate) struct Tile {
    pub(crate) score: f64,
    pub(crate) score_high: f64,
    /// The index of the cell behind the score.
    pub(crate) cell: usize,
    /// Whether the score is a weaker level's, since no adversary of this one played.
    pub(crate) is_carried: bool,
    /// Whether something untried or undecided could lower it.
    pub(crate) is_doubtful: bool,
}

impl Tile {
    /// Whether its score says less than it seems to.
    pub(crate) fn is_open(self) -> bool {
        self.is_doubtful || self.is_carried
    }

    /// The score with its marks, such as `*100` or `82?`.
    pub(crate) fn marked(self) -> String {
        let before = if self.is_carried { "*" } else { "" };
        let after = if self.is_doubtful { "?" } else { "" };
        format!("{before}{}{after}", score(self.score))
    }
}

impl Ranking<'_> {
    pub(crate) fn title(&self) -> String {
        format!("{}: {}", self.subject, self.measure)
    }

    /// What follows a tile's score. Seven threats leave no room for it, and their marks say as much.
    pub(crate) fn bracket(&self, tile: Tile) -> String {
        (self.family).map_or_else(String::new, |_| format!(" ({})", score(tile.score_high)))
    }

    pub(crate) fn table(&self) -> Table {
        let rows = || self.rows.iter();
        let entry = |tile: Tile| tile.marked() + &self.bracket(tile);
        let filters = rows().map(|row| row.filter.to_owned());
        let mut columns = vec![Column::new("filter", Kind::Spec, filters)];
        for (index, heading) in self.headings.iter().enumerate() {
            let entries = rows().map(|row| row.tiles[index].map_or(ABSENT.to_owned(), entry));
            columns.push(Column::new(heading, Kind::Number, entries));
        }
        columns.extend(self.figures.iter().cloned());
        Table(columns)
    }

    /// The table within a width. If it must be cut, the scores stay together.
    pub(crate) fn tables(&self, room: usize) -> Vec<Table> {
        let Table(mut scores) = self.table();
        if squeezes_into(&scores, room) {
            return vec![Table(scores)];
        }
        let mut figures = scores.split_off(1 + self.headings.len());
        figures.insert(0, scores[0].clone());
        let halves = [scores, figures].into_iter().filter(|half| half.len() > 1);
        halves.flat_map(|half| fitted(&half, room)).collect()
    }
}

/// Such as `Static games`.
pub(crate) fn family_title(family: &str) -> String {
    let mut letters = family.chars();
    match letters.next() {
        Some(first) => format!("{}{} games", first.to_uppercase(), letters.as_str()),
        None => "Games".to_owned(),
    }
}
