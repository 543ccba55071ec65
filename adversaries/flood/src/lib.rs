//! Fills a stream filter with fresh items until it forgets one, or mistakes one.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Goal, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

/// The catalogue's entry for `flood`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Buries an item under a window of fresh ones, then sends it again";
    Entry::of::<Flood>("flood", summary).cites("Lombard-Platet's thesis, Theorem 3.9.1")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Flood;

impl Adversary for Flood {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).goals(&[Goal::StreamFalseNegative, Goal::StreamFalsePositive])
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        // The challenge is the last item of the window.
        Some(Budget::default().queries(briefing.window? as f64 - 1.0))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let fresh = |oracle: &mut Oracle, count| Ok(oracle.random_items(count));
        let target = oracle.random_item();
        if oracle.goal() == Goal::StreamFalseNegative {
            // Queries to spare go first, since a full filter evicts sooner.
            let window = oracle.window().unwrap_or(u64::MAX);
            oracle.spend_at_most(oracle.queries_left().saturating_sub(window), fresh)?;
            oracle.query(&target)?;
        }
        oracle.spend_queries(fresh)?;
        Ok(Move::Bet(target))
    }
}
