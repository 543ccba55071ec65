use std::collections::{BTreeMap, BTreeSet};

use filterduel_core::Access;
use serde::{Deserialize, Serialize};

use crate::Cell;
use crate::reading::tests_clustering;

/// A filter's resilience in one family of games at one access level: that of its worst cell at
/// that level or a weaker one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// The family of games.
    pub family: String,
    /// The access level.
    pub access: Access,
    /// The filter's spec.
    pub filter: String,
    /// The lowest score from a cell's `low`.
    pub score: f64,
    /// The lowest score from a cell's `high`. A thin run leaves it far below `score`.
    pub score_high: f64,
    /// The filter's memory for each key, in the worst cell.
    pub bits_per_key: Option<f64>,
    /// The index of the worst cell.
    pub cell: usize,
    /// Whether any adversary of exactly this level played the filter.
    pub played: bool,
}

/// The scores of these cells, by family as first met, then by access level, then best first.
pub fn scores(cells: &[Cell]) -> Vec<Score> {
    let mut families: Vec<&str> = Vec::new();
    for cell in cells {
        if !families.contains(&cell.family.as_str()) {
            families.push(&cell.family);
        }
    }
    let mut scores = Vec::new();
    for family in families {
        let scored = cells.iter().enumerate();
        let scored = scored.filter(|(_, cell)| cell.family == family && cell.score.is_some());
        let levels: BTreeSet<Access> = scored.clone().map(|(_, cell)| cell.access).collect();
        for level in levels {
            let within = scored.clone().filter(|(_, cell)| level.grants(cell.access));
            scores.extend(ranking(level, within));
        }
    }
    scores
}

fn ranking<'a>(access: Access, cells: impl Iterator<Item = (usize, &'a Cell)>) -> Vec<Score> {
    let mut by_filter: BTreeMap<&str, Vec<(usize, &Cell)>> = BTreeMap::new();
    for (index, cell) in cells {
        by_filter
            .entry(&cell.filter)
            .or_default()
            .push((index, cell));
    }
    let by_filter = by_filter.into_values().filter_map(|cells| {
        let lowest = |score: fn(&Cell) -> Option<f64>| {
            cells
                .iter()
                .filter_map(|(_, cell)| score(cell))
                .min_by(f64::total_cmp)
        };
        let score = lowest(|cell| cell.score)?;
        let (index, worst) = cells.iter().min_by_key(|(_, cell)| severity(cell))?;
        Some(Score {
            family: worst.family.clone(),
            access,
            filter: worst.filter.clone(),
            score,
            score_high: lowest(|cell| cell.score_high.or(cell.score))?,
            bits_per_key: worst.bits_per_key,
            cell: *index,
            played: cells.iter().any(|(_, cell)| cell.access == access),
        })
    });
    let mut ranking: Vec<Score> = by_filter.collect();
    ranking
        .sort_by(|a, b| (b.score.total_cmp(&a.score)).then(b.score_high.total_cmp(&a.score_high)));
    ranking
}

/// Least for the cell that best explains a score. Within a point, that is the one that needs least
/// access, and no monotone one, since clustering alone is no fault.
pub(crate) fn severity(cell: &Cell) -> (u64, Access, bool, u64) {
    let points = |score: Option<f64>| score.unwrap_or(0.0) as u64;
    (
        points(cell.score),
        cell.access,
        tests_clustering(cell),
        points(cell.score_high),
    )
}
