//! The far side of an [`Oracle`](crate::Oracle), which the challenger implements.
//! Plug-ins have no use for it, and it is outside the compatibility promise.
#![allow(missing_docs)]

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use crate::{Error, Goal, Item, Lookup, Replica, Result, SeededRng};

/// What everyone knows before a trial starts.
#[derive(Clone, Copy)]
pub struct Briefing<'a> {
    pub goal: Goal,
    pub n: usize,
    pub promise: f64,
    pub window: Option<u64>,
    pub public: &'a BTreeMap<String, f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Query,
    Insert,
    Remove,
}

/// Which copy of the filter an adversary wants.
#[derive(Clone, Copy)]
pub enum Copying<'a> {
    SameSet { key: Option<u128> },
    OtherSet(&'a [Item]),
    Revealed,
}

pub trait Referee {
    fn briefing(&self) -> Briefing<'_>;
    fn rng(&mut self) -> &mut SeededRng;
    fn members(&self) -> &[Item];
    fn targets(&self) -> &[Item];
    fn left(&self, operation: Operation) -> u64;
    fn offline_left(&self) -> u64;
    fn room(&self) -> usize;
    fn apply(&mut self, operation: Operation, items: &[Item], answers: &mut [bool]) -> Result<()>;
    fn time(&mut self, item: &Item) -> Result<Lookup>;
    fn ordinary(&mut self, count: usize) -> Result<Vec<Item>>;
    fn copy(&mut self, copying: Copying) -> Result<Replica>;
    fn score(&mut self, item: &Item) -> Result<f64>;
}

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
