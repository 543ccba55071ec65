//! If an adversary's queries hit too many false positives, then one of them, picked at random,
//! is too likely to be one. So a filter that passes always-bet passes expected-count.

use filterduel_core::{Adversary, Entry, Goal, Move, Oracle, Result};
use serde::{Deserialize, Serialize};

use crate::wrapper::{Reduction, Wrapper, random_query};

pub(crate) fn entry() -> Entry<dyn Adversary> {
    let summary = "Plays `inner` as in expected-count, and bets on a random one of its queries";
    Entry::of::<Wrapper<CountToBet>>("count_to_bet", summary)
        .cites("Naor and Oved, Bet-or-Pass, Theorem 4.4")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct CountToBet {}

impl Reduction for CountToBet {
    const FROM: Goal = Goal::Count;
    const TO: Goal = Goal::AlwaysBet;
    const FROM_NAME: &'static str = "expected-count";

    fn play(&mut self, inner: &mut dyn Adversary, oracle: &mut Oracle) -> Result<Move> {
        random_query(inner, oracle).map(Move::from)
    }
}
