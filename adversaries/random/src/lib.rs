//! The honest baseline: random items, or a key file's non-members.

mod changing;
mod stream;

use filterduel_core::{Access, Adversary, Entry, Goal, Move, Needs, Oracle, Result};
use serde::{Deserialize, Serialize};

/// The catalogue's entry for `random`.
pub fn entry() -> Entry<dyn Adversary> {
    Entry::of::<Random>("random", "Sends random items, or a key file's non-members")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Random;

impl Adversary for Random {
    fn needs(&self) -> Needs {
        let goals = [
            Goal::STATIC,
            &[Goal::Repeat],
            changing::GOALS,
            stream::GOALS,
        ];
        // Whatever clusters on these items does so on those of `patterns`.
        (Needs::new(Access::Honest).goals(&goals.concat())).brief_in(&[
            Goal::AlwaysBet,
            Goal::BetOrPass,
            Goal::Monotone,
            Goal::Committed,
        ])
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if changing::GOALS.contains(&oracle.goal()) {
            return changing::play(oracle);
        }
        if stream::GOALS.contains(&oracle.goal()) {
            return stream::play(oracle);
        }
        if oracle.goal().scores_queries() {
            oracle.spend_queries(Oracle::ordinary_items)?;
            return Ok(Move::Pass);
        }
        oracle.ordinary_item().map(Move::Bet)
    }
}
