//! NH on whole pieces at once, with AVX2.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::compress::{Adder, Key, Openings, Piece, SUMS};
use crate::cipher::{Cipher, LANES, RoundKeys};
use crate::{Digest, Encoded};

/// Made only inside functions that require AVX2, and so proof that the CPU has it.
#[derive(Clone, Copy)]
struct Avx2;

impl Adder for Avx2 {
    /// Each sum is spread over four lanes.
    type Sums = [__m256i; SUMS];

    #[inline(always)]
    fn zero(self) -> Self::Sums {
        [vector(&[0; _]); SUMS]
    }

    #[inline(always)]
    fn add(self, sums: &mut Self::Sums, stride: [&Piece; 2], keys: &[[Piece; 2]]) {
        for (sum, key) in sums.iter_mut().zip(keys) {
            // SAFETY: `self` exists, so the CPU has AVX2.
            unsafe {
                let left = _mm256_add_epi32(vector(stride[0]), vector(&key[0]));
                let right = _mm256_add_epi32(vector(stride[1]), vector(&key[1]));
                let even = _mm256_mul_epu32(left, right);
                let odd = _mm256_mul_epu32(
                    _mm256_srli_epi64::<32>(left),
                    _mm256_srli_epi64::<32>(right),
                );
                *sum = _mm256_add_epi64(*sum, _mm256_add_epi64(even, odd));
            }
        }
    }

    #[inline(always)]
    fn blocks(self, [a, b, c, d]: Self::Sums) -> [Digest; 2] {
        // SAFETY: the CPU has AVX2. A `Digest` is two 64-bit words, of which every value is valid.
        unsafe {
            let first = _mm256_add_epi64(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
            let second = _mm256_add_epi64(_mm256_unpacklo_epi64(c, d), _mm256_unpackhi_epi64(c, d));
            let low = _mm256_permute2x128_si256::<0x20>(first, second);
            let high = _mm256_permute2x128_si256::<0x31>(first, second);
            transmute(_mm256_add_epi64(low, high))
        }
    }
}

#[inline(always)]
fn vector(piece: &Piece) -> __m256i {
    // SAFETY: both are 32 bytes, of which every value is valid.
    unsafe { transmute(*piece) }
}

#[target_feature(enable = "avx2,aes")]
pub(super) fn one_chunk(key: &Key, keys: &RoundKeys, opening: &Digest, bytes: &[u8]) -> u128 {
    keys.two_more(opening, super::compress::compress(Avx2, key, bytes, 0))
}

#[target_feature(enable = "avx2,aes")]
pub(super) fn chained(
    key: &Key,
    cipher: &Cipher,
    state: Digest,
    bytes: &[u8],
    start: usize,
) -> Digest {
    super::compress::chained(Avx2, key, cipher, state, bytes, start)
}

#[target_feature(enable = "avx2")]
pub(super) fn compress_all<T>(
    key: &Key,
    openings: &Openings,
    items: &[T],
    encode: &impl Fn(&T) -> Encoded,
    states: &mut [Digest],
    lasts: &mut [Digest; LANES],
) -> u64 {
    super::compress::compress_all(Avx2, key, openings, items, encode, states, lasts)
}
