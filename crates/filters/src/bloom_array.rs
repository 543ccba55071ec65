//! The bits of a Bloom filter, addressed by digests.

use filterduel_core::{Item, Result};

use crate::hashing::{BATCH, Digest, Prf, in_groups, prefetch};
use crate::parameters::foreign_state;
use crate::rates::BloomShape;

/// The most bits that still fit a near cache at a byte each.
const MOST_UNPACKED: usize = 1 << 18;

/// A prefetch works each position out twice, which pays only where the array outgrows the caches.
const FEWEST_TO_PREFETCH: usize = 1 << 26;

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

    pub(crate) fn set_bits(&self) -> usize {
        (self.words.iter().map(|word| word.count_ones() as usize)).sum()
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
            return prf.batches(items, |_, digests| {
                set_bits(&mut self.words, shape, digests)
            });
        }
        // In a small array, setting a bit often waits for the last write to its word. A byte for
        // each bit takes plain stores.
        let mut flags = vec![0; self.words.len() * 64];
        prf.batches(items, |_, digests| {
            set_flags(&mut flags[..shape.bits], shape.hashes, digests)
        });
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

    /// Answers at most [`BATCH`] digests. Each round makes two more probes for those that passed
    /// the last. They are kept as the bits of a word, so that no branch depends on a probe and
    /// nothing is stored between probes.
    pub(crate) fn contains_batch(&self, digests: &[Digest], answers: &mut [bool]) {
        if let [digest] = digests {
            answers[0] = self.contains(*digest);
            return;
        }
        let BloomShape { bits, hashes } = self.shape;
        let passes = |digest: &Digest, first, second| {
            let probe = |index| self.shifted(digest.position(index, bits));
            probe(first) & probe(second) & 1
        };
        if bits >= FEWEST_TO_PREFETCH {
            (0..hashes.min(2)).for_each(|index| fetch(&self.words, bits, digests, index));
        }
        let mut passed = [0; BATCH / 64];
        for (passed, digests) in passed.iter_mut().zip(digests.chunks(64)) {
            let second = u32::from(hashes > 1);
            *passed = (digests.iter()).rfold(0, |all, digest| all << 1 | passes(digest, 0, second));
        }
        for index in (2..hashes).step_by(2) {
            let second = (index + 1).min(hashes - 1);
            for (passed, digests) in passed.iter_mut().zip(digests.chunks(64)) {
                let keep = |all, slot| all | passes(&digests[slot], index, second) << slot;
                *passed = ones(*passed).fold(0, keep);
            }
        }
        answers[..digests.len()].fill(false);
        for (passed, answers) in passed.into_iter().zip(answers.chunks_mut(64)) {
            ones(passed).for_each(|slot| answers[slot] = true);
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

/// The places of a word's ones.
#[inline]
fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then_some(word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(place)
    })
}

/// Starts to load position `index` of each digest.
#[inline]
fn fetch(words: &[u64], bits: usize, digests: &[Digest], index: u32) {
    for digest in digests {
        prefetch(words, digest.position(index, bits) / 64);
    }
}

// These two take slices and stay out of line, so that the compiler knows that a store changes
// neither the slice nor the digests.
#[inline(never)]
fn set_bits(words: &mut [u64], BloomShape { bits, hashes }: BloomShape, digests: &[Digest]) {
    for index in 0..hashes {
        let position = |digest: Digest| digest.position(index, bits);
        if bits >= FEWEST_TO_PREFETCH {
            fetch(words, bits, digests, index);
        }
        in_groups(digests, position, |_, at| words[at / 64] |= 1 << (at % 64));
    }
}

#[inline(never)]
fn set_flags(flags: &mut [u8], hashes: u32, digests: &[Digest]) {
    let bits = flags.len();
    for index in 0..hashes {
        in_groups(
            digests,
            |digest| digest.position(index, bits),
            |_, at| flags[at] = 1,
        );
    }
}
