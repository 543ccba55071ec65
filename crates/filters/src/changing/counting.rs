//! A built counting Bloom filter.

use filterduel_core::{Filter, Item, Result, Seed};
use serde::{Deserialize, Serialize};

use crate::cells::Cells;
use crate::hashing::{Digest, Prf};

/// What an insert does to a counter that is full.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Overflow {
    /// A full counter never moves again, so no member is lost and its cell is never freed.
    Stick,
    /// The insert is refused and changes nothing.
    Refuse,
    /// The counter starts again from zero, as a careless one does. This loses members.
    Wrap,
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The counters that one hash ranges over.
    pub(super) span: usize,
    /// How far apart the hashes' arrays start: 0 where they share one.
    pub(super) stride: usize,
    pub(super) hashes: u32,
    pub(super) counter_bits: u32,
    pub(super) overflow: Overflow,
    pub(super) constant_time: bool,
}

impl Layout {
    fn counters(self) -> usize {
        self.stride * (self.hashes as usize - 1) + self.span
    }

    #[inline]
    fn cell(self, digest: Digest, index: u32) -> usize {
        index as usize * self.stride + digest.position(index, self.span)
    }

    #[inline]
    fn cells(self, digest: Digest) -> impl Iterator<Item = usize> {
        (0..self.hashes).map(move |index| self.cell(digest, index))
    }
}

/// The filter without its hash function.
#[derive(Clone)]
struct Counters {
    layout: Layout,
    counts: Cells,
}

impl Counters {
    /// The answer and the counters read: Algorithm 1 of the paper, or all of them.
    #[inline]
    fn lookup(&self, digest: Digest) -> (bool, u32) {
        let mut occupied = (self.layout.cells(digest)).map(|cell| self.counts.get(cell) != 0);
        if self.layout.constant_time {
            return (
                occupied.fold(true, |all, one| all & one),
                self.layout.hashes,
            );
        }
        match occupied.position(|occupied| !occupied) {
            Some(index) => (false, index as u32 + 1),
            None => (true, self.layout.hashes),
        }
    }

    /// Where no one times a lookup, the first `EAGER` probes go without a branch, since no
    /// predictor can call one.
    #[inline]
    fn contains<const EAGER: u32>(&self, digest: Digest) -> bool {
        let occupied = |index| self.counts.get(self.layout.cell(digest, index)) != 0;
        let eager = (0..EAGER).fold(true, |all, index| all & occupied(index));
        if self.layout.hashes == EAGER {
            return eager;
        }
        eager && (EAGER..self.layout.hashes).all(occupied)
    }

    #[inline]
    fn insert(&mut self, digest: Digest) -> bool {
        for (done, cell) in self.layout.cells(digest).enumerate() {
            let count = self.counts.get(cell);
            if count < self.counts.max() || self.layout.overflow == Overflow::Wrap {
                self.counts.set(cell, count + 1);
            } else if self.layout.overflow == Overflow::Refuse {
                self.lower(digest, done);
                return false;
            }
        }
        true
    }

    #[inline]
    fn remove(&mut self, digest: Digest) -> bool {
        let (present, _) = self.lookup(digest);
        if present {
            self.lower(digest, self.layout.hashes as usize);
        }
        present
    }

    /// Takes one off each of the item's first `cells` counters.
    #[inline]
    fn lower(&mut self, digest: Digest, cells: usize) {
        for cell in self.layout.cells(digest).take(cells) {
            let count = self.counts.get(cell);
            if count < self.counts.max() || self.layout.overflow != Overflow::Stick {
                // A false positive may map twice to a counter that holds 1.
                self.counts.set(cell, count.saturating_sub(1));
            }
        }
    }
}

pub(super) struct CountingFilter {
    prf: Prf,
    counters: Counters,
    refused: Vec<usize>,
}

impl CountingFilter {
    pub(super) fn new(prf: Prf, layout: Layout, members: &[Item]) -> Self {
        let counts = Cells::new(layout.counters(), layout.counter_bits);
        let mut filter = Self::of(prf, Counters { layout, counts });
        filter.prf.batches(members, |start, digests| {
            let refused = (start..).zip(digests);
            let refused = refused.filter(|(_, digest)| !filter.counters.insert(**digest));
            filter.refused.extend(refused.map(|(index, _)| index));
        });
        filter
    }

    pub(super) fn load(layout: Layout, state: &[u8]) -> Result<Self> {
        let (prf, state) = Prf::load(state)?;
        let counts = Cells::load(layout.counters(), layout.counter_bits, state)?;
        Ok(Self::of(prf, Counters { layout, counts }))
    }

    fn of(prf: Prf, counters: Counters) -> Self {
        Self {
            prf,
            counters,
            refused: Vec::new(),
        }
    }

    fn answer<const EAGER: u32>(&self, items: &[Item], answers: &mut [bool]) {
        let contains = |digest| self.counters.contains::<EAGER>(digest);
        self.prf.answer(items, answers, contains);
    }
}

impl Filter for CountingFilter {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.counters.lookup(self.prf.digest(item)).0)
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        match self.counters.layout.hashes {
            1 => self.answer::<1>(items, answers),
            2 => self.answer::<2>(items, answers),
            3 => self.answer::<3>(items, answers),
            _ => self.answer::<4>(items, answers),
        }
        Ok(())
    }

    fn contains_counted(&mut self, item: &Item) -> Result<(bool, u32)> {
        Ok(self.counters.lookup(self.prf.digest(item)))
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        Ok(self.counters.insert(self.prf.digest(item)))
    }

    fn insert_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        (self.prf).answer(items, answers, |digest| self.counters.insert(digest));
        Ok(())
    }

    fn remove(&mut self, item: &Item) -> Result<bool> {
        Ok(self.counters.remove(self.prf.digest(item)))
    }

    fn remove_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        (self.prf).answer(items, answers, |digest| self.counters.remove(digest));
        Ok(())
    }

    fn refused(&self) -> &[usize] {
        &self.refused
    }

    fn bits(&self) -> Option<u64> {
        Some(self.counters.counts.bits())
    }

    fn reveal(&self, guess: Seed) -> Result<Box<dyn Filter>> {
        let prf = self.prf.revealed(guess);
        Ok(Box::new(Self::of(prf, self.counters.clone())))
    }

    fn locate(&mut self, item: &Item) -> Result<Vec<(usize, u64)>> {
        let Counters { layout, counts } = &self.counters;
        let cells = layout.cells(self.prf.digest(item));
        Ok(cells.map(|cell| (cell, counts.get(cell))).collect())
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        Ok([&self.prf.save(), self.counters.counts.save()].concat())
    }
}
