//! An adversary that never passes profits just when its bets beat the promise. So a filter that
//! passes bet-or-pass passes always-bet.

use filterduel_core::{Adversary, Entry, Goal, Move, Oracle, Result};
use serde::{Deserialize, Serialize};

use crate::wrapper::{Reduction, Wrapper};

pub(crate) fn entry() -> Entry<dyn Adversary> {
    let summary = "Plays `inner` as in always-bet, and stakes on each of its bets";
    Entry::of::<Wrapper<BetToProfit>>("bet_to_profit", summary)
        .cites("Naor and Oved, Bet-or-Pass, Theorem 4.1")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct BetToProfit {}

impl Reduction for BetToProfit {
    const FROM: Goal = Goal::AlwaysBet;
    const TO: Goal = Goal::BetOrPass;
    const FROM_NAME: &'static str = "always-bet";

    fn play(&mut self, inner: &mut dyn Adversary, oracle: &mut Oracle) -> Result<Move> {
        oracle.relay(Self::FROM, |o, item| o.query(item), |o| inner.play(o))
    }
}
