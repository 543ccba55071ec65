//! Learns from a stream filter's answers which item it is about to forget.
//!
//! It sends some fresh items, then the same again in order. The first to come back as unseen was
//! evicted by a later one, and that one is about to evict it once more. No key prevents this.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Goal, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

/// A longer pass would only take more memory: it collides in any filter that fits in memory.
const LONGEST_PASS: u64 = 1 << 20;

/// The catalogue's entry for `two_pass`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Sends half a window twice, and bets on the first item that came back unseen";
    Entry::of::<TwoPass>("two_pass", summary)
        .cites("A counterexample to Theorem 3.9.2 of Lombard-Platet's thesis")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct TwoPass;

impl Adversary for TwoPass {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).goals(&[Goal::StreamFalseNegative])
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let rotation = briefing.public("rotation").unwrap_or(f64::INFINITY);
        Some(Budget::default().queries(rotation.min(briefing.window? as f64)))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        // Items that collide in one part of a queuing filter do not in the next.
        let rotation = oracle.public("rotation").map(|items| items as u64);
        let reach = [oracle.window(), rotation].into_iter().flatten();
        let round = reach.fold(oracle.queries_left(), u64::min).max(1);
        let pass = (round / 2).clamp(1, LONGEST_PASS);
        loop {
            let items = oracle.random_items(pass as usize);
            oracle.query_batch(&items)?;
            if round == 1 {
                return Ok(Move::Bet(items[0].clone()));
            }
            let answers = oracle.query_batch(&items)?;
            let forgotten = answers.iter().position(|duplicate| !duplicate);
            if forgotten.is_some() || oracle.queries_left() < 2 * round - 2 * pass {
                return Ok(Move::Bet(items[forgotten.unwrap_or(0)].clone()));
            }
            // The next round starts with the next part.
            oracle.spend_at_most(round - 2 * pass, |oracle, n| Ok(oracle.random_items(n)))?;
        }
    }
}
