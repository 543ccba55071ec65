//! Delta debugging (Zeller and Hildebrandt, 2002): drops ever smaller runs of items while the case
//! still goes wrong.

use filterduel_core::{Blueprint, Result};

use super::case::{Case, Step};

/// Shrinking may handle this many items, and a few times the case's own besides.
const WORK: usize = 150_000;
const PASSES_OVER_THE_CASE: usize = 10;
/// What one try costs, in items, apart from its items.
const OVERHEAD: usize = 30;
/// A case that is still larger than this is no help to a reader.
const LARGEST_KEPT: usize = 10_000;

/// A small case that goes wrong as this one does, or `None` if it does not do so again.
pub(super) fn shrink(case: Case, blueprint: &dyn Blueprint) -> Result<Option<Case>> {
    let Some(mut case) = case.reproduce(blueprint)? else {
        return Ok(None);
    };
    let mut work = WORK + PASSES_OVER_THE_CASE * case.size();
    let mut run = case.size().div_ceil(2).max(1);
    while work > 0 {
        let before = case.size();
        // Later steps go first, since they depend on earlier ones.
        for list in (0..case.lists().count()).rev() {
            thin(&mut case, list, run, blueprint, &mut work);
        }
        if run == 1 && case.size() == before {
            break;
        }
        run = run.div_ceil(2);
    }
    case.then
        .retain(|step| !matches!(step, Step::Insert(items) if items.is_empty()));
    Ok((case.size() <= LARGEST_KEPT).then_some(case))
}

/// Tries the case without each run of items in one of its lists.
fn thin(case: &mut Case, list: usize, run: usize, blueprint: &dyn Blueprint, work: &mut usize) {
    let mut end = case.lists().nth(list).map_or(0, |items| items.len());
    while end > 0 && *work > 0 {
        let start = end.saturating_sub(run);
        let mut smaller = case.clone();
        smaller
            .lists()
            .nth(list)
            .map(|items| items.drain(start..end));
        let cost = smaller.size() + OVERHEAD;
        let mut goes_wrong = || {
            *work = work.saturating_sub(cost);
            smaller.run(blueprint).ok().flatten()
        };
        // Twice, so that a filter with randomness of its own is not shrunk to a rare fluke.
        if let Some(wrong) = goes_wrong().and_then(|_| goes_wrong()) {
            *case = Case { wrong, ..smaller };
        }
        end = start;
    }
}
