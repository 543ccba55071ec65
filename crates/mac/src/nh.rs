//! Long items through NH and then AES, where the key is secret.
//!
//! NH is the hash of UMAC. It adds a key word to each 32-bit word of a chunk, multiplies the words
//! in pairs, and sums the products modulo 2^64. It is run four times, with the key moved on by a
//! stride each time. Two different chunks of one length agree in all four sums for at most one key
//! in 2^128. The digest is the CBC-MAC of the item's length and of each chunk's sums.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod compress;
#[cfg(target_arch = "x86_64")]
mod sse2;

use std::sync::OnceLock;

use zeroize::optimization_barrier;

pub(crate) use self::compress::CHUNK;
use self::compress::{
    KEY_STRIDES, Key, Openings, PIECE, Plain, STRIDE, chained, compress_all, openings,
};
#[cfg(target_arch = "x86_64")]
use self::sse2::Sse2;
use crate::cipher::{Cipher, LANES};
use crate::encoding::{NH_KEY_MARK, NH_MARK};
use crate::{Cpu, Digest, Encoded};

#[derive(Clone)]
pub(crate) struct Nh {
    key: Key,
    /// The first block of each length, encrypted. The first long item pays for these.
    openings: OnceLock<Box<Openings>>,
    cpu: Cpu,
}

impl Nh {
    /// The key is AES in counter mode, on blocks that start no item.
    pub(crate) fn new(cpu: Cpu, cipher: &Cipher) -> Self {
        let mut blocks: [_; KEY_STRIDES * STRIDE / 16] =
            std::array::from_fn(|index| Digest::new(NH_KEY_MARK | index as u128));
        cipher.encrypt_all(&mut blocks);
        let mut key = Key([[[0; PIECE]; 2]; KEY_STRIDES]);
        let bytes = key.0.as_flattened_mut().as_flattened_mut();
        for (bytes, block) in bytes.as_chunks_mut().0.iter_mut().zip(&blocks) {
            *bytes = block.bits().to_le_bytes();
        }
        Self {
            key,
            openings: OnceLock::new(),
            cpu,
        }
    }

    /// An item of one chunk, as most text is, takes a path with no loop and no further choice.
    #[inline]
    pub(crate) fn one(&self, cipher: &Cipher, bytes: &[u8]) -> u128 {
        #[cfg(target_arch = "x86_64")]
        if let (Cipher::X86(keys), Some(openings)) = (cipher, self.openings.get())
            && let Some(opening) = openings.get(bytes.len())
        {
            #[allow(unsafe_code)]
            // SAFETY: round keys exist only where the CPU has AES-NI, and the match shows AVX2.
            return unsafe {
                match self.cpu.has_avx2() {
                    true => avx2::one_chunk(&self.key, keys, opening, bytes),
                    false => sse2::one_chunk(&self.key, keys, opening, bytes),
                }
            };
        }
        self.one_of_any_length(cipher, bytes)
    }

    #[inline(never)]
    fn one_of_any_length(&self, cipher: &Cipher, bytes: &[u8]) -> u128 {
        let opening = match bytes.len() {
            length @ ..=CHUNK => self.openings(cipher)[length],
            length => Self::opening(cipher, length as u64),
        };
        self.chained(cipher, opening, bytes, 0).bits()
    }

    fn openings(&self, cipher: &Cipher) -> &Openings {
        self.openings.get_or_init(|| openings(cipher))
    }

    /// The state before the first chunk of an item of this length.
    pub(crate) fn opening(cipher: &Cipher, length: u64) -> Digest {
        cipher.encrypt(u128::from(length) | NH_MARK)
    }

    /// The state after the chunks from `start` on.
    pub(crate) fn chained(
        &self,
        cipher: &Cipher,
        state: Digest,
        bytes: &[u8],
        start: usize,
    ) -> Digest {
        match self.cpu {
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code)]
            // SAFETY: the guard shows that the CPU has AVX2, and with it AES-NI.
            cpu if cpu.has_avx2() => unsafe {
                avx2::chained(&self.key, cipher, state, bytes, start)
            },
            #[cfg(target_arch = "x86_64")]
            cpu if cpu.has_aes_ni() => chained(Sse2, &self.key, cipher, state, bytes, start),
            _ => chained(Plain, &self.key, cipher, state, bytes, start),
        }
    }

    /// Fills at most [`LANES`] digests side by side, for the items that are long and yet fit one
    /// chunk. It gives a bit for each of the others, which it leaves to the caller.
    #[inline]
    pub(crate) fn many<T>(
        &self,
        cipher: &Cipher,
        items: &[T],
        encode: &impl Fn(&T) -> Encoded,
        digests: &mut [Digest],
    ) -> u64 {
        let openings = self.openings(cipher);
        let mut lasts = [Digest::default(); LANES];
        let left = match self.cpu {
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code)]
            // SAFETY: the guard shows that the CPU has AVX2.
            cpu if cpu.has_avx2() => unsafe {
                avx2::compress_all(&self.key, openings, items, encode, digests, &mut lasts)
            },
            #[cfg(target_arch = "x86_64")]
            cpu if cpu.has_aes_ni() => compress_all(
                Sse2, &self.key, openings, items, encode, digests, &mut lasts,
            ),
            _ => compress_all(
                Plain, &self.key, openings, items, encode, digests, &mut lasts,
            ),
        };
        cipher.chain_all(digests, &[&lasts]);
        left
    }
}

impl Drop for Nh {
    fn drop(&mut self) {
        // Whole arrays at once: `Zeroize` would write them a byte at a time.
        self.key.0.fill([[0; PIECE]; 2]);
        optimization_barrier(&self.key);
        if let Some(openings) = self.openings.get_mut() {
            openings.fill(Digest::default());
            optimization_barrier(&**openings);
        }
    }
}
