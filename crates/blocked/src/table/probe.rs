//! Lookups and inserts on blocks of `ROWS` rows, for any way to work on one row.

use filterduel_mac::{Digest, NEAR_CACHE_BITS, in_groups, scale};

use super::storage::{AtomicLine, Line, Row, Storage};
use crate::shape::WORDS;

/// The bits that choose one of a word's 32.
pub(super) const FIELD: usize = 5;

/// The bits of the digest's high half that no field takes.
const BLOCK_BITS: u64 = u64::MAX << (2 * WORDS * FIELD - 64);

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
fn fetch<const ROWS: usize>(lines: &[impl Storage], blocks: usize, digests: &[Digest]) {
    if 8 * size_of_val(lines) as u64 > NEAR_CACHE_BITS {
        for digest in digests {
            Storage::prefetch::<ROWS>(lines, block_of(*digest, blocks));
        }
    }
}

/// A single digest comes as a number, which a call passes in registers.
#[inline(always)]
pub(super) fn contains<const ROWS: usize>(
    probe: impl Probe,
    lines: &[impl Storage],
    blocks: usize,
    digest: u128,
) -> bool {
    let digest = Digest::new(digest);
    probe.has::<ROWS>(&Storage::block(lines, block_of(digest, blocks)), &digest)
}

#[inline(always)]
pub(super) fn insert<const ROWS: usize>(
    probe: impl Probe,
    lines: &mut [Line],
    blocks: usize,
    digest: u128,
) {
    let digest = Digest::new(digest);
    probe.set::<ROWS>(Line::block_mut(lines, block_of(digest, blocks)), &digest);
}

#[inline(always)]
pub(super) fn contains_all<const ROWS: usize>(
    probe: impl Probe,
    lines: &[impl Storage],
    blocks: usize,
    digests: &[Digest],
    answers: &mut [bool],
) {
    fetch::<ROWS>(lines, blocks, digests);
    for (answer, digest) in answers.iter_mut().zip(digests) {
        *answer = probe.has::<ROWS>(&Storage::block(lines, block_of(*digest, blocks)), digest);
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
        |at, index| probe.set::<ROWS>(Line::block_mut(lines, index), &digests[at]),
    );
}

#[inline(always)]
pub(super) fn check_and_insert<const ROWS: usize>(
    probe: impl Probe,
    lines: &mut [Line],
    blocks: usize,
    digest: u128,
) -> bool {
    let digest = Digest::new(digest);
    let block = Line::block_mut::<ROWS>(lines, block_of(digest, blocks));
    let was_present = probe.has(block, &digest);
    probe.set(block, &digest);
    was_present
}

#[inline(always)]
pub(super) fn check_and_insert_all<const ROWS: usize>(
    probe: impl Probe,
    lines: &mut [Line],
    blocks: usize,
    digests: &[Digest],
    answers: &mut [bool],
) {
    fetch::<ROWS>(lines, blocks, digests);
    for (answer, digest) in answers.iter_mut().zip(digests) {
        *answer = check_and_insert::<ROWS>(probe, lines, blocks, digest.bits());
    }
}

/// Says whether the item was present. One that was writes nothing, so its line stays in the cache
/// of every core.
#[inline(always)]
pub(super) fn insert_shared<const ROWS: usize>(
    probe: impl Probe,
    lines: &[AtomicLine],
    blocks: usize,
    digest: u128,
) -> bool {
    let digest = Digest::new(digest);
    let index = block_of(digest, blocks);
    let was_present = probe.has::<ROWS>(&Storage::block(lines, index), &digest);
    if !was_present {
        let mut bits = [Row::default(); ROWS];
        probe.set(&mut bits, &digest);
        AtomicLine::add(lines, index, bits);
    }
    was_present
}

#[inline(always)]
pub(super) fn insert_all_shared<const ROWS: usize>(
    probe: impl Probe,
    lines: &[AtomicLine],
    blocks: usize,
    digests: &[Digest],
    answers: &mut [bool],
) {
    fetch::<ROWS>(lines, blocks, digests);
    for (answer, digest) in answers.iter_mut().zip(digests) {
        *answer = insert_shared::<ROWS>(probe, lines, blocks, digest.bits());
    }
}

/// Compiles each function above for the instructions that a probe needs.
#[cfg(target_arch = "x86_64")]
macro_rules! compile_for {
    ($probe:ident, $features:literal) => {
        use super::storage::{AtomicLine, Line, Storage};

        probe::compile_for! { $probe, $features,
            fn contains(lines: &[impl Storage], blocks: usize, digest: u128) -> bool;
            fn insert(lines: &mut [Line], blocks: usize, digest: u128);
            fn check_and_insert(lines: &mut [Line], blocks: usize, digest: u128) -> bool;
            fn insert_shared(lines: &[AtomicLine], blocks: usize, digest: u128) -> bool;
            fn insert_all(lines: &mut [Line], blocks: usize, digests: &[Digest]);
            fn contains_all(
                lines: &[impl Storage], blocks: usize, digests: &[Digest], answers: &mut [bool]
            );
            fn check_and_insert_all(
                lines: &mut [Line], blocks: usize, digests: &[Digest], answers: &mut [bool]
            );
            fn insert_all_shared(
                lines: &[AtomicLine], blocks: usize, digests: &[Digest], answers: &mut [bool]
            );
        }
    };
    ($probe:ident, $features:literal,
     $(fn $name:ident($($argument:ident: $kind:ty),*) $(-> $answer:ty)?;)+) => {$(
        #[target_feature(enable = $features)]
        pub(super) fn $name<const ROWS: usize>($($argument: $kind),*) $(-> $answer)? {
            probe::$name::<ROWS>($probe, $($argument),*)
        }
    )+};
}

#[cfg(target_arch = "x86_64")]
pub(super) use compile_for;
