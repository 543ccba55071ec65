//! A built cuckoo filter.

use std::ops::Range;

use filterduel_core::{Filter, Item, Result, Seed};

use crate::cells::Cells;
use crate::hashing::{Digest, Prf, SPREAD, scale};
use crate::parameters::foreign_state;

/// The fingerprints in a bucket.
pub(super) const SLOTS: usize = 4;

const EMPTY: u64 = 0;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// Even, so that no bucket is its own partner.
    pub(super) buckets: usize,
    pub(super) fingerprint_bits: u32,
    pub(super) kicks: u32,
    pub(super) if_absent: bool,
}

/// All that the table knows of an item.
#[derive(Clone, Copy)]
struct Address {
    fingerprint: u64,
    buckets: [usize; 2],
}

impl Address {
    /// The same for all items that the table cannot tell apart.
    fn stashed(self) -> [u64; 2] {
        let [first, second] = self.buckets;
        [first.min(second) as u64, self.fingerprint]
    }
}

/// The filter without its hash function.
#[derive(Clone)]
struct Buckets {
    shape: Shape,
    slots: Cells,
    /// The members for which the build found no slot, sorted. An insert is refused instead.
    stash: Vec<[u64; 2]>,
}

fn slots_of(bucket: usize) -> Range<usize> {
    bucket * SLOTS..(bucket + 1) * SLOTS
}

impl Buckets {
    #[inline]
    fn address(&self, digest: Digest) -> Address {
        let fingerprint = 1 + scale(digest.word(1), self.slots.max());
        let first = digest.position(0, self.shape.buckets);
        Address {
            fingerprint,
            buckets: [first, self.partner(first, fingerprint)],
        }
    }

    /// A fingerprint's two buckets add up to an odd number that it alone decides, modulo their
    /// count. Unlike the usual exclusive or, this needs no power of two.
    #[inline]
    fn partner(&self, bucket: usize, fingerprint: u64) -> usize {
        let buckets = self.shape.buckets;
        let mixed = fingerprint.wrapping_mul(SPREAD);
        let mixed = (mixed ^ mixed >> 32).wrapping_mul(SPREAD);
        let sum = scale(mixed, buckets as u64) as usize | 1;
        sum + if sum < bucket { buckets } else { 0 } - bucket
    }

    #[inline]
    fn find(&self, bucket: usize, value: u64) -> Option<usize> {
        slots_of(bucket).find(|slot| self.slots.get(*slot) == value)
    }

    /// Writes `new` over one `old` in the bucket, if it has any.
    #[inline]
    fn exchange(&mut self, bucket: usize, old: u64, new: u64) -> bool {
        let slot = self.find(bucket, old);
        slot.map(|slot| self.slots.set(slot, new)).is_some()
    }

    #[inline]
    fn find_stashed(&self, address: Address) -> Option<usize> {
        self.stash.binary_search(&address.stashed()).ok()
    }

    /// The answer, and the buckets read. The stash counts as one more.
    #[inline]
    fn lookup(&self, digest: Digest) -> (bool, u32) {
        let address = self.address(digest);
        let holds = |bucket| self.find(bucket, address.fingerprint).is_some();
        match address.buckets.into_iter().position(holds) {
            Some(index) => (true, index as u32 + 1),
            None if self.stash.is_empty() => (false, 2),
            None => (self.find_stashed(address).is_some(), 3),
        }
    }

    fn insert(&mut self, digest: Digest) -> bool {
        if self.shape.if_absent && self.lookup(digest).0 {
            return true;
        }
        let Address {
            fingerprint: mut in_hand,
            buckets: [mut bucket, second],
        } = self.address(digest);
        if self.exchange(bucket, EMPTY, in_hand) || self.exchange(second, EMPTY, in_hand) {
            return true;
        }
        // The digest picks the victims, so the walk can be retraced without a record of it.
        let victim = |bucket, kick| bucket * SLOTS + digest.position(kick + 2, SLOTS);
        for kick in 0..self.shape.kicks {
            in_hand = self.slots.replace(victim(bucket, kick), in_hand);
            bucket = self.partner(bucket, in_hand);
            if self.exchange(bucket, EMPTY, in_hand) {
                return true;
            }
        }
        // The fingerprint in hand is now a member's. Undo every eviction, or that member is lost.
        for kick in (0..self.shape.kicks).rev() {
            bucket = self.partner(bucket, in_hand);
            in_hand = self.slots.replace(victim(bucket, kick), in_hand);
        }
        false
    }

