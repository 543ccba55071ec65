//! Hashes, sizing and tables that the filters share.

use std::hash::Hasher;

/// A SipHash key made of the whole seed.
#[derive(Clone, Copy)]
pub(super) struct Key(pub(super) [u64; 2]);

impl Key {
    pub(super) fn new(seed: [u8; 16]) -> Self {
        let words = to_words(&seed);
        Self([words[0], words[1]])
    }

    pub(super) fn hash(self, item: &[u8]) -> u64 {
        self.hash_in(0, item)
    }

    /// Each domain gives an independent hash function.
    #[allow(deprecated)]
    pub(super) fn hash_in(self, domain: u64, item: &[u8]) -> u64 {
        let mut hasher = std::hash::SipHasher::new_with_keys(self.0[0], self.0[1]);
        hasher.write(&domain.to_le_bytes());
        hasher.write(item);
        hasher.finish()
    }
}

/// The output function of SplitMix64, a bijection.
pub(super) fn mix(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// Reads little-endian words, padding the last with zeros.
pub(super) fn to_words(bytes: &[u8]) -> Vec<u64> {
    let word = |chunk: &[u8]| chunk.iter().rfold(0, |word, &b| word << 8 | u64::from(b));
    bytes.chunks(8).map(word).collect()
}

pub(super) fn to_bytes(words: impl IntoIterator<Item = u64>) -> Vec<u8> {
    words.into_iter().flat_map(u64::to_le_bytes).collect()
}

/// How many fingerprint values it takes for `capacity` of them to be at most `rate` of the whole.
pub(super) fn fingerprint_range(capacity: usize, rate: f64) -> u64 {
    (capacity as f64 / rate).ceil() as u64
}

pub(super) struct Bits(pub(super) Vec<u64>);

impl Bits {
    pub(super) fn new(len: u64) -> Self {
        Self(vec![0; len.div_ceil(64) as usize])
    }

    pub(super) fn set(&mut self, at: usize) {
        self.0[at / 64] |= 1 << (at % 64);
    }

    pub(super) fn get(&self, at: usize) -> bool {
        self.0[at / 64] & (1 << (at % 64)) != 0
    }
}

/// The dimensions of a Bloom table.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) cells: u64,
    pub(super) probes: u64,
}

impl Shape {
    /// Leaves a margin, as the textbook formula is optimistic for small tables.
    pub(super) fn new(capacity: usize, rate: f64) -> Self {
        let (items, rate) = (capacity as f64 + 4.0, rate * 0.8);
        let probes = (-rate.log2()).round().max(1.0);
        let cells = -probes * items / (1.0 - rate.powf(probes.recip())).ln();
        Self {
            cells: cells.ceil() as u64,
            probes: probes as u64,
        }
    }

    pub(super) fn positions(self, digest: u64) -> impl Iterator<Item = usize> {
        (0..self.probes).map(move |probe| (mix(digest ^ mix(probe)) % self.cells) as usize)
    }
}

/// A Bloom table of 64-bit digests.
pub(super) struct Bloom {
    pub(super) shape: Shape,
    pub(super) bits: Bits,
}

impl Bloom {
    pub(super) fn new(capacity: usize, rate: f64) -> Self {
        let shape = Shape::new(capacity, rate);
        Self {
            shape,
            bits: Bits::new(shape.cells),
        }
    }

    /// Never refuses; the result is there for `insert` to pass on.
    pub(super) fn add(&mut self, digest: u64) -> bool {
        self.shape
            .positions(digest)
            .for_each(|at| self.bits.set(at));
        true
    }

    pub(super) fn has(&self, digest: u64) -> bool {
        self.shape.positions(digest).all(|at| self.bits.get(at))
    }
}
