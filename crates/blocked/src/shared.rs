use std::fmt;

use filterduel_mac::BATCH;

use crate::keyed_hash::KeyedHash;
use crate::table::{AtomicLine, Table};
use crate::{Error, Gauges, Item, KeyedBlocked};

/// A [`KeyedBlocked`] that takes inserts from many threads through `&self`, with no lock.
///
/// Make it from one with [`From`], which also turns it back. No insert is lost, and the bits do not
/// depend on the order. An item reads present in any thread that knows its insert to have ended,
/// as through a channel or a join.
pub struct SharedBlocked {
    hash: KeyedHash,
    table: Table<Vec<AtomicLine>>,
}

impl SharedBlocked {
    /// Adds an item.
    #[inline]
    pub fn insert(&self, item: impl Item) {
        self.check_and_insert(item);
    }

    /// Adds an item, and says whether it seemed to be present **before**. Threads that add the same
    /// new item at the same moment may each be told that it was not.
    #[inline]
    pub fn check_and_insert(&self, item: impl Item) -> bool {
        self.table.check_and_insert(self.hash.one(item))
    }

    /// Whether the item seems to be present.
    #[inline]
    #[must_use]
    pub fn contains(&self, item: impl Item) -> bool {
        self.table.contains(self.hash.one(item))
    }

    /// Adds all the items, faster than one by one.
    pub fn insert_batch<T: Item>(&self, items: &[T]) {
        let mut unread = [false; BATCH];
        self.hash.mac().batches(items, T::encode, |_, digests| {
            self.table.check_and_insert_all(digests, &mut unread);
        });
    }

    /// [`check_and_insert`](Self::check_and_insert) for each item in order, faster than one by one.
    pub fn check_and_insert_batch<T: Item>(&self, items: &[T]) -> Vec<bool> {
        self.hash.answers(items, |digests, answers| {
            self.table.check_and_insert_all(digests, answers);
        })
    }

    /// Whether each item seems to be present, faster than one by one.
    #[must_use]
    pub fn contains_batch<T: Item>(&self, items: &[T]) -> Vec<bool> {
        self.hash.answers(items, |digests, answers| {
            self.table.contains_all(digests, answers);
        })
    }

    /// Takes out every item, and keeps the key. One that goes in meanwhile may be lost.
    pub fn clear(&self) {
        self.table.clear();
    }

    /// How full it is now. This reads the whole table.
    pub fn gauges(&self) -> Gauges {
        Gauges::of(&self.table)
    }

    /// A copy to save or merge, while the inserts go on. It holds all those that had ended before.
    pub fn snapshot(&self) -> Result<KeyedBlocked, Error> {
        let (hash, table) = (self.hash.clone(), self.table.copied()?);
        Ok(KeyedBlocked { hash, table })
    }
}

impl From<KeyedBlocked> for SharedBlocked {
    fn from(KeyedBlocked { hash, table }: KeyedBlocked) -> Self {
        let table = table.convert();
        Self { hash, table }
    }
}

impl From<SharedBlocked> for KeyedBlocked {
    fn from(SharedBlocked { hash, table }: SharedBlocked) -> Self {
        let table = table.convert();
        Self { hash, table }
    }
}

/// Shows the size, and nothing of the key or the items.
impl fmt::Debug for SharedBlocked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.describe("SharedBlocked", f)
    }
}
