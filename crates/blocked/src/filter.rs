use std::fmt;

use filterduel_mac::{Cpu, Encoded, LongItems, Mac};

use crate::table::Table;
use crate::{Error, Item, Key, Shape, saved};

/// A split-block Bloom filter behind AES-128 under a secret key.
///
/// An item that was inserted always reads present. Any other does so by chance, and without the key
/// nobody can tell which will, short of asking.
#[derive(Clone)]
pub struct KeyedBlocked {
    key: Key,
    mac: Mac,
    table: Table,
}

impl KeyedBlocked {
    /// The smallest filter whose expected false-positive rate is at most `rate` while it holds up
    /// to `capacity` items. Its key comes from the operating system.
    pub fn new(capacity: usize, rate: f64) -> Result<Self, Error> {
        Self::with_key(capacity, rate, &Key::random()?)
    }

    /// Like [`new`](Self::new), with a key of yours.
    pub fn with_key(capacity: usize, rate: f64, key: &Key) -> Result<Self, Error> {
        Self::with_shape(Shape::for_rate(capacity, rate)?, key)
    }

    /// Adds an item. Past the capacity no item is lost, but the rate rises.
    #[inline]
    pub fn insert(&mut self, item: impl Item) {
        self.table.insert(self.mac.one(item.encode()));
    }

    /// Whether the item seems to be present.
    #[inline]
    #[must_use]
    pub fn contains(&self, item: impl Item) -> bool {
        self.table.contains(self.mac.one(item.encode()))
    }

    /// Adds all the items, faster than one by one.
    pub fn insert_batch<T: Item>(&mut self, items: &[T]) {
        self.insert_batch_by(items, T::encode);
    }

    /// Whether each item seems to be present, faster than one by one.
    #[must_use]
    pub fn contains_batch<T: Item>(&self, items: &[T]) -> Vec<bool> {
        let mut answers = vec![false; items.len()];
        self.contains_batch_by(items, T::encode, &mut answers);
        answers
    }

    /// Adds the items of `other`, which must have the same key and size.
    pub fn union(&mut self, other: &Self) -> Result<(), Error> {
        if self.key.bits() != other.key.bits() || self.shape() != other.shape() {
            return Err(Error::Mismatch);
        }
        for (ours, theirs) in self.table.rows_mut().zip(other.table.rows()) {
            *ours = std::array::from_fn(|word| ours[word] | theirs[word]);
        }
        Ok(())
    }

    /// Takes out every item, and keeps the key.
    pub fn clear(&mut self) {
        self.table.rows_mut().for_each(|row| row.fill(0));
    }

    /// The key, which [`from_bytes`](Self::from_bytes) will need.
    pub fn key(&self) -> &Key {
        &self.key
    }

    /// The size of its table.
    pub fn bits(&self) -> u64 {
        self.shape().bits()
    }

    /// The chance, over the key, that a non-member reads present once it holds `items` items.
    pub fn expected_rate(&self, items: usize) -> f64 {
        self.shape().expected_rate(items)
    }

    /// The filter without its key, in a form that any CPU and any later release can load.
    pub fn to_bytes(&self) -> Vec<u8> {
        saved::write(&self.table, &self.mac)
    }

    /// Loads what [`to_bytes`](Self::to_bytes) gave. It refuses another key, and any change to the
    /// bytes.
    pub fn from_bytes(bytes: &[u8], key: &Key) -> Result<Self, Error> {
        let (key, mac) = (key.clone(), mac_of(key));
        let table = saved::read(bytes, &mac)?;
        Ok(Self { key, mac, table })
    }
}

/// What filterduel needs to play this filter. It is outside the compatibility promise.
#[doc(hidden)]
impl KeyedBlocked {
    pub fn with_shape(shape: Shape, key: &Key) -> Result<Self, Error> {
        Ok(Self {
            key: key.clone(),
            mac: mac_of(key),
            table: Table::new(shape, Cpu::best())?,
        })
    }

    pub fn shape(&self) -> Shape {
        self.table.shape()
    }

    #[inline]
    pub fn insert_batch_by<T>(&mut self, items: &[T], encode: impl Fn(&T) -> Encoded) {
        (self.mac).batches(items, encode, |_, digests| self.table.insert_all(digests));
    }

    /// `answers` is as long as `items`.
    #[inline]
    pub fn contains_batch_by<T>(
        &self,
        items: &[T],
        encode: impl Fn(&T) -> Encoded,
        answers: &mut [bool],
    ) {
        self.mac.batches(items, encode, |start, digests| {
            self.table.contains_all(digests, &mut answers[start..]);
        });
    }

    /// The index of each of the item's bits, and whether it is set.
    pub fn cells(&self, item: impl Item) -> impl Iterator<Item = (usize, bool)> {
        self.table.cells(self.mac.one(item.encode()))
    }

    /// The same bits under another key.
    pub fn rekeyed(&self, key: &Key) -> Self {
        Self {
            key: key.clone(),
            mac: mac_of(key),
            table: self.table.clone(),
        }
    }
}

fn mac_of(key: &Key) -> Mac {
    Mac::new(Cpu::best(), key.bits(), LongItems::Nh)
}

/// Shows the size, and nothing of the key or the items.
impl fmt::Debug for KeyedBlocked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("KeyedBlocked");
        fields.field("bits", &self.bits()).finish_non_exhaustive()
    }
}
