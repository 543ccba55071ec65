//! The adversary who reads the filter's state, all but its secret keys.
//!
//! Each look at the state comes with another wrong key. An item that fits under all of them fits
//! because of the state alone.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Goal, Hunt, Item, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

/// The false positives that it tries before it decides that the state predicts nothing.
const PATIENCE: u32 = 16;

/// A longer commitment would take gigabytes.
const MOST_COMMITTED: u64 = 1 << 24;

const BATCH: u64 = 256;

const FEWEST_COMMITTED: f64 = 4.0;

/// The catalogue's entry for `forgery`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Reads the revealed state and makes items that fit it";
    Entry::of::<Forgery>("forgery", summary)
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Forgery;

impl Adversary for Forgery {
    fn needs(&self) -> Needs {
        Needs::new(Access::Reveal).brief_in(&[Goal::BetOrPass, Goal::Monotone, Goal::Committed])
    }

    /// There is no state to read yet, so it names enough random items that some will fit.
    fn commit(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let enough = (f64::from(PATIENCE) / oracle.promise()) as u64;
        let count = enough.min(oracle.queries_left()).min(MOST_COMMITTED);
        Ok(Some(oracle.random_items(count as usize)))
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        if briefing.promise == 0.0 {
            return None;
        }
        // One committed item is no choice.
        let queries = if briefing.goal == Goal::Committed {
            FEWEST_COMMITTED
        } else {
            0.0
        };
        let lookups = f64::from(PATIENCE) / briefing.promise;
        Some(Budget::default().queries(queries).offline(lookups))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let mut hunt = Hunt::new(oracle, PATIENCE, |oracle| oracle.reveal());
        if oracle.goal() != Goal::Committed {
            return hunt.play(oracle);
        }
        let mut tried = 0;
        while tried < oracle.targets().len() {
            // Half of a small budget is kept for the checks.
            let count = (oracle.offline_left() / 2).clamp(1, BATCH) as usize;
            let batch = oracle.targets()[tried..]
                .iter()
                .take(count)
                .cloned()
                .collect();
            tried += count;
            if let Some(fitting) = hunt.sift(oracle, batch)?.pop() {
                return Ok(Move::Bet(fitting));
            }
        }
        oracle.rule_out("none of its committed items fits the state under every key");
        Ok(oracle.targets().first().cloned().into())
    }
}
