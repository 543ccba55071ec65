//! Half a row at once, with SSE4.1.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use filterduel_mac::Digest;

use super::probe::{self, FIELD, Probe};
use super::storage::Row;
use crate::shape::WORDS;

/// Made only inside functions that require SSE4.1, and so proof that the CPU has it.
#[derive(Clone, Copy)]
struct Sse4;

impl Probe for Sse4 {
    #[inline(always)]
    fn has<const ROWS: usize>(self, block: &[Row; ROWS], digest: &Digest) -> bool {
        // SAFETY: `self` exists, so the CPU has SSE4.1.
        unsafe {
            let mut missing = _mm_setzero_si128();
            for (row, words) in block.iter().enumerate() {
                for (half, words) in halves(*words).into_iter().enumerate() {
                    missing =
                        _mm_or_si128(missing, _mm_andnot_si128(words, bits(digest, row, half)));
                }
            }
            _mm_testz_si128(missing, missing) != 0
        }
    }

    #[inline(always)]
    fn set<const ROWS: usize>(self, block: &mut [Row; ROWS], digest: &Digest) {
        for (row, words) in block.iter_mut().enumerate() {
            let [low, high] = halves(*words);
            // SAFETY: `self` exists, so the CPU has SSE4.1. Any 32 bytes are a row.
            *words = unsafe {
                transmute::<[__m128i; 2], Row>([
                    _mm_or_si128(low, bits(digest, row, 0)),
                    _mm_or_si128(high, bits(digest, row, 1)),
                ])
            };
        }
    }
}

#[inline(always)]
fn halves(row: Row) -> [__m128i; 2] {
    // SAFETY: both are 32 bytes, of which every value is valid.
    unsafe { transmute(row) }
}

/// Where the exponent of an `f32` starts.
const EXPONENT: usize = 23;

/// For the high 16 bits of each word of each row: the digest's two bytes that hold its field, and
/// the factor that moves the field to [`EXPONENT`].
const PLACES: [[Row; 2]; 2] = {
    let (mut places, mut word) = ([[[0; WORDS]; 2]; 2], 0);
    while word < 2 * WORDS {
        let (byte, offset) = ((FIELD * word / 8) as u32, FIELD * word % 8);
        places[word / WORDS][0][word % WORDS] = (byte | (byte + 1) << 8) << 16;
        places[word / WORDS][1][word % WORDS] = 1 << (EXPONENT - offset);
        word += 1;
    }
    places
};

/// The digest's bit in each word of half a row.
///
/// SSE cannot shift each word by its own count, so a field becomes the exponent of a float. That
/// float is negative, since -2^31 converts exactly to an integer and 2^31 does not.
#[inline]
#[target_feature(enable = "sse4.1")]
fn bits(digest: &Digest, row: usize, half: usize) -> __m128i {
    let [bytes, factors] = PLACES[row];
    // SAFETY: both are 16 bytes, of which every value is valid.
    let digest = unsafe { transmute::<Digest, __m128i>(*digest) };
    let fields = _mm_mullo_epi16(
        _mm_shuffle_epi8(digest, halves(bytes)[half]),
        halves(factors)[half],
    );
    let fields = _mm_and_si128(fields, _mm_set1_epi32(((1 << FIELD) - 1) << EXPONENT));
    let powers = _mm_add_epi32(fields, _mm_castps_si128(_mm_set1_ps(-1.0)));
    _mm_abs_epi32(_mm_cvttps_epi32(_mm_castsi128_ps(powers)))
}

probe::compile_for!(Sse4, "sse4.1");
