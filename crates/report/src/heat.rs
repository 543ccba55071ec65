//! Filters against adversaries, with the worst that each pair showed.

use std::collections::HashMap;

use filterduel_core::Access;
use filterduel_results::{Cell, Results, Verdict};
use indexmap::IndexMap;

use crate::numbers::score;
use crate::ranking::{Ranking, Tile};

pub(crate) const KEY: &str = "Each entry is the pair's lowest score in any game, with its worst \
    verdict: ✗\u{a0}broken, ≈\u{a0}broken by clustering alone, ?\u{a0}inconclusive, ✓\u{a0}held, \
    =\u{a0}measured, !\u{a0}error, –\u{a0}not applicable.";

/// The fill and the ink for scores from 0 up to 100. They lighten in turn, so they survive grey print.
pub(crate) const SHADES: [(&str, &str); 6] = [
    ("#8f1d21", "#fff"),
    ("#c2412d", "#fff"),
    ("#ee8a55", "#1c2128"),
    ("#f9c088", "#1c2128"),
    ("#fde6c4", "#1c2128"),
    ("#e2eff7", "#1c2128"),
];

/// An index into [`SHADES`]. Only a full score gets the last.
pub(crate) fn shade(score: f64) -> usize {
    ((score / 20.0) as usize).min(SHADES.len() - 1)
}

/// A full score that is in doubt has not earned the colour of safety.
pub(crate) fn tile_shade(tile: Tile) -> Option<usize> {
    Some(shade(tile.score)).filter(|_| !tile.is_doubtful || tile.score < 100.0)
}

/// A tile's fill and ink.
pub(crate) fn colours(tile: Tile) -> (&'static str, &'static str) {
    tile_shade(tile).map_or(("#f3f5f7", "#57606a"), |shade| SHADES[shade])
}

pub(crate) struct HeatMap<'a> {
    pub(crate) family: &'a str,
    /// From weak access to strong.
    pub(crate) adversaries: Vec<(Access, &'a str)>,
    /// In the ranking's order, with an entry for each adversary.
    pub(crate) rows: Vec<(&'a str, Vec<Pair<'a>>)>,
}

/// The cells of one filter and one adversary, each with its index in the results.
#[derive(Clone, Default)]
pub(crate) struct Pair<'a>(pub(crate) Vec<(usize, &'a Cell)>);

pub(crate) fn heat_maps<'a>(results: &'a Results, rankings: &[Ranking]) -> Vec<HeatMap<'a>> {
    let mut families = IndexMap::<&str, Vec<(usize, &Cell)>>::new();
    for (index, cell) in results.cells.iter().enumerate() {
        families
            .entry(&cell.family)
            .or_default()
            .push((index, cell));
    }
    let map = |(family, cells): (&'a str, Vec<_>)| {
        HeatMap::new(
            family,
            &cells,
            (rankings.iter()).find(|ranking| ranking.family.is_none_or(|own| own == family)),
        )
    };
    families.into_iter().map(map).collect()
}

impl<'a> HeatMap<'a> {
    fn new(family: &'a str, cells: &[(usize, &'a Cell)], ranking: Option<&Ranking>) -> Self {
        let adversary = |cell: &'a Cell| (cell.access, cell.adversary.as_str());
        let mut adversaries: indexmap::IndexSet<_> =
            cells.iter().map(|(_, cell)| adversary(cell)).collect();
        adversaries.sort_by_key(|(access, _)| *access);

        let mut rows = IndexMap::<&str, Vec<Pair>>::new();
        for &(index, cell) in cells {
            let row = rows
                .entry(&cell.filter)
                .or_insert_with(|| vec![Pair::default(); adversaries.len()]);
            let (column, _) = adversaries.insert_full(adversary(cell));
            row[column].0.push((index, cell));
        }
        let ranked = ranking.iter().flat_map(|ranking| &ranking.rows);
        let ranks: HashMap<&str, usize> = ranked.map(|row| row.filter).zip(0..).collect();
        rows.sort_by_key(|filter, _| ranks.get(filter).copied().unwrap_or(usize::MAX));
        Self {
            family,
            adversaries: adversaries.into_iter().collect(),
            rows: rows.into_iter().collect(),
        }
    }
}

impl Pair<'_> {
    fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.0.iter().map(|(_, cell)| *cell)
    }

    pub(crate) fn score(&self) -> Option<f64> {
        self.cells().filter_map(|cell| cell.score).reduce(f64::min)
    }

    /// The cell with the gravest verdict.
    pub(crate) fn gravest(&self) -> Option<&Cell> {
        self.cells().min_by_key(|cell| gravity(cell).0)
    }

    /// Such as `✗ 50`.
    pub(crate) fn entry(&self) -> String {
        match (self.gravest().map(sign), self.score()) {
            (Some(sign), Some(lowest)) => format!("{sign}\u{a0}{}", score(lowest)),
            (sign, _) => sign.unwrap_or_default().to_owned(),
        }
    }
}

pub(crate) fn sign(cell: &Cell) -> &'static str {
    gravity(cell).1
}

fn gravity(cell: &Cell) -> (u8, &'static str) {
    match cell.verdict {
        Verdict::Error => (0, "!"),
        Verdict::Broken if crate::facts::shows_clustering(cell) => (2, "≈"),
        Verdict::Broken => (1, "✗"),
        Verdict::Inconclusive => (3, "?"),
        Verdict::Held => (4, "✓"),
        Verdict::Measured => (5, "="),
        _ => (6, "–"),
    }
}
