//! The filters of each family of games, best first.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use filterduel_core::Access;
use filterduel_results::{Cell, Results, Score, Verdict};
use indexmap::IndexMap;

use crate::facts::shows_clustering;
use crate::numbers::{ABSENT, bits, scores};
use crate::table::{Column, Kind, Table};
use crate::text::name;

pub(crate) struct Ranking<'a> {
    pub(crate) family: &'a str,
    pub(crate) levels: Vec<Access>,
    pub(crate) rows: Vec<Row<'a>>,
}

pub(crate) struct Row<'a> {
    /// One for each of the ranking's levels.
    pub(crate) scores: Vec<Option<&'a Score>>,
    /// The lowest of them, at the weakest level that reaches it.
    pub(crate) worst: &'a Score,
    /// The lowest score from `high` at any level.
    pub(crate) worst_high: f64,
    /// The cell behind `worst`.
    pub(crate) cell: &'a Cell,
}

pub(crate) fn rankings(results: &Results) -> Vec<Ranking<'_>> {
    let mut families: IndexMap<&str, IndexMap<&str, Vec<&Score>>> = IndexMap::new();
    for score in &results.scores {
        let filters = families.entry(&score.family).or_default();
        filters.entry(&score.filter).or_default().push(score);
    }
    let rank = |(family, filters): (_, IndexMap<_, Vec<_>>)| {
        let levels = filters
            .values()
            .flatten()
            .map(|score: &&Score| score.access);
        let levels = Vec::from_iter(levels.collect::<BTreeSet<_>>());
        let rows = filters
            .values()
            .filter_map(|scores| Row::new(results, &levels, scores));
        let mut rows: Vec<Row> = rows.collect();
        rows.sort_by_cached_key(Row::place);
        Ranking {
            family,
            levels,
            rows,
        }
    };
    families.into_iter().map(rank).collect()
}

impl<'a> Row<'a> {
    fn new(results: &'a Results, levels: &[Access], scores: &[&'a Score]) -> Option<Self> {
        let at = |level: &Access| scores.iter().copied().find(|score| score.access == *level);
        let worst = scores
            .iter()
            .copied()
            .min_by(|a, b| a.score.total_cmp(&b.score))?;
        Some(Self {
            scores: levels.iter().map(at).collect(),
            worst,
            worst_high: scores
                .iter()
                .map(|score| score.score_high)
                .fold(100.0, f64::min),
            cell: results.cells.get(worst.cell)?,
        })
    }

    /// The worst score decides, then each level's from the strongest down, then the least memory.
    /// Scores count as they are shown, so that the order can be read off the table.
    fn place(&self) -> (Reverse<Vec<u32>>, u64) {
        let levels = self
            .scores
            .iter()
            .rev()
            .map(|score| score.map_or(100.0, |score| score.score));
        let scores = [self.worst.score]
            .into_iter()
            .chain(levels)
            .map(|score| score as u32);
        let memory = self.worst.bits_per_key.unwrap_or(f64::INFINITY);
        (Reverse(scores.collect()), (1000.0 * memory) as u64)
    }

    pub(crate) fn filter(&self) -> &'a str {
        &self.worst.filter
    }

    /// What cost the filter most, if anything did.
    pub(crate) fn attack(&self) -> String {
        let attack = format!(
            "{} in {}",
            name(&self.cell.adversary),
            name(&self.cell.game)
        );
        match self.cell.verdict {
            _ if shows_clustering(self.cell) => format!("{attack} (clustering)"),
            Verdict::Broken => attack,
            _ if self.worst.score < 100.0 => format!("{attack} (unbroken)"),
            _ => ABSENT.to_owned(),
        }
    }
}

impl Ranking<'_> {
    pub(crate) fn title(&self) -> String {
        family_title(self.family)
    }

    pub(crate) fn has_unplayed(&self) -> bool {
        let mut scores = self.rows.iter().flat_map(|row| row.scores.iter().flatten());
        scores.any(|score| !score.played)
    }

    pub(crate) fn table(&self) -> Table {
        let rows = || self.rows.iter();
        let entry = |score: &Score| {
            let mark = if score.played { "" } else { "*" };
            format!("{mark}{}", scores(score.score, score.score_high))
        };
        let mut columns = vec![Column::new(
            "filter",
            Kind::Spec,
            rows().map(|row| row.filter().to_owned()),
        )];
        for (index, level) in self.levels.iter().enumerate() {
            let entries = rows().map(|row| row.scores[index].map_or(ABSENT.to_owned(), entry));
            columns.push(Column::new(&level.to_string(), Kind::Number, entries));
        }
        columns.extend([
            Column::new(
                "bits/key",
                Kind::Number,
                rows().map(|row| bits(row.worst.bits_per_key)),
            ),
            Column::new("worst attack", Kind::Words, rows().map(Row::attack)),
        ]);
        Table::new(columns)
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
