//! Delta debugging (Zeller and Hildebrandt, 2002): drops whole steps, and ever smaller runs of
//! items, while the case still goes wrong in the same way.

use filterduel_challenger::Matchup;
use filterduel_challenger::upkeep::{Occasion, Step};
use filterduel_core::Result;

use crate::case::Case;

/// Shrinking may handle this many items, and a few times the case's own besides. A case that is too
/// large to keep gets more, since a Bloom filter's false positive seldom survives the first cuts.
const WORK: usize = 150_000;
const PASSES_OVER_THE_CASE: [usize; 2] = [10, 30];
/// What one try costs, in items, apart from its items.
const OVERHEAD: usize = 30;
/// A case that is still larger than this is no help to a reader.
const LARGEST_KEPT: usize = 10_000;
/// One that starts larger than this seldom gets there, and is dear to try.
pub(super) const LARGEST_TRIED: usize = 50_000;

struct Shrinker<'a> {
    case: Case,
    /// What the slip is put down to, which must not change.
    after: Occasion,
    matchup: &'a Matchup,
    work: usize,
}

/// A small case that goes wrong as this one does, or `None` if it does not do so again.
pub(super) fn shrink(case: Case, matchup: &Matchup) -> Result<Option<Case>> {
    let Some(slip) = case.reproduce(matchup)? else {
        return Ok(None);
    };
    let mut run = case.size().div_ceil(2).max(1);
    let passes = PASSES_OVER_THE_CASE[usize::from(case.size() > LARGEST_KEPT)];
    let mut shrinker = Shrinker {
        work: WORK + passes * case.size(),
        case: Case {
            wrong: slip.wrong,
            ..case
        },
        after: slip.after,
        matchup,
    };
    while shrinker.work > 0 {
        let extent = |case: &Case| case.size() + case.then.len();
        let before = extent(&shrinker.case);
        // The last step is the one at fault. Later ones go first, since they depend on earlier ones.
        for step in (0..shrinker.case.then.len().saturating_sub(1)).rev() {
            shrinker.attempt(|case| drop(case.then.remove(step)));
        }
        for list in (0..shrinker.case.lists().count()).rev() {
            shrinker.thin(list, run);
        }
        if run == 1 && extent(&shrinker.case) == before {
            break;
        }
        run = run.div_ceil(2);
    }
    let mut case = shrinker.case;
    let is_idle =
        |step: &Step| matches!(step, Step::Insert(items) | Step::Lookup(items) if items.is_empty());
    case.then.retain(|step| !is_idle(step));
    Ok((case.size() <= LARGEST_KEPT).then_some(case))
}

impl Shrinker<'_> {
    /// Tries the case without each run of items in one of its lists.
    fn thin(&mut self, list: usize, run: usize) {
        let mut end = self.case.lists().nth(list).map_or(0, |items| items.len());
        while end > 0 && self.work > 0 {
            let start = end.saturating_sub(run);
            self.attempt(|case| drop(case.lists().nth(list).map(|items| items.drain(start..end))));
            end = start;
        }
    }

    /// Keeps the cut if the case still goes wrong.
    fn attempt(&mut self, cut: impl FnOnce(&mut Case)) {
        let mut smaller = self.case.clone();
        cut(&mut smaller);
        let cost = smaller.cost(self.matchup) + OVERHEAD;
        let mut goes_wrong = || {
            self.work = self.work.saturating_sub(cost);
            smaller
                .run(self.matchup)
                .ok()?
                .filter(|slip| slip.after == self.after)
        };
        // Twice, so that a filter with randomness of its own is not shrunk to a rare fluke.
        if let Some(slip) = goes_wrong().and_then(|_| goes_wrong()) {
            self.case = Case {
                wrong: slip.wrong,
                ..smaller
            };
        }
    }
}
