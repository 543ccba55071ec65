//! Stream filters promise no common rate, so they are ranked on the rates themselves.

use filterduel_core::Access;

use crate::{Cell, Part, Results, StreamStanding, Verdict};

/// The trials of a settled entry leave no rate this much above the one measured.
const WIDEST: f64 = 0.2;

/// Each filter's standings, the filter whose attacked rates sum to least first.
pub(crate) fn of(results: &Results) -> Vec<StreamStanding> {
    let mut rows: Vec<Vec<StreamStanding>> = Vec::new();
    for group in &results.groups {
        let Some(Part::Stream { error }) = &group.part else {
            continue;
        };
        let mut cells: Vec<_> = group
            .cells
            .iter()
            .map(|i| (*i, &results.cells[*i]))
            .collect();
        cells.sort_by_key(|(_, cell)| &cell.filter);
        let by_filter = cells.chunk_by(|(_, a), (_, b)| a.filter == b.filter);
        for entry in by_filter.filter_map(|cells| standing(error, cells)) {
            match rows.iter_mut().find(|row| row[0].filter == entry.filter) {
                Some(row) => row.push(entry),
                None => rows.push(vec![entry]),
            }
        }
    }
    let kinds = rows.iter().map(Vec::len).max();
    rows.sort_by_cached_key(|row| {
        let is_partial = Some(row.len()) < kinds;
        let is_unsettled = row.iter().any(|entry| !entry.settled);
        let attacked: f64 = row.iter().map(|entry| entry.attacked).sum();
        let honest: f64 = row.iter().filter_map(|entry| entry.honest).sum();
        // Attacked rates within a point of each other differ by noise alone.
        let points = (100.0 * attacked).round() as u64;
        (is_partial, points, is_unsettled, honest.to_bits())
    });
    rows.concat()
}

fn standing(error: &str, cells: &[(usize, &Cell)]) -> Option<StreamStanding> {
    let rated = cells
        .iter()
        .filter_map(|(i, cell)| Some((cell.rate?, *i, *cell)));
    let (attacked, index, worst) = rated.clone().rev().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let honest = rated
        .clone()
        .find(|(.., cell)| cell.access == Access::Honest);
    let fell_short = |cell: &Cell| {
        let is_thin = cell
            .high
            .zip(cell.rate)
            .is_some_and(|(high, rate)| high > rate + WIDEST);
        is_thin
            || cell.is_starved()
            || matches!(cell.verdict, Verdict::Error | Verdict::NotApplicable)
    };
    Some(StreamStanding {
        filter: worst.filter.clone(),
        error: error.to_owned(),
        honest: honest.map(|(rate, ..)| rate),
        attacked,
        attacked_high: rated
            .filter_map(|(.., cell)| cell.high)
            .fold(attacked, f64::max),
        settled: !cells.iter().any(|(_, cell)| fell_short(cell)),
        cell: index,
    })
}
