use filterduel_core::{Goal, Result};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use crate::{Board, Game, Matchup, Rules, Terms, Trial};

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct ExpectedCount;

impl Game for ExpectedCount {
    fn rules(&self, _: u64) -> Rules {
        Rules::new(super::family::FAMILY, Goal::Count)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        super::family::terms(matchup, |queries| Ok(Metric::Share(queries)))
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let (board, _) = Board::play(trial)?;
        let count = board.positives().len() as u64;
        board.close(trial)?;
        Ok(count)
    }
}
