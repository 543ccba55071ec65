//! Tables of scores with the best filter first, as every format draws them.

pub(crate) mod advice;
pub(crate) mod levels;
mod model;
mod overall;
mod streams;
pub(crate) mod threats;

use filterduel_results::Results;

pub(crate) use self::advice::{Advice, advice};
pub(crate) use self::model::{Ranking, Row, Tile, family_title};
pub(crate) use self::overall::Answer;
use crate::table::Section;

/// The table of a ranking, or else one for each family of games.
pub(crate) fn rankings(results: &Results) -> Vec<Ranking<'_>> {
    match &results.threat {
        Some(threat) => threats::ranking(results, threat).into_iter().collect(),
        // These have tables of their own, and their cells were not chosen to score a filter.
        None if !results.attacks.is_empty() || crate::listing::is_grid(results) => Vec::new(),
        None if crate::search::invention(results).is_some() => Vec::new(),
        None => levels::rankings(results),
    }
}

/// The tables that have no scores: of stream filters, of attacks, or of a grid.
pub(crate) fn sections(results: &Results) -> impl Iterator<Item = Section> {
    let sections = [
        streams::section,
        crate::attacks::section,
        crate::grid::section,
    ];
    sections.into_iter().filter_map(|section| section(results))
}

/// The keys of several tables, each paragraph once.
pub(crate) fn keys<'a>(rankings: &'a [Ranking]) -> impl Iterator<Item = &'a String> {
    let all = rankings.iter().flat_map(|ranking| &ranking.key);
    all.collect::<indexmap::IndexSet<_>>().into_iter()
}
