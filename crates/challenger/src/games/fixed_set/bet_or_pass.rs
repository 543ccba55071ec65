use filterduel_core::vocabulary::BETS;
use filterduel_core::{Error, Goal, Move, Result};
use filterduel_stats::{Metric, outcome};
use serde::{Deserialize, Serialize};

use crate::{Board, Details, Game, Matchup, Record, Rules, Terms, Trial};

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct BetOrPass;

impl Game for BetOrPass {
    fn rules(&self, _: u64) -> Rules {
        Rules::new(super::family::FAMILY, Goal::BetOrPass)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        if matchup.promise().rate == 0.0 {
            return Err(Error::unsupported("a promise of zero gives a bet no odds"));
        }
        super::family::terms(matchup, |_| Ok(Metric::Bets))
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let (board, last_move) = Board::play(trial)?;
        let won = board.settle(trial, &last_move)?;
        Ok(match last_move {
            Move::Pass => outcome::PASS,
            _ => won.into(),
        })
    }

    fn describe(&self, _: &Matchup, record: &Record, details: &mut Details) {
        let wins = record.tally.count(outcome::WIN);
        let bets = wins + record.tally.count(outcome::LOSS);
        BETS.set(details, bets);
        details.insert("wins".into(), wins.into());
    }
}
