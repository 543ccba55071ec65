//! Lookups and inserts on blocks of `ROWS` rows, for any way to work on one row.

use filterduel_mac::{Digest, NEAR_CACHE_BITS, in_groups, prefetch, scale};

use crate::shape::WORDS;

/// The bits that choose one of a word's 32.
pub(super) const FIELD: usize = 5;

/// The bits of the digest's high half that no field takes.
const BLOCK_BITS: u64 = u64::MAX << (2 * WORDS * FIELD - 64);

pub(super) type Row = [u32; WORDS];

/// A cache line: two blocks of one row, or one of two.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Line(pub(super) [Row; 2]);

/// Works on the bits that a digest has in the rows of its block.
pub(super) trait Probe: Copy {
    fn has<const ROWS: usize>(self, block: &[Row; ROWS], digest: &Digest) -> bool;
    fn set<const ROWS: usize>(self, block: &mut [Row; ROWS], digest: &Digest);
}

/// A word at a time, on any CPU.
#[derive(Clone, Copy)]
pub(super) struct Plain;

impl Probe for Plain {
    #[inline(always)]
    fn has<const ROWS: usize>(self, block: &[Row; ROWS], digest: &Digest) -> bool {
        let words = block.as_flattened().iter().enumerate();
        words.fold(1, |all, (index, word)| all & word >> bit_in(*digest, index)) == 1
    }

    #[inline(always)]
    fn set<const ROWS: usize>(self, block: &mut [Row; ROWS], digest: &Digest) {
        for (index, word) in block.as_flattened_mut().iter_mut().enumerate() {
            *word |= 1 << bit_in(*digest, index);
        }
    }
}

#[inline(always)]
pub(super) fn bit_in(digest: Digest, word: usize) -> u32 {
    (digest.bits() >> (FIELD * word)) as u32 % (1 << FIELD)
}

#[inline(always)]
pub(super) fn block_of(digest: Digest, blocks: usize) -> usize {
    scale(digest.word(1) & BLOCK_BITS, blocks as u64) as usize
}

#[inline(always)]
fn block<const ROWS: usize>(lines: &[Line], index: usize) -> &[Row; ROWS] {
    &lines[index / (2 / ROWS)].0.as_chunks().0[index % (2 / ROWS)]
}

#[inline(always)]
fn block_mut<const ROWS: usize>(lines: &mut [Line], index: usize) -> &mut [Row; ROWS] {
    &mut lines[index / (2 / ROWS)].0.as_chunks_mut().0[index % (2 / ROWS)]
}

#[inline(always)]
fn fetch<const ROWS: usize>(lines: &[Line], blocks: usize, digests: &[Digest]) {
    if 8 * size_of_val(lines) as u64 > NEAR_CACHE_BITS {
        for digest in digests {
            prefetch(lines, block_of(*digest, blocks) / (2 / ROWS));
        }
    }
}

/// A single digest comes as a number, which a call passes in registers.
#[inline(always)]
pub(super) fn contains<const ROWS: usize>(
    probe: impl Probe,
    lines: &[Line],
    blocks: usize,
    digest: u128,
) -> bool {
    let digest = Digest::new(digest);
    probe.has::<ROWS>(block(lines, block_of(digest, blocks)), &digest)
}

#[inline(always)]
pub(super) fn insert<const ROWS: usize>(
    probe: impl Probe,
    lines: &mut [Line],
    blocks: usize,
    digest: u128,
) {
    let digest = Digest::new(digest);
    probe.set::<ROWS>(block_mut(lines, block_of(digest, blocks)), &digest);
}

#[inline(always)]
pub(super) fn contains_all<const ROWS: usize>(
    probe: impl Probe,
    lines: &[Line],
    blocks: usize,
    digests: &[Digest],
    answers: &mut [bool],
) {
    fetch::<ROWS>(lines, blocks, digests);
    for (answer, digest) in answers.iter_mut().zip(digests) {
        *answer = probe.has::<ROWS>(block(lines, block_of(*digest, blocks)), digest);
    }
}

#[inline(always)]
pub(super) fn insert_all<const ROWS: usize>(
    probe: impl Probe,
    lines: &mut [Line],
    blocks: usize,
    digests: &[Digest],
) {
    fetch::<ROWS>(lines, blocks, digests);
    in_groups(
        digests,
        #[inline(always)]
        |digest| block_of(digest, blocks),
        #[inline(always)]
        |at, index| probe.set::<ROWS>(block_mut(lines, index), &digests[at]),
    );
}
