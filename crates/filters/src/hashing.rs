//! The one hash function of the built-in filters, and who knows its key.

use filterduel_core::{Item, Result, Seed};
use filterduel_mac::Mac;
pub(crate) use filterduel_mac::{Digest, scale};

use crate::parameters::foreign_state;

/// The most digests that [`Prf::batches`] hands over at once.
pub(crate) const BATCH: usize = 256;

/// The length of a full key.
pub(crate) const KEY_BITS: u32 = 128;

/// Below this many items, clearing a batch's buffers costs more than batching saves.
const SMALLEST_BATCH: usize = 8;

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
        Self::new(key & u128::MAX >> (KEY_BITS - bits), bits)
    }

    /// With a fresh key that is part of the visible state.
    pub(crate) fn salted(seed: Seed) -> Self {
        Self::new(key_of(seed.child("salt")), 0)
    }

    /// The same function in every filter.
    pub(crate) fn public() -> Self {
        Self::new(PUBLIC_KEY, 0)
    }

    /// For filters with a `keyed` parameter.
    pub(crate) fn keyed_if(keyed: bool, seed: Seed) -> Self {
        if keyed {
            Self::keyed(seed)
        } else {
            Self::public()
        }
    }

    fn new(key: u128, secret_bits: u32) -> Self {
        Self {
            mac: Mac::new(key),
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
        [&self.key.to_le_bytes()[..], &[self.secret_bits as u8]].concat()
    }

    /// The function that `state` starts with, and the rest of the state.
    pub(crate) fn load(state: &[u8]) -> Result<(Self, &[u8])> {
        match state.split_first_chunk() {
            Some((key, [bits, rest @ ..])) if u32::from(*bits) <= KEY_BITS => {
                let prf = Self::new(u128::from_le_bytes(*key), u32::from(*bits));
                Ok((prf, rest))
            }
            _ => Err(foreign_state()),
        }
    }

    #[inline]
    pub(crate) fn digest(&self, item: &Item) -> Digest {
        self.mac.one(item)
    }

    /// One more AES block for each `index`, where [`Digest::word`] only mixes. The digest itself
    /// must then serve no other purpose.
    pub(crate) fn expand(&self, digest: Digest, index: u32) -> Digest {
        self.mac.encrypt(digest.bits() ^ u128::from(index))
    }

    /// Digests the items in order, at most [`BATCH`] at a time. `take` gets the index of a
    /// batch's first item, and the batch's digests.
    #[inline]
    pub(crate) fn batches(&self, items: &[Item], mut take: impl FnMut(usize, &[Digest])) {
        if items.len() < SMALLEST_BATCH {
            for (index, item) in items.iter().enumerate() {
                take(index, &[self.digest(item)]);
            }
            return;
        }
        let mut digests = [Digest::default(); BATCH];
        for (number, batch) in items.chunks(BATCH).enumerate() {
            let digests = &mut digests[..batch.len()];
            self.mac.many(batch, digests);
            take(number * BATCH, digests);
        }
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

/// The seed as a key.
pub(crate) fn key_of(seed: Seed) -> u128 {
    u128::from_le_bytes(seed.bytes())
}
