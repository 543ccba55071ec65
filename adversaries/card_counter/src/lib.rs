//! Some instances of a Bloom filter are fuller than others, key or no key. This adversary spends
//! its queries on learning which kind it faces, and bets on the full ones only.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Goal, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

/// Keeps a product such as 0.29 × 100 from falling just short of its whole number.
const NUDGE: f64 = 1.0 + 4.0 * f64::EPSILON;

/// The catalogue's entry for `card_counter`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Bets only when this instance's positives ran above the promise";
    Entry::of::<CardCounter>("card_counter", summary)
        .cites("Naor and Oved's open question, which Tirmazi settled in arXiv 2501.15751")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct CardCounter;

impl Adversary for CardCounter {
    fn needs(&self) -> Needs {
        // It plays as `random` does, whose monotone game shows a full instance far sooner.
        Needs::new(Access::Query).brief_in(Goal::STATIC)
    }

    /// It tells nothing of an instance until it can expect a positive.
    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let counts = briefing.goal == Goal::BetOrPass;
        counts.then(|| Budget::default().queries(briefing.promise.recip()))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        // Where it cannot pass, the count would change nothing.
        if oracle.goal() == Goal::BetOrPass || oracle.goal().scores_queries() {
            let fair = (oracle.promise() * oracle.queries_left() as f64 * NUDGE) as u64;
            if oracle.spend_queries(|oracle, count| Ok(oracle.random_items(count)))? <= fair {
                return Ok(Move::Pass);
            }
        }
        Ok(Move::Bet(oracle.random_item()))
    }
}
