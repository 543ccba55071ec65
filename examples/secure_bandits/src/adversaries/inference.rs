//! The attack on UCB from any seat: the guess that is right in most of the runs that fit the view.

use filterduel::{Adversary, Error, Move, Needs, Oracle, Registry, Result};
use serde::{Deserialize, Serialize};

use super::blind::Almanac;
use super::evidence::{Round, rounds};
use super::guessing::{answer, heaviest, pry, pursuing};
use super::posterior::{MAX_ARMS, follow};
use super::ring;
use crate::forecast::Clue;
use crate::games::Guess;
use crate::games::ucb::{Case, NEXT_ARM, PULLED_ARM, REWARD, Secret};
use crate::limits::within;
use crate::network::Party;
use crate::ucb::{Body, State};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Inference {
    /// The runs that it weighs at a time.
    width: usize,
    #[serde(skip)]
    almanac: Almanac,
}

impl Default for Inference {
    fn default() -> Self {
        Self {
            width: 200,
            almanac: Almanac::default(),
        }
    }
}

impl Inference {
    fn solve(&self, case: &Case, oracle: &mut Oracle) -> Result<Guess> {
        let (party, arms) = (case.view.party, case.setting.arms);
        if party == Party::User {
            let clue = total(case).map_or((Clue::Nothing, 0), |total| (Clue::Total, total));
            return Ok(self.almanac.guess(case, clue, oracle));
        }
        let seen = rounds(case);
        let states = if party == Party::Observer && seen[0].winner.is_none() {
            // The traffic shows each ring, and the rings decide the ties.
            let rings = Vec::from_iter(seen.iter().map(Round::ring));
            let imagine = |_| (State::imagine(arms, case.round, &rings, oracle.rng()), 1.0);
            (0..self.width).map(imagine).collect()
        } else if arms <= MAX_ARMS {
            follow(party, arms, &seen, self.width)
        } else {
            let cause = format!("`inference` follows at most {MAX_ARMS} arms, not {arms}");
            return Err(Error::unsupported(cause));
        };
        let votes = states.iter().flat_map(|(state, weight)| {
            let answers = case.answers(state).into_iter();
            answers.map(move |guess| (guess, *weight))
        });
        match heaviest(votes) {
            Some(guess) => Ok(guess),
            None if case.secret == Secret::NextArm => ring::leader(case),
            None => Ok(self.almanac.guess(case, (Clue::Nothing, 0), oracle)),
        }
    }
}

/// The cumulative reward, which the user may read.
fn total(case: &Case) -> Option<u32> {
    let Body::Total(total) = &case.view.messages.last()?.body else {
        return None;
    };
    let total = pry(&case.view.keys, case.view.party, Party::User, total)?;
    total.try_into().ok()
}

impl Adversary for Inference {
    fn needs(&self) -> Needs {
        pursuing(&[NEXT_ARM, PULLED_ARM, REWARD])
    }

    fn prepare(&mut self, _: &Registry) -> Result<()> {
        within("width", self.width, 1..=100_000)
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        answer(oracle, |case, oracle| self.solve(case, oracle))
    }
}
