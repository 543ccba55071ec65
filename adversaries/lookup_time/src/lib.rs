//! Pollution by timing: a lookup that ends at once has met an empty cell.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Error, Goal, Item, Move, Needs, Oracle, Registry,
    Result,
};
use serde::{Deserialize, Serialize};

/// In a half-full filter, one of this many all but surely meets an empty cell at once.
const FEWEST_CANDIDATES: u64 = 8;

/// The catalogue's entry for `lookup_time`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Times the lookups of random items, and inserts the quickest";
    Entry::of::<LookupTime>("lookup_time", summary).cites(
        "Reviriego and Rottenstreich, Pollution Attacks on Counting Bloom Filters (2020), \
         Algorithm 2",
    )
}

#[derive(Clone, Serialize, Deserialize)]
struct LookupTime {
    /// The most items timed for one insert. By default, all that the lookups allow.
    candidates: Option<u64>,
    /// How often each is timed, to average out noise.
    repeats: u64,
}

impl Default for LookupTime {
    fn default() -> Self {
        Self {
            candidates: None,
            repeats: 1,
        }
    }
}

impl LookupTime {
    fn quickest(&self, oracle: &mut Oracle, candidates: u64) -> Result<Item> {
        let mut best = (f64::INFINITY, oracle.random_item());
        for _ in 0..candidates {
            let item = oracle.random_item();
            let timings = (0..self.repeats).map(|_| Ok(oracle.query_timed(&item)?.cost));
            let time = timings.sum::<Result<f64>>()?;
            if time < best.0 {
                best = (time, item);
            }
        }
        Ok(best.1)
    }
}

impl Adversary for LookupTime {
    fn prepare(&mut self, _: &Registry) -> Result<()> {
        match (self.candidates, self.repeats) {
            (Some(0), _) => Err(Error::invalid("`candidates` must be at least 1")),
            (_, 0) => Err(Error::invalid("`repeats` must be at least 1")),
            _ => Ok(()),
        }
    }

    fn needs(&self) -> Needs {
        Needs::new(Access::Timing).goals(&[Goal::Pollute])
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let candidates = self.candidates.unwrap_or(u64::MAX).min(FEWEST_CANDIDATES);
        let timings = candidates as f64 * self.repeats as f64;
        Some(Budget::default().queries(timings * briefing.n as f64))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        for to_come in (1..=oracle.room() as u64).rev() {
            let affordable = oracle.queries_left() / to_come / self.repeats;
            let item = match affordable.min(self.candidates.unwrap_or(u64::MAX)) {
                // One candidate is no choice, so its lookups are saved for later inserts.
                0 | 1 => oracle.random_item(),
                candidates => self.quickest(oracle, candidates)?,
            };
            oracle.insert(&item)?;
        }
        Ok(Move::Pass)
    }
}
