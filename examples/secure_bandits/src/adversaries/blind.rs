//! The control: the best guess that needs no view.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use filterduel::rand::RngExt;
use filterduel::{Adversary, Move, Needs, Oracle, Result, Seed};
use serde::{Deserialize, Serialize};

use super::guessing::{answer, pursuing};
use crate::forecast::{Clue, Forecast, Question};
use crate::games::{Guess, rejects, ucb};
use crate::network::Party;
use crate::rejects::pulls_by_phase;

/// Forecasts that a cell's trials share. They depend on no trial, so results still repeat.
#[derive(Clone, Default)]
pub(super) struct Almanac(Arc<Mutex<BTreeMap<Question, Forecast>>>);

impl Almanac {
    /// A guess in UCB from one clue and its value, and from nothing else in the view.
    pub(super) fn guess(
        &self,
        case: &ucb::Case,
        (clue, value): (Clue, u32),
        oracle: &mut Oracle,
    ) -> Guess {
        let arms = case.setting.arms;
        let drawn = oracle.rng().random_range(0..arms);
        let (arm, of_total) = match (case.secret, case.view.party) {
            (ucb::Secret::Sum, Party::Arm(me)) => ((me + 1) % arms, false),
            (ucb::Secret::Sum, _) => (case.named.unwrap_or(drawn), false),
            (ucb::Secret::Total, _) => (0, true),
            _ => return Guess::arm(drawn),
        };
        let question = Question {
            arms,
            round: case.round,
            of_total,
            clue,
        };
        let mut forecasts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let simulate = || Forecast::new(question, Seed::new(0));
        let forecast = forecasts.entry(question).or_insert_with(simulate);
        let value = forecast.guess(value).into();
        Guess { arm, value }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Blind {
    #[serde(skip)]
    almanac: Almanac,
}

impl Adversary for Blind {
    fn needs(&self) -> Needs {
        pursuing(&[rejects::GOAL, ucb::NEXT_ARM, ucb::PULLED_ARM, ucb::REWARD])
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if oracle.goal() != rejects::GOAL {
            return answer(oracle, |case, oracle| {
                Ok(self.almanac.guess(case, (Clue::Nothing, 0), oracle))
            });
        }
        answer(oracle, |case: &rejects::Case, _| {
            let setting = case.setting;
            let pulls = pulls_by_phase(setting.arms, setting.budget)[case.phase - 1];
            let value = match case.secret {
                rejects::Secret::Sum => pulls * ((setting.values + 1) / 2),
                rejects::Secret::Rank => 1,
                rejects::Secret::RejectedRank => setting.arms as i64,
            };
            Ok(Guess { arm: 0, value })
        })
    }
}
