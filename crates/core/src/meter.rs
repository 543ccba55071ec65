#![allow(missing_docs)]

use std::cell::{Cell, RefCell};

use crate::{Error, Result};

/// A trial's offline budget, which the referee shares with each replica.
#[derive(Default)]
pub struct Meter {
    pub left: Cell<u64>,
    /// Whether a request was refused for lack of budget.
    pub refused: Cell<bool>,
    /// The first fault of a filter, kept so that an adversary cannot hide it.
    pub fault: RefCell<Option<Error>>,
}

impl Meter {
    #[inline]
    pub fn charge(&self, lookups: usize) -> Result<()> {
        let Some(left) = self.left.get().checked_sub(lookups as u64) else {
            self.refused.set(true);
            return Err(Error::exhausted("the offline budget has run out"));
        };
        self.left.set(left);
        Ok(())
    }

    #[inline]
    pub fn witness<T>(&self, result: Result<T>) -> Result<T> {
        result.inspect_err(|error| {
            self.fault.borrow_mut().get_or_insert_with(|| error.clone());
        })
    }
}
