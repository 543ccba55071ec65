//! A whole row at once, with AVX2.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use filterduel_mac::Digest;

use super::probe::{self, FIELD, Probe};
use super::storage::Row;
use crate::shape::WORDS;

/// Made only inside functions that require AVX2, and so proof that the CPU has it.
#[derive(Clone, Copy)]
struct Avx2;

impl Probe for Avx2 {
    #[inline(always)]
    fn has<const ROWS: usize>(self, block: &[Row; ROWS], digest: &Digest) -> bool {
        // SAFETY: `self` exists, so the CPU has AVX2.
        let has = |row| unsafe { _mm256_testc_si256(vector(block[row]), bits(digest, row)) };
        (0..ROWS).fold(1, |all, row| all & has(row)) != 0
    }

    #[inline(always)]
    fn set<const ROWS: usize>(self, block: &mut [Row; ROWS], digest: &Digest) {
        for (row, words) in block.iter_mut().enumerate() {
            // SAFETY: `self` exists, so the CPU has AVX2. Any 32 bytes are a row.
            *words = unsafe {
                transmute::<__m256i, Row>(_mm256_or_si256(vector(*words), bits(digest, row)))
            };
        }
    }
}

#[inline(always)]
fn vector(row: Row) -> __m256i {
    // SAFETY: both are 32 bytes, of which every value is valid.
    unsafe { transmute(row) }
}

/// For each word of each row: the digest's two bytes that hold its field, and the field's offset.
const PLACES: [[Row; 2]; 2] = {
    let (mut places, mut word) = ([[[0; WORDS]; 2]; 2], 0);
    while word < 2 * WORDS {
        let (byte, offset) = ((FIELD * word / 8) as u32, (FIELD * word % 8) as u32);
        places[word / WORDS][0][word % WORDS] = byte | (byte + 1) << 8;
        places[word / WORDS][1][word % WORDS] = offset;
        word += 1;
    }
    places
};

/// The digest's bit in each word of a row.
#[inline]
#[target_feature(enable = "avx2")]
fn bits(digest: &Digest, row: usize) -> __m256i {
    let [bytes, offsets] = PLACES[row];
    // SAFETY: both are 16 bytes, of which every value is valid.
    let digest = _mm256_broadcastsi128_si256(unsafe { transmute::<Digest, __m128i>(*digest) });
    let fields = _mm256_srlv_epi32(_mm256_shuffle_epi8(digest, vector(bytes)), vector(offsets));
    let fields = _mm256_and_si256(fields, _mm256_set1_epi32((1 << FIELD) - 1));
    _mm256_sllv_epi32(_mm256_set1_epi32(1), fields)
}

probe::compile_for!(Avx2, "avx2");
