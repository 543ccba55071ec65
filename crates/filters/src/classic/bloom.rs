//! A built Bloom filter.

use filterduel_core::{Filter, Item, Result, Seed};

use crate::bloom_array::BloomArray;
use crate::hashing::Prf;
use crate::rates::BloomShape;

/// A hash function and the bits that it addresses.
#[derive(Clone)]
pub(crate) struct BloomFilter {
    prf: Prf,
    array: BloomArray,
    /// Whether each position has AES output of its own, in place of a mix of one digest.
    independent: bool,
}

impl BloomFilter {
    /// An empty filter.
    pub(crate) fn new(prf: Prf, shape: BloomShape) -> Self {
        Self {
            prf,
            array: BloomArray::new(shape),
            independent: false,
        }
    }

    /// This filter with the members added.
    pub(crate) fn holding(mut self, members: &[Item]) -> Self {
        self.add(members);
        self
    }

    pub(super) fn independent(mut self, independent: bool) -> Self {
        self.independent = independent;
        self
    }

    pub(super) fn load(shape: BloomShape, state: &[u8]) -> Result<Self> {
        let (prf, state) = Prf::load(state)?;
        Ok(Self {
            prf,
            array: BloomArray::load(shape, state)?,
            independent: false,
        })
    }

    /// The same bits under a guessed key.
    pub(crate) fn revealed(&self, guess: Seed) -> Self {
        Self {
            prf: self.prf.revealed(guess),
            array: self.array.clone(),
            independent: self.independent,
        }
    }

    fn add(&mut self, items: &[Item]) {
        if !self.independent {
            return self.array.insert_all(&self.prf, items);
        }
        for item in items {
            for position in positions(&self.prf, self.array.shape(), true, item) {
                self.array.set(position);
            }
        }
    }

    fn positions(&self, item: &Item) -> impl Iterator<Item = usize> {
        positions(&self.prf, self.array.shape(), self.independent, item)
    }

    /// The plain lookup, which stops at the first clear bit. Inlined, it would slow the fast one.
    #[inline(never)]
    fn first_clear(&self, item: &Item) -> Option<usize> {
        self.positions(item).position(|cell| !self.array.get(cell))
    }
}

fn positions(
    prf: &Prf,
    shape: BloomShape,
    independent: bool,
    item: &Item,
) -> impl Iterator<Item = usize> {
    let digest = prf.digest(item);
    (0..shape.hashes).map(move |index| {
        if independent {
            prf.expand(digest, index).position(0, shape.bits)
        } else {
            digest.position(index, shape.bits)
        }
    })
}

impl Filter for BloomFilter {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        if self.independent {
            return Ok(self.first_clear(item).is_none());
        }
        Ok(self.array.contains(self.prf.digest(item)))
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        if self.independent {
            for (item, answer) in items.iter().zip(answers) {
                *answer = self.first_clear(item).is_none();
            }
        } else {
            self.prf.batches(items, |start, digests| {
                self.array.contains_batch(digests, &mut answers[start..]);
            });
        }
        Ok(())
    }

    fn contains_counted(&mut self, item: &Item) -> Result<(bool, u32)> {
        Ok(match self.first_clear(item) {
            Some(index) => (false, index as u32 + 1),
            None => (true, self.array.shape().hashes),
        })
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        if self.independent {
            self.add(std::slice::from_ref(item));
        } else {
            self.array.insert(self.prf.digest(item));
        }
        Ok(true)
    }

    fn insert_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.add(items);
        answers.fill(true);
        Ok(())
    }

    fn bits(&self) -> Option<u64> {
        Some(self.array.shape().bits as u64)
    }

    fn reveal(&self, guess: Seed) -> Result<Box<dyn Filter>> {
        Ok(Box::new(self.revealed(guess)))
    }

    fn locate(&mut self, item: &Item) -> Result<Vec<(usize, u64)>> {
        let with_value = |cell| (cell, self.array.get(cell).into());
        Ok(self.positions(item).map(with_value).collect())
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let mut state = self.prf.save();
        state.extend(self.array.save());
        Ok(state)
    }
}
