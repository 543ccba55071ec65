//! The adversary's two moves: one look, and one guess.

use std::marker::PhantomData;

use filterduel::game::{Metric, Table, Terms, Trial};
use filterduel::{Call, Error, Operation, Promise, Result};

/// Gives the adversary its case: the question, and the view to answer it from.
pub struct Look<C>(PhantomData<C>);

impl<C> Default for Look<C> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<C: 'static> Operation for Look<C> {
    const NAME: &'static str = "look";
    type Reply = C;
}

/// The adversary's answer. A question on an arm alone, or a number alone, ignores the other field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Guess {
    /// The arm, from 0.
    pub arm: usize,
    /// Its sum or its rank.
    pub value: i64,
}

impl Guess {
    /// An answer to a question on an arm alone.
    pub fn arm(arm: usize) -> Self {
        Self { arm, value: 0 }
    }
}

impl Operation for Guess {
    const NAME: &'static str = "guess";
    type Reply = ();
}

struct Seat<C> {
    case: Option<C>,
    guess: Option<Guess>,
}

impl<C: 'static> Table for Seat<C> {
    fn perform(&mut self, call: &mut Call) -> Result<()> {
        let gone = || Error::exhausted("the view was handed over already");
        call.answer(|_: Look<C>| self.case.take().ok_or_else(gone))?;
        call.answer(|guess: Guess| {
            self.guess = Some(guess);
            Ok(())
        })
    }
}

/// Terms that allow one guess and no lookups.
pub(super) fn one_guess(promise: Promise) -> Terms {
    let mut terms = Terms::new(Metric::Wins, promise);
    terms.queries = Some(0);
    terms.allow::<Guess>(1)
}

/// Shows the case, and returns the guess if one is made.
pub(super) fn ask<C: 'static>(trial: &mut Trial, case: C) -> Result<Option<Guess>> {
    let (case, guess) = (Some(case), None);
    let mut seat = Seat { case, guess };
    trial.play(&mut seat)?;
    Ok(seat.guess)
}
