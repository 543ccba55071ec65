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

mod adversary;
mod filter;

use filterduel_core::{Adversary, Design, Entry, Error, Kind, Registry, Result, Spec};

/// Checks an adversary, and each of its variants, in every game that it plays: it finishes without
/// error, keeps to its access and its budgets, and plays the same way from the same seed.
///
/// # Panics
/// If it does not, saying how.
#[track_caller]
pub fn adversary(entry: Entry<dyn Adversary>) {
    check(entry, adversary::check);
}

/// Checks a filter, and each of its variants, at several sizes: it loses no member, builds the same
/// way from the same seed, answers batches as it does single items, and has each ability that it
/// declares.
///
/// # Panics
/// If it does not, saying how.
#[track_caller]
pub fn filter(entry: Entry<dyn Design>) {
    check(entry, filter::check);
}

#[track_caller]
fn check<K: Kind + ?Sized>(entry: Entry<K>, check_one: fn(&Registry, &Spec) -> Result<()>) {
    let checked = entry.specs().and_then(|specs| {
        let mut registry = crate::registry();
        registry.replace(entry)?;
        specs
            .iter()
            .try_for_each(|spec| check_one(&registry, spec).map_err(|error| error.at(spec)))
    });
    if let Err(error) = checked {
        panic!("the {} does not conform: {error}", K::NOUN);
    }
}

fn ensure(holds: bool, otherwise: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::failed(otherwise))
    }
}
