//! SipHash under a secret key.

use filterduel_core::{Item, Seed};
use siphasher::sip128::SipHasher13;

#[derive(Clone, Copy)]
pub(crate) struct Key(SipHasher13);

#[derive(Clone, Copy)]
pub(crate) struct Digest(pub(crate) u64, pub(crate) u64);

impl Key {
    pub(crate) fn new(seed: Seed) -> Self {
        Self(SipHasher13::new_with_key(&seed.bytes()))
    }

    #[inline]
    pub(crate) fn digest(&self, item: &Item) -> Digest {
        let hash = self.0.hash(item);
        Digest(hash.h1, hash.h2)
    }
}

impl Digest {
    /// One of many independent-looking words: both halves, through SplitMix64's finaliser.
    #[inline]
    pub(crate) fn word(self, index: usize) -> u64 {
        let step = 0x9e37_79b9_7f4a_7c15u64.wrapping_mul(index as u64);
        let mix =
            |word: u64, (shift, factor): (u32, u64)| (word ^ word >> shift).wrapping_mul(factor);
        let first = mix(self.0.wrapping_add(step), (30, 0xbf58_476d_1ce4_e5b9));
        mix(first ^ self.1, (27, 0x94d0_49bb_1331_11eb))
    }
}

/// A uniform word as a uniform place among `places`.
#[inline]
pub(crate) fn place(word: u64, places: usize) -> usize {
    ((u128::from(word) * places as u128) >> 64) as usize
}

/// The first `bits` of the word, with zeros after them.
#[inline]
pub(crate) fn prefix(word: u64, bits: u32) -> u64 {
    word & !u64::MAX.unbounded_shr(bits)
}
