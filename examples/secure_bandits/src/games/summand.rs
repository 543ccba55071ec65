//! Lemma 6.3.2: a homomorphic sum does not show which ciphertext went into it.

use filterduel::game::{Game, Matchup, Rules, Table, Terms, Trial};
use filterduel::rand::RngExt;
use filterduel::{Call, Goal, Operation, Promise, Result, Seed};
use serde::{Deserialize, Serialize};

use super::seat::{Guess, one_guess};
use super::subjects::{RUNS_REJECTS, fresh_run};
use crate::crypto::{Keyring, Keys, Number};
use crate::network::Party;
use crate::rejects::Rejects;

/// The goal of `which_summand`. [`Guess::arm`] names the message.
pub const GOAL: Goal = Goal::Custom("summand");

/// The adversary's choice of plaintexts.
pub struct Choose {
    /// The two messages.
    pub messages: [i32; 2],
    /// What is added to one of them.
    pub addend: i32,
}

/// The challenger's reply, sealed for Comp.
pub struct Challenge {
    /// The two messages.
    pub messages: [Number; 2],
    /// One of those very ciphertexts, plus a fresh one of the addend.
    pub sum: Number,
    /// The public key.
    pub keys: Keyring,
}

impl Operation for Choose {
    const NAME: &'static str = "choose";
    type Reply = Challenge;
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct WhichSummand {}

struct Challenger {
    keys: Keys,
    nonces: Seed,
    hidden: usize,
    guess: Option<Guess>,
}

impl Table for Challenger {
    fn perform(&mut self, call: &mut Call) -> Result<()> {
        call.answer(|Choose { messages, addend }| {
            let (keys, mut rng) = (self.keys.of(Party::Observer), self.nonces.rng());
            let mut seal = |value: i32| keys.seal(Party::Comp, value.into(), &mut rng);
            let messages = [seal(messages[0])?, seal(messages[1])?];
            let sum = keys.add(Party::Comp, &messages[self.hidden], 1, &seal(addend)?)?;
            Ok(Challenge {
                messages,
                sum,
                keys,
            })
        })?;
        call.answer(|guess: Guess| {
            self.guess = Some(guess);
            Ok(())
        })
    }
}

impl Game for WhichSummand {
    fn rules(&self, _queries: u64) -> Rules {
        Rules::new("rejects", GOAL).ability(RUNS_REJECTS)
    }

    fn open(&mut self, _: &Matchup) -> Result<Terms> {
        Ok(one_guess(Promise::new(0.5, "Lemma 6.3.2")).allow::<Choose>(1))
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let setting = fresh_run::<Rejects>(trial)?.setting();
        let (rng, readers) = (trial.rng(), [Party::Comp]);
        let (secrecy, bits) = (setting.secrecy, setting.key_bits);
        let mut challenger = Challenger {
            keys: Keys::generate(secrecy, bits, &readers, &[], rng.random())?,
            nonces: rng.random(),
            hidden: rng.random_range(0..2),
            guess: None,
        };
        trial.play(&mut challenger)?;
        let named = challenger.guess.map(|guess| guess.arm);
        Ok((named == Some(challenger.hidden)).into())
    }
}
