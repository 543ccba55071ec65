//! The one hash function of the built-in filters, and who knows its key.

use filterduel_core::{Item, Result, Seed};
pub(crate) use filterduel_mac::{BATCH, Digest, NEAR_CACHE_BITS, in_groups, prefetch, scale};
use filterduel_mac::{Cpu, Encoded, LongItems, Mac};

use crate::parameters::foreign_state;

/// The length of a full key.
pub(crate) const KEY_BITS: u32 = 128;

/// 2^64 over the golden ratio: odd, with evenly mixed bits, so that it spreads small numbers evenly.
pub(crate) const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// A saved state has this in place of the key's length where long items go through NH. A state
/// with a full key and no such mark keeps CBC-MAC, under which its members were stored.
const FULL_KEY_WITH_NH: u8 = 0xff;

/// The first digits of the fraction of pi.
const PUBLIC_KEY: u128 = 0x243f_6a88_85a3_08d3_1319_8a2e_0370_7344;

/// A function from items to [`Digest`]s, which knows how much of its key is secret.
#[derive(Clone)]
pub(crate) struct Prf {
    mac: Mac,
    key: u128,
    secret_bits: u32,
}

impl Prf {
    /// With the seed as its secret key. Give each function of one filter a child seed of its own.
    pub(crate) fn keyed(seed: Seed) -> Self {
        Self::short_keyed(key_of(seed), KEY_BITS)
    }

    /// With the lowest `bits` of `key` as its secret key, for `bits` from 1 to 128.
    pub(crate) fn short_keyed(key: u128, bits: u32) -> Self {
        // A shorter key is there to be searched for, and NH's collisions follow from its key.
        let long_items = match bits {
            KEY_BITS => LongItems::Nh,
            _ => LongItems::Cbc,
        };
        Self::new(key & u128::MAX >> (KEY_BITS - bits), bits, long_items)
    }

    /// With a fresh key that is part of the visible state.
    pub(crate) fn salted(seed: Seed) -> Self {
        Self::new(key_of(seed.child("salt")), 0, LongItems::Cbc)
    }

    /// The same function in every filter.
    pub(crate) fn public() -> Self {
        Self::new(PUBLIC_KEY, 0, LongItems::Cbc)
    }

    /// For filters with a `keyed` parameter.
    pub(crate) fn keyed_if(keyed: bool, seed: Seed) -> Self {
        if keyed {
            Self::keyed(seed)
        } else {
            Self::public()
        }
    }

    fn new(key: u128, secret_bits: u32, long_items: LongItems) -> Self {
        Self {
            mac: Mac::new(Cpu::best(), key, long_items),
            key,
            secret_bits,
        }
    }

    /// What `Filter::reveal` may show: a secret key gives way to one made from `guess`.
    pub(crate) fn revealed(&self, guess: Seed) -> Self {
        match self.secret_bits {
            0 => self.clone(),
            bits => Self::short_keyed(key_of(guess), bits),
        }
    }

    /// The bytes for [`Prf::load`], with which a filter's saved state starts.
    pub(crate) fn save(&self) -> Vec<u8> {
        let kind = match self.mac.long_items() {
            LongItems::Nh => FULL_KEY_WITH_NH,
            LongItems::Cbc => self.secret_bits as u8,
        };
        [&self.key.to_le_bytes()[..], &[kind]].concat()
    }

    /// The function that `state` starts with, and the rest of the state.
    pub(crate) fn load(state: &[u8]) -> Result<(Self, &[u8])> {
        let Some((key, [kind, rest @ ..])) = state.split_first_chunk() else {
            return Err(foreign_state());
        };
        let (bits, long_items) = match u32::from(*kind) {
            bits @ ..=KEY_BITS => (bits, LongItems::Cbc),
            _ if *kind == FULL_KEY_WITH_NH => (KEY_BITS, LongItems::Nh),
            _ => return Err(foreign_state()),
        };
        Ok((Self::new(u128::from_le_bytes(*key), bits, long_items), rest))
    }

    #[inline(always)]
    pub(crate) fn digest(&self, item: &Item) -> Digest {
        self.mac.one(encode(item))
    }

    /// One more AES block for each `index`, where [`Digest::word`] only mixes. The digest itself
    /// must then serve no other purpose.
    pub(crate) fn expand(&self, digest: Digest, index: u32) -> Digest {
        self.mac.encrypt(digest.bits() ^ u128::from(index))
    }

    /// Digests the items in order, at most [`BATCH`] at a time. `take` gets the index of a
    /// batch's first item, and the batch's digests.
    #[inline]
    pub(crate) fn batches(&self, items: &[Item], take: impl FnMut(usize, &[Digest])) {
        self.mac.batches(items, encode, take);
    }

    /// Sets each item's answer from its digest, in order: the body of most batch methods.
    #[inline]
    pub(crate) fn answer(
        &self,
        items: &[Item],
        answers: &mut [bool],
        mut decide: impl FnMut(Digest) -> bool,
    ) {
        self.batches(items, |start, digests| {
            for (answer, digest) in answers[start..].iter_mut().zip(digests) {
                *answer = decide(*digest);
            }
        });
    }
}

#[inline(always)]
pub(crate) fn encode(item: &Item) -> Encoded<'_> {
    match item.as_block() {
        Some(block) => Encoded::block(block),
        None => Encoded::bytes(item),
    }
}

/// The seed as a key.
pub(crate) fn key_of(seed: Seed) -> u128 {
    u128::from_le_bytes(seed.bytes())
}
