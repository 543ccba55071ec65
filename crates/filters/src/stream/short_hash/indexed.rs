use super::ring::Ring;
use crate::cells::Cells;
use crate::hashing::{Digest, scale};
use crate::stream::sketch::Sketch;

/// More slots than this for each hash would make probes no shorter.
const MOST_SLOTS_A_HASH: u64 = 4;

/// A ring with a dictionary of its hashes.
///
/// The thesis budgets a hash and a counter for each entry, which leaves a hash table no free slot.
/// Here a slot only points to the hash's latest place in the ring, so the same bits give about
/// twice the slots.
pub(super) struct Indexed {
    ring: Ring,
    /// Places from 1, with 0 for a free slot, found by linear probing.
    slots: Cells,
}

impl Indexed {
    /// The slots that fit in `memory` beside the ring, if they are enough.
    pub(super) fn slots(memory: u64, window: u64, bits: u32) -> Option<usize> {
        let room = (memory - window * u64::from(bits)) / u64::from(window.ilog2() + 1);
        let hashes = window.min(1u64.checked_shl(bits).unwrap_or(u64::MAX));
        (room > hashes).then_some(room.min(MOST_SLOTS_A_HASH * hashes) as usize)
    }

    pub(super) fn new(ring: Ring, slots: usize) -> Self {
        let slots = Cells::new(slots, ring.window().ilog2() + 1);
        Self { ring, slots }
    }

    #[inline]
    fn place_in(&self, slot: usize) -> Option<usize> {
        (self.slots.get(slot) as usize).checked_sub(1)
    }

    #[inline]
    fn home(&self, hash: u64) -> usize {
        scale(self.ring.widen(hash), self.slots.len() as u64) as usize
    }

    #[inline]
    fn after(&self, slot: usize) -> usize {
        if slot + 1 == self.slots.len() {
            0
        } else {
            slot + 1
        }
    }

    /// The hash's slot, or else the free one where it belongs.
    #[inline]
    fn find(&self, hash: u64) -> usize {
        let mut slot = self.home(hash);
        while (self.place_in(slot)).is_some_and(|place| self.ring.at(place) != hash) {
            slot = self.after(slot);
        }
        slot
    }

    /// Frees a slot, and moves back the later entries that a probe would no longer reach.
    fn free(&mut self, mut hole: usize) {
        let count = self.slots.len();
        let distance = |from, to| {
            if to >= from {
                to - from
            } else {
                to + count - from
            }
        };
        let mut slot = self.after(hole);
        while let Some(place) = self.place_in(slot) {
            if distance(self.home(self.ring.at(place)), slot) >= distance(hole, slot) {
                self.slots.set(hole, place as u64 + 1);
                hole = slot;
            }
            slot = self.after(slot);
        }
        self.slots.set(hole, 0);
    }
}

impl Sketch for Indexed {
    fn contains(&self, digest: Digest) -> bool {
        self.place_in(self.find(self.ring.hash(digest))).is_some()
    }

    fn step(&mut self, digest: Digest) -> bool {
        let (duplicate, hash) = (self.contains(digest), self.ring.hash(digest));
        if let Some(leaving) = self.ring.leaving() {
            let slot = self.find(self.ring.at(leaving));
            if self.place_in(slot) == Some(leaving) {
                self.free(slot);
            }
        }
        let slot = self.find(hash);
        let place = self.ring.push(hash);
        self.slots.set(slot, place as u64 + 1);
        duplicate
    }

    fn bits(&self) -> u64 {
        self.ring.bits() + self.slots.bits()
    }
}
