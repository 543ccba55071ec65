//! One-line tests that a plug-in keeps the contract that verdicts rest on.
//!
//! ```
//! # use filterduel::{Adversary, Entry, Move, Oracle, Result};
//! # #[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
//! # struct Guess;
//! # impl Adversary for Guess {
//! #     fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
//! #         Ok(Move::Bet(oracle.random_item()))
//! #     }
//! # }
//! # fn entry() -> Entry<dyn Adversary> { Entry::of::<Guess>("guess", "") }
//! filterduel::conformance::adversary(entry());
//! ```
//!
//! `filterduel_kit::conformance` makes the same checks on a smaller catalogue, and builds much sooner.

use filterduel_core::{Adversary, Design, Entry, Kind};

/// Checks an adversary, and each of its variants, in every game that it plays: it finishes without
/// error, keeps to its access and its budgets, and plays the same way from the same seed.
///
/// # Panics
/// If it does not, saying how.
#[track_caller]
pub fn adversary(entry: Entry<dyn Adversary>) {
    check(entry);
}

/// Checks a filter, and each of its variants, at several sizes: it loses no member, builds the same
/// way from the same seed, answers batches as it does single items, and has each ability that it
/// declares.
///
/// # Panics
/// If it does not, saying how.
#[track_caller]
pub fn filter(entry: Entry<dyn Design>) {
    check(entry);
}

#[track_caller]
fn check<K: Kind + ?Sized>(entry: Entry<K>) {
    let mut registry = crate::registry();
    if let Err(error) = registry.replace(entry) {
        panic!("the {} does not conform: {error}", K::NOUN);
    }
    filterduel_kit::conformance::added(&registry);
}
