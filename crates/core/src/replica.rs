use std::rc::Rc;

use crate::referee::Meter;
use crate::{Filter, Item, Oracle, Result};

/// Searches start small, since one find may be enough, and grow to this many items a batch.
const LARGEST_BATCH: usize = 1024;

/// An adversary's own copy of the filter. Each item tried on it costs one offline lookup.
pub struct Replica {
    filter: Box<dyn Filter>,
    meter: Rc<Meter>,
}

impl Replica {
    #[doc(hidden)]
    pub fn new(filter: Box<dyn Filter>, meter: Rc<Meter>) -> Self {
        Self { filter, meter }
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

    /// The copy's raw state. Needs [`Ability::Save`](crate::Ability::Save).
    pub fn state(&mut self) -> Result<Vec<u8>> {
        self.spend(1, |filter| filter.save())
    }

    /// Tries random items until `wanted` of them are positive here, or the offline budget is
    /// spent, and returns those found.
    pub fn find_positives(&mut self, oracle: &mut Oracle, wanted: usize) -> Result<Vec<Item>> {
        let mut found = Vec::new();
        let mut batch = 64;
        while found.len() < wanted && oracle.offline_left() > 0 {
            let items = oracle.random_items(oracle.offline_left().min(batch as u64) as usize);
            let answers = self.query_batch(&items)?;
            let positives = items.iter().zip(answers).filter(|(_, positive)| *positive);
            found.extend(positives.map(|(item, _)| item.clone()));
            batch = LARGEST_BATCH.min(batch * 2);
        }
        found.truncate(wanted);
        Ok(found)
    }
}
