//! The bits of a Bloom filter, addressed by digests.

use filterduel_core::Result;

use crate::hashing::{BATCH, Digest};
use crate::parameters::foreign_state;
use crate::rates::BloomShape;

/// A Bloom filter without its hash function, so that several can share one digest of an item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BloomArray {
    shape: BloomShape,
    words: Vec<u64>,
}

impl BloomArray {
    /// Empty. Check the size with `Sizing::check_memory` first.
    pub(crate) fn new(shape: BloomShape) -> Self {
        let words = vec![0; shape.bits.div_ceil(64)];
        Self { shape, words }
    }

    pub(crate) fn shape(&self) -> BloomShape {
        self.shape
    }

    #[inline]
    pub(crate) fn get(&self, position: usize) -> bool {
        self.words[position / 64] >> (position % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn set(&mut self, position: usize) {
        self.words[position / 64] |= 1 << (position % 64);
    }

    #[inline]
    fn probe(&self, digest: Digest, index: u32) -> bool {
        self.get(digest.position(index, self.shape.bits))
    }

    #[inline]
    pub(crate) fn insert(&mut self, digest: Digest) {
        for index in 0..self.shape.hashes {
            self.set(digest.position(index, self.shape.bits));
        }
    }

    pub(crate) fn insert_batch(&mut self, digests: &[Digest]) {
        for index in 0..self.shape.hashes {
            for digest in digests {
                self.set(digest.position(index, self.shape.bits));
            }
        }
    }

    #[inline]
    pub(crate) fn contains(&self, digest: Digest) -> bool {
        let hashes = self.shape.hashes;
        let probe = |index| self.probe(digest, index);
        // One probe is a coin toss, which no branch predictor can call. Four together seldom pass.
        if hashes < 4 {
            return (0..hashes).fold(true, |all, index| all & probe(index));
        }
        probe(0) & probe(1) & probe(2) & probe(3) && (4..hashes).all(probe)
    }

    /// Answers at most [`BATCH`] digests. Each round probes only those that passed the last, and
    /// no branch depends on a probe.
    pub(crate) fn contains_batch(&self, digests: &[Digest], answers: &mut [bool]) {
        if let [digest] = digests {
            answers[0] = self.contains(*digest);
            return;
        }
        let mut passed = [0u8; BATCH];
        let mut count = 0;
        for (slot, digest) in digests.iter().enumerate() {
            passed[count % BATCH] = slot as u8;
            count += usize::from(self.probe(*digest, 0));
        }
        for index in 1..self.shape.hashes {
            let mut kept = 0;
            for place in 0..count {
                let slot = passed[place % BATCH];
                passed[kept % BATCH] = slot;
                kept += usize::from(self.probe(digests[usize::from(slot)], index));
            }
            count = kept;
        }
        answers[..digests.len()].fill(false);
        for slot in &passed[..count] {
            answers[usize::from(*slot)] = true;
        }
    }

    /// The bytes for [`BloomArray::load`].
    pub(crate) fn save(&self) -> impl Iterator<Item = u8> {
        self.words.iter().flat_map(|word| word.to_le_bytes())
    }

    /// Restores an array of this shape from all of `state`.
    pub(crate) fn load(shape: BloomShape, state: &[u8]) -> Result<Self> {
        if state.len() != shape.bits.div_ceil(64) * 8 {
            return Err(foreign_state());
        }
        let (words, _) = state.as_chunks();
        let words = words.iter().copied().map(u64::from_le_bytes).collect();
        Ok(Self { shape, words })
    }
}
