use std::fmt;
use std::io::{self, Read, Write};

use filterduel_mac::{BATCH, Cpu, Encoded};

use crate::keyed_hash::KeyedHash;
use crate::table::Table;
use crate::{Error, Gauges, Item, Key, Shape, saved};

/// A split-block Bloom filter behind AES-128 under a secret key.
///
/// An item that was inserted always reads present. Any other does so by chance, and without the key
/// nobody can tell which will, short of asking.
#[derive(Clone)]
pub struct KeyedBlocked {
    pub(crate) hash: KeyedHash,
    pub(crate) table: Table,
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
        self.table.insert(self.hash.one(item));
    }

    /// Adds an item, and says whether it seemed to be present **before**.
    #[inline]
    pub fn check_and_insert(&mut self, item: impl Item) -> bool {
        self.table.check_and_insert(self.hash.one(item))
    }

    /// Whether the item seems to be present.
    #[inline]
    #[must_use]
    pub fn contains(&self, item: impl Item) -> bool {
        self.table.contains(self.hash.one(item))
    }

    /// Adds all the items, faster than one by one.
    pub fn insert_batch<T: Item>(&mut self, items: &[T]) {
        self.insert_batch_by(items, T::encode);
    }

    /// [`check_and_insert`](Self::check_and_insert) for each item in order, faster than one by one.
    /// An item that comes twice is present the second time.
    pub fn check_and_insert_batch<T: Item>(&mut self, items: &[T]) -> Vec<bool> {
        self.hash.answers(items, |digests, answers| {
            self.table.check_and_insert_all(digests, answers);
        })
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
        if self.key().bits() != other.key().bits() || self.shape() != other.shape() {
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
        self.hash.key()
    }

    /// The size of its table.
    pub fn bits(&self) -> u64 {
        self.shape().bits()
    }

    /// The chance, over the key, that a non-member reads present once it holds `items` items.
    pub fn expected_rate(&self, items: usize) -> f64 {
        self.shape().expected_rate(items)
    }

    /// The most items that it can hold at an expected rate of at most `rate`. For the rate that it
    /// was made with, that is the capacity asked for, or a little more.
    pub fn capacity(&self, rate: f64) -> Result<usize, Error> {
        self.shape().capacity(rate)
    }

    /// How full it is now. This reads the whole table.
    pub fn gauges(&self) -> Gauges {
        Gauges::of(&self.table)
    }

    /// The filter without its key, in a form that any CPU and any later release can load.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(saved::length(self.shape()) as usize);
        self.write_to(&mut bytes).expect("a vector takes any bytes");
        bytes
    }

    /// Loads what [`to_bytes`](Self::to_bytes) gave. It refuses another key, and any change to the
    /// bytes.
    pub fn from_bytes(bytes: &[u8], key: &Key) -> Result<Self, Error> {
        let hash = KeyedHash::new(key);
        let table = saved::borrow(bytes, &hash)?.copied()?;
        Ok(Self { hash, table })
    }

    /// Writes what [`to_bytes`](Self::to_bytes) gives, in large pieces and with no second copy in
    /// memory. It flushes the writer.
    pub fn write_to(&self, writer: impl Write) -> io::Result<()> {
        saved::write(&self.table, &self.hash, writer)
    }

    /// Loads one filter, as [`from_bytes`](Self::from_bytes) does, and reads nothing beyond its end.
    /// It takes memory as the bytes arrive, whatever size their header claims.
    pub fn read_from(reader: impl Read, key: &Key) -> Result<Self, Error> {
        let hash = KeyedHash::new(key);
        let table = saved::read(reader, &hash)?;
        Ok(Self { hash, table })
    }
}

/// Inserts in batches.
impl<T: Item> Extend<T> for KeyedBlocked {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let (mut items, mut batch) = (items.into_iter(), Vec::new());
        loop {
            batch.extend(items.by_ref().take(BATCH));
            self.insert_batch(&batch);
            if batch.len() < BATCH {
                return;
            }
            batch.clear();
        }
    }
}

/// What filterduel needs to play this filter. It is outside the compatibility promise.
#[doc(hidden)]
impl KeyedBlocked {
    pub fn with_shape(shape: Shape, key: &Key) -> Result<Self, Error> {
        Ok(Self {
            hash: KeyedHash::new(key),
            table: Table::new(shape, Cpu::best())?,
        })
    }

    pub fn shape(&self) -> Shape {
        self.table.shape()
    }

    #[inline]
    pub fn insert_batch_by<T>(&mut self, items: &[T], encode: impl Fn(&T) -> Encoded) {
        (self.hash.mac()).batches(items, encode, |_, digests| self.table.insert_all(digests));
    }

    /// `answers` is as long as `items`.
    #[inline]
    pub fn contains_batch_by<T>(
        &self,
        items: &[T],
        encode: impl Fn(&T) -> Encoded,
        answers: &mut [bool],
    ) {
        self.hash.mac().batches(items, encode, |start, digests| {
            self.table.contains_all(digests, &mut answers[start..]);
        });
    }

    /// The index of each of the item's bits, and whether it is set.
    pub fn cells(&self, item: impl Item) -> impl Iterator<Item = (usize, bool)> {
        self.table.cells(self.hash.one(item))
    }

    /// The same bits under another key.
    pub fn rekeyed(&self, key: &Key) -> Self {
        Self {
            hash: KeyedHash::new(key),
            table: self.table.clone(),
        }
    }
}

/// Shows the size, and nothing of the key or the items.
impl fmt::Debug for KeyedBlocked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.describe("KeyedBlocked", f)
    }
}
