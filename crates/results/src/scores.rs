use std::collections::{BTreeMap, BTreeSet};

use filterduel_core::Access;
use serde::{Deserialize, Serialize};

use crate::Cell;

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

/// Ordered by family as first met, then by access level, then best first.
pub(crate) fn of(cells: &[Cell]) -> Vec<Score> {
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
    let mut by_filter: BTreeMap<&str, Score> = BTreeMap::new();
    for (index, cell) in cells {
        let score = cell.score.unwrap_or(0.0);
        let own = Score {
            family: cell.family.clone(),
            access,
            filter: cell.filter.clone(),
            score,
            score_high: cell.score_high.unwrap_or(score),
            bits_per_key: cell.bits_per_key,
            cell: index,
            played: cell.access == access,
        };
        let worst = by_filter.entry(&cell.filter).or_insert_with(|| own.clone());
        let (played, score_high) = (
            worst.played | own.played,
            worst.score_high.min(own.score_high),
        );
        if (own.score, own.score_high) < (worst.score, worst.score_high) {
            *worst = own;
        }
        (worst.played, worst.score_high) = (played, score_high);
    }
    let mut ranking: Vec<Score> = by_filter.into_values().collect();
    ranking
        .sort_by(|a, b| (b.score.total_cmp(&a.score)).then(b.score_high.total_cmp(&a.score_high)));
    ranking
}
