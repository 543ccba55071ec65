//! What the adversaries share: reading a view, and handing in a guess.

use std::collections::BTreeMap;

use filterduel::{Access, Goal, Move, Needs, Oracle, Result};

use crate::crypto::{Keyring, Number};
use crate::games::{Guess, Look};
use crate::network::Party;

pub(super) fn pursuing(goals: &[Goal]) -> Needs {
    Needs::new(Access::Query).goals(goals)
}

/// Looks at the case, and submits what `solve` makes of it.
pub(super) fn answer<C: 'static>(
    oracle: &mut Oracle,
    solve: impl FnOnce(&C, &mut Oracle) -> Result<Guess>,
) -> Result<Move> {
    let case = oracle.call(Look::<C>::default())?;
    let guess = solve(&case, oracle)?;
    oracle.call(guess)?;
    Ok(Move::Pass)
}

/// A number sealed for `reader`, if `me` can get at it: by right, or for want of a nonce.
pub(super) fn pry(keys: &Keyring, me: Party, reader: Party, number: &Number) -> Option<i64> {
    match number {
        Number::Paillier(sealed) if me != reader => {
            keys.public(reader).ok()?.read_without_nonce(sealed)
        }
        _ => keys.open(number).ok(),
    }
}

/// The choice with the most weight in all.
pub(super) fn heaviest<T: Ord>(votes: impl IntoIterator<Item = (T, f64)>) -> Option<T> {
    let mut totals = BTreeMap::new();
    for (choice, weight) in votes {
        *totals.entry(choice).or_insert(0.0) += weight;
    }
    let best = totals.into_iter().max_by(|a, b| f64::total_cmp(&a.1, &b.1));
    best.map(|(choice, _)| choice)
}
