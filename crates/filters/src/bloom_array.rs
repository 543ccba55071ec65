//! The bits of a Bloom filter, addressed by digests.

use filterduel_core::{Item, Result};

use crate::hashing::{BATCH, Digest, Prf};
use crate::parameters::foreign_state;
use crate::rates::BloomShape;

/// The most bits that still fit a near cache at a byte each.
const MOST_UNPACKED: usize = 1 << 18;

/// Multiplying by this gathers the low bit of each of eight bytes into the top byte.
const GATHER: u64 = 0x0102_0408_1020_4080;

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
        self.shifted(position) & 1 == 1
    }

    /// A word whose lowest bit is the one at `position`.
    #[inline]
    fn shifted(&self, position: usize) -> u64 {
        self.words[position / 64].rotate_right(position as u32)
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

    /// Inserts the digests of all the items.
    pub(crate) fn insert_all(&mut self, prf: &Prf, items: &[Item]) {
        let shape = self.shape;
        let dense = items.len() * shape.hashes as usize >= shape.bits / 4;
        if !dense || shape.bits > MOST_UNPACKED {
            return each_position(prf, items, shape, |position| self.set(position));
        }
        // In a small array, setting a bit often waits for the last write to its word. A byte for
        // each bit takes plain stores.
        let mut flags = vec![0; self.words.len() * 64];
        each_position(prf, items, shape, |position| flags[position] = 1);
        for (word, flags) in self.words.iter_mut().zip(flags.as_chunks::<64>().0) {
            let pack = |eight| (u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56) as u8;
            let (eights, _) = flags.as_chunks();
            *word |= u64::from_le_bytes(std::array::from_fn(|byte| pack(eights[byte])));
        }
    }

    #[inline]
    pub(crate) fn contains(&self, digest: Digest) -> bool {
        let hashes = self.shape.hashes;
        // One probe is a coin toss, which no branch predictor can call, and four together seldom
        // pass. They are joined as words, since the compiler turns booleans back into branches.
        let join = |all: u64, index| all & self.shifted(digest.position(index, self.shape.bits));
        if hashes < 4 {
            return (0..hashes).fold(1, join) == 1;
        }
        (0..4).fold(1, join) == 1 && (4..hashes).fold(1, join) == 1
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

#[inline]
fn each_position(prf: &Prf, items: &[Item], shape: BloomShape, mut visit: impl FnMut(usize)) {
    prf.batches(items, |_, digests| {
        for index in 0..shape.hashes {
            for digest in digests {
                visit(digest.position(index, shape.bits));
            }
        }
    });
}