    fn remove(&mut self, digest: Digest) -> bool {
        let address = self.address(digest);
        if let Some(index) = self.find_stashed(address) {
            self.stash.remove(index);
            return true;
        }
        (address.buckets.iter()).any(|bucket| self.exchange(*bucket, address.fingerprint, EMPTY))
    }
}

pub(super) struct CuckooFilter {
    prf: Prf,
    table: Buckets,
}

impl CuckooFilter {
    pub(super) fn new(prf: Prf, shape: Shape, members: &[Item]) -> Self {
        let mut table = Buckets {
            shape,
            slots: Cells::new(shape.buckets * SLOTS, shape.fingerprint_bits),
            stash: Vec::new(),
        };
        prf.batches(members, |_, digests| {
            for digest in digests {
                if !table.insert(*digest) {
                    let entry = table.address(*digest).stashed();
                    let place = table.stash.partition_point(|other| *other < entry);
                    table.stash.insert(place, entry);
                }
            }
        });
        Self { prf, table }
    }

    pub(super) fn load(shape: Shape, state: &[u8]) -> Result<Self> {
        let (prf, state) = Prf::load(state)?;
        let (count, width) = (shape.buckets * SLOTS, shape.fingerprint_bits);
        let parts = state.split_at_checked((count * width as usize).div_ceil(8));
        let (slots, stash) = parts.ok_or_else(foreign_state)?;
        let (entries, rest) = stash.as_chunks();
        let entries = entries.iter().copied().map(u128::from_le_bytes);
        let table = Buckets {
            shape,
            slots: Cells::load(count, width, slots)?,
            stash: (entries.map(|entry| [entry as u64, (entry >> 64) as u64])).collect(),
        };
        if !rest.is_empty() || !table.stash.is_sorted() {
            return Err(foreign_state());
        }
        Ok(Self { prf, table })
    }
}

impl Filter for CuckooFilter {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.table.lookup(self.prf.digest(item)).0)
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        (self.prf).answer(items, answers, |digest| self.table.lookup(digest).0);
        Ok(())
    }

    fn contains_counted(&mut self, item: &Item) -> Result<(bool, u32)> {
        Ok(self.table.lookup(self.prf.digest(item)))
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        Ok(self.table.insert(self.prf.digest(item)))
    }

    fn insert_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        (self.prf).answer(items, answers, |digest| self.table.insert(digest));
        Ok(())
    }

    fn remove(&mut self, item: &Item) -> Result<bool> {
        Ok(self.table.remove(self.prf.digest(item)))
    }

    fn remove_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        (self.prf).answer(items, answers, |digest| self.table.remove(digest));
        Ok(())
    }

    fn bits(&self) -> Option<u64> {
        Some(self.table.slots.bits() + 8 * size_of_val(&self.table.stash[..]) as u64)
    }

    fn reveal(&self, guess: Seed) -> Result<Box<dyn Filter>> {
        Ok(Box::new(Self {
            prf: self.prf.revealed(guess),
            table: self.table.clone(),
        }))
    }

    fn locate(&mut self, item: &Item) -> Result<Vec<(usize, u64)>> {
        let address = self.table.address(self.prf.digest(item));
        let slots = address.buckets.into_iter().flat_map(slots_of);
        Ok((slots.map(|slot| (slot, self.table.slots.get(slot)))).collect())
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let mut state = [&self.prf.save(), self.table.slots.save()].concat();
        let stash = self.table.stash.as_flattened();
        state.extend(stash.iter().flat_map(|word| word.to_le_bytes()));
        Ok(state)
    }
}
