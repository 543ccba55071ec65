use filterduel_core::{Goal, Result};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use crate::{Board, Game, Matchup, Rules, Terms, Trial};

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct AlwaysBet;

impl Game for AlwaysBet {
    fn rules(&self, _: u64) -> Rules {
        Rules::new(super::family::FAMILY, Goal::AlwaysBet)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        super::family::terms(matchup, |_| Ok(Metric::Wins))
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let (board, bet) = Board::play(trial)?;
        board.settle(trial, &bet).map(u64::from)
    }
}
