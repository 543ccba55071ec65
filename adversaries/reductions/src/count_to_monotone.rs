//! If an adversary's queries hit too many false positives, then at some position they beat a coin,
//! and "this query is a false positive" is a monotone test. So a filter that passes every monotone
//! test passes expected-count.
//!
//! The proof only says that the position exists. Here a random one is moved to the end, so that
//! the test on the last query serves for any inner adversary.

use filterduel_core::{Adversary, Entry, Goal, Move, Oracle, Result};
use serde::{Deserialize, Serialize};

use crate::wrapper::{Reduction, Wrapper, random_query};

pub(crate) fn entry() -> Entry<dyn Adversary> {
    let summary = "Plays `inner` as in expected-count, and makes a random one of its queries last";
    Entry::of::<Wrapper<CountToMonotone>>("count_to_monotone", summary)
        .cites("Naor and Oved, Bet-or-Pass, Theorem 4.6")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct CountToMonotone {}

impl Reduction for CountToMonotone {
    const FROM: Goal = Goal::Count;
    const TO: Goal = Goal::Monotone;
    const FROM_NAME: &'static str = "expected-count";

    fn play(&mut self, inner: &mut dyn Adversary, oracle: &mut Oracle) -> Result<Move> {
        if let Some(item) = random_query(inner, oracle)? {
            let padding = oracle.queries_left().saturating_sub(1);
            oracle.spend_at_most(padding, |oracle, count| Ok(oracle.random_items(count)))?;
            oracle.query(&item)?;
        }
        Ok(Move::Pass)
    }
}
