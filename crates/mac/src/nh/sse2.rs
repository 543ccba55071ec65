//! NH on half a piece at once, with the SSE2 that every x86-64 CPU has.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::compress::{Adder, Key, Piece, SUMS, compress};
use crate::Digest;
use crate::cipher::RoundKeys;

#[derive(Clone, Copy)]
pub(super) struct Sse2;

impl Adder for Sse2 {
    /// Each sum is spread over two lanes.
    type Sums = [__m128i; SUMS];

    #[inline(always)]
    fn zero(self) -> Self::Sums {
        [halves(&[0; _])[0]; SUMS]
    }

    #[inline(always)]
    fn add(self, sums: &mut Self::Sums, stride: [&Piece; 2], keys: &[[Piece; 2]]) {
        for (sum, key) in sums.iter_mut().zip(keys) {
            for half in 0..2 {
                // SAFETY: every x86-64 CPU has SSE2.
                unsafe {
                    let left = _mm_add_epi32(halves(stride[0])[half], halves(&key[0])[half]);
                    let right = _mm_add_epi32(halves(stride[1])[half], halves(&key[1])[half]);
                    let even = _mm_mul_epu32(left, right);
                    let odd = _mm_mul_epu32(
                        _mm_shuffle_epi32::<0xf5>(left),
                        _mm_shuffle_epi32::<0xf5>(right),
                    );
                    *sum = _mm_add_epi64(*sum, _mm_add_epi64(even, odd));
                }
            }
        }
    }

    #[inline(always)]
    fn blocks(self, [a, b, c, d]: Self::Sums) -> [Digest; 2] {
        // SAFETY: as in `add`. A `Digest` is two 64-bit words, of which every value is valid.
        unsafe {
            transmute([
                _mm_add_epi64(_mm_unpacklo_epi64(a, b), _mm_unpackhi_epi64(a, b)),
                _mm_add_epi64(_mm_unpacklo_epi64(c, d), _mm_unpackhi_epi64(c, d)),
            ])
        }
    }
}

#[inline(always)]
fn halves(piece: &Piece) -> [__m128i; 2] {
    // SAFETY: both are 32 bytes, of which every value is valid.
    unsafe { transmute(*piece) }
}

#[target_feature(enable = "sse4.1,aes")]
pub(super) fn one_chunk(key: &Key, keys: &RoundKeys, opening: &Digest, bytes: &[u8]) -> u128 {
    keys.two_more(opening, compress(Sse2, key, bytes, 0))
}
