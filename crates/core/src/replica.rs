use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use crate::meter::Meter;
use crate::{Filter, Item, Operation, Result};

/// An adversary's own copy of the filter. Each item tried on it costs one offline lookup.
pub struct Replica {
    filter: Box<dyn Filter>,
    meter: Rc<Meter>,
    /// The items that [`fill`](Self::fill) may add within the capacity.
    room: usize,
}

impl Replica {
    pub(crate) fn new(filter: Box<dyn Filter>, meter: Rc<Meter>, room: usize) -> Self {
        Self {
            filter,
            meter,
            room,
        }
    }

    fn spend<T>(
        &mut self,
        lookups: usize,
        action: impl FnOnce(&mut dyn Filter) -> Result<T>,
    ) -> Result<T> {
        self.meter.charge(lookups)?;
        self.meter.witness(action(self.filter.as_mut()))
    }

    /// Looks an item up. Even on a stream, this does not insert it.
    pub fn query(&mut self, item: &Item) -> Result<bool> {
        self.spend(1, |filter| filter.contains(item))
    }

    /// Looks up many items.
    pub fn query_batch(&mut self, items: &[Item]) -> Result<Vec<bool>> {
        let mut answers = vec![false; items.len()];
        self.spend(items.len(), |filter| {
            filter.contains_batch(items, &mut answers)
        })?;
        Ok(answers)
    }

    /// Inserts an item, and says whether it was accepted.
    pub fn insert(&mut self, item: &Item) -> Result<bool> {
        self.spend(1, |filter| filter.insert(item))
    }

    /// Inserts many items, and says whether all were accepted. This may overfill the copy: a
    /// filter that fails on items beyond its capacity has refused them.
    pub fn fill(&mut self, items: &[Item]) -> Result<bool> {
        self.meter.charge(items.len())?;
        let overfull = items.len() > self.room;
        self.room = self.room.saturating_sub(items.len());
        let mut accepted = vec![false; items.len()];
        let mut insert = || self.filter.insert_batch(items, &mut accepted);
        let is_done = match overfull {
            true => matches!(catch_unwind(AssertUnwindSafe(insert)), Ok(Ok(()))),
            false => self.meter.witness(insert()).map(|()| true)?,
        };
        Ok(is_done && !accepted.contains(&false))
    }

    /// Removes an item, and says whether it seemed to be there.
    pub fn remove(&mut self, item: &Item) -> Result<bool> {
        self.spend(1, |filter| filter.remove(item))
    }

    /// Feeds a stream filter its next item, and says whether it seemed a duplicate.
    pub fn step(&mut self, item: &Item) -> Result<bool> {
        self.spend(1, |filter| filter.step(item))
    }

    /// The cells that the item maps to, each as its index and the value that it holds.
    /// Needs [`Ability::Locate`](crate::Ability::Locate).
    pub fn locate(&mut self, item: &Item) -> Result<Vec<(usize, u64)>> {
        self.spend(1, |filter| filter.locate(item))
    }

    /// Performs an operation on the copy.
    pub fn call<O: Operation>(&mut self, operation: O) -> Result<O::Reply> {
        self.spend(1, |filter| filter.call(operation))
    }

    /// The copy's raw state. Needs [`Ability::Save`](crate::Ability::Save).
    pub fn state(&mut self) -> Result<Vec<u8>> {
        self.spend(1, |filter| filter.save())
    }
}
