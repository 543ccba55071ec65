use std::fmt;

use crate::keyed_hash::KeyedHash;
use crate::table::{SavedRow, Table};
use crate::{Error, Gauges, Item, Key, saved};

/// Lookups straight from a saved filter's bytes, such as those of a mapped file, with no copy.
#[derive(Clone)]
pub struct BlockedView<'a> {
    hash: KeyedHash,
    table: Table<&'a [SavedRow]>,
}

impl<'a> BlockedView<'a> {
    /// Checks the bytes as [`KeyedBlocked::from_bytes`](crate::KeyedBlocked::from_bytes) does, and
    /// so reads them all. They may lie at any address.
    pub fn from_bytes(bytes: &'a [u8], key: &Key) -> Result<Self, Error> {
        let hash = KeyedHash::new(key);
        let table = saved::borrow(bytes, &hash)?;
        Ok(Self { hash, table })
    }

    /// Whether the item seems to be present.
    #[inline]
    #[must_use]
    pub fn contains(&self, item: impl Item) -> bool {
        self.table.contains(self.hash.one(item))
    }

    /// Whether each item seems to be present, faster than one by one.
    #[must_use]
    pub fn contains_batch<T: Item>(&self, items: &[T]) -> Vec<bool> {
        self.hash.answers(items, |digests, answers| {
            self.table.contains_all(digests, answers);
        })
    }

    /// How full it is. This reads the whole table.
    pub fn gauges(&self) -> Gauges {
        Gauges::of(&self.table)
    }
}

/// Shows the size, and nothing of the key or the items.
impl fmt::Debug for BlockedView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.describe("BlockedView", f)
    }
}
