//! Counts bits with AVX2, four rows of eight words at a time.

use std::arch::x86_64::*;

use super::portable::{self, Row, Sums};

#[target_feature(enable = "avx2")]
pub(super) fn ones(bytes: &[u8]) -> u64 {
    portable::ones(bytes)
}

#[target_feature(enable = "avx2")]
pub(super) fn blocks<const WORDS: usize>(bytes: &[u8], sums: &mut Sums, by_set: &mut [u64]) {
    let ((fours, rest), mut own) = (bytes.as_chunks::<128>(), *sums);
    for four in fours {
        for block in rows(four).chunks(WORDS / 8) {
            own.add(block, by_set);
        }
    }
    *sums = own;
    portable::blocks::<WORDS>(rest, sums, by_set);
}

#[inline]
#[target_feature(enable = "avx2")]
fn rows(bytes: &[u8; 128]) -> [Row; 4] {
    let rows = bytes.as_chunks().0;
    let ab = _mm256_packus_epi32(word_counts(&rows[0]), word_counts(&rows[1]));
    let cd = _mm256_packus_epi32(word_counts(&rows[2]), word_counts(&rows[3]));
    // Each row now has 64 bits in both of these, with four of its counts in each.
    let (first, last) = (
        _mm256_permute2x128_si256::<0x20>(ab, cd),
        _mm256_permute2x128_si256::<0x31>(ab, cd),
    );
    let sums = _mm256_sad_epu8(_mm256_add_epi16(first, last), _mm256_setzero_si256());
    let twos = _mm256_mullo_epi16(first, last);
    let fours = _mm256_madd_epi16(twos, _mm256_srli_epi32::<16>(twos));
    let products = _mm256_mul_epu32(fours, _mm256_srli_epi64::<32>(fours));
    [
        (
            _mm256_extract_epi64::<0>(sums),
            _mm256_extract_epi64::<0>(products),
        ),
        (
            _mm256_extract_epi64::<1>(sums),
            _mm256_extract_epi64::<1>(products),
        ),
        (
            _mm256_extract_epi64::<2>(sums),
            _mm256_extract_epi64::<2>(products),
        ),
        (
            _mm256_extract_epi64::<3>(sums),
            _mm256_extract_epi64::<3>(products),
        ),
    ]
}

/// The set bits of each word, from a table of those of each half of a byte.
#[inline]
#[target_feature(enable = "avx2")]
fn word_counts(row: &[u8; 32]) -> __m256i {
    let part = |at: usize| i64::from_le_bytes(row.as_chunks().0[at]);
    let row = _mm256_setr_epi64x(part(0), part(1), part(2), part(3));
    let table = _mm256_broadcastsi128_si256(_mm_setr_epi8(
        0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4,
    ));
    let low = _mm256_and_si256(row, _mm256_set1_epi8(15));
    let high = _mm256_and_si256(_mm256_srli_epi16::<4>(row), _mm256_set1_epi8(15));
    let bytes = _mm256_add_epi8(
        _mm256_shuffle_epi8(table, low),
        _mm256_shuffle_epi8(table, high),
    );
    _mm256_madd_epi16(
        _mm256_maddubs_epi16(bytes, _mm256_set1_epi8(1)),
        _mm256_set1_epi16(1),
    )
}
