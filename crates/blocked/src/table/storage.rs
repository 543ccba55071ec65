//! The three ways in which rows lie in memory: owned, shared between threads, and as saved.

use std::array::from_fn;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use filterduel_mac::prefetch;

use crate::shape::{ROW_BYTES, WORDS};

pub(crate) type Row = [u32; WORDS];

/// The element of a slice that holds blocks of `ROWS` rows.
pub(crate) trait Storage: Sized {
    fn block<const ROWS: usize>(lines: &[Self], index: usize) -> [Row; ROWS];

    #[inline(always)]
    fn prefetch<const ROWS: usize>(lines: &[Self], index: usize) {
        prefetch(lines, index / (2 / ROWS));
    }
}

/// A cache line: two blocks of one row, or one of two.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Line(pub(crate) [Row; 2]);

#[inline(always)]
fn in_line<const ROWS: usize, R>(line: &[R; 2], index: usize) -> &[R; ROWS] {
    &line.as_chunks().0[index % (2 / ROWS)]
}

impl Line {
    #[inline(always)]
    pub(super) fn block_mut<const ROWS: usize>(
        lines: &mut [Self],
        index: usize,
    ) -> &mut [Row; ROWS] {
        &mut lines[index / (2 / ROWS)].0.as_chunks_mut().0[index % (2 / ROWS)]
    }
}

impl Storage for Line {
    #[inline(always)]
    fn block<const ROWS: usize>(lines: &[Self], index: usize) -> [Row; ROWS] {
        *in_line(&lines[index / (2 / ROWS)].0, index)
    }
}

/// Two words to an atomic, which halves the locked instructions of an insert.
///
/// Relaxed order is enough. Between clearings a bit is only ever set, so whoever learns of an
/// insert through any synchronisation sees all the bits that it set or saw.
#[repr(align(64))]
pub(crate) struct AtomicLine([[AtomicU64; WORDS / 2]; 2]);

#[inline(always)]
fn paired(row: Row) -> [u64; WORDS / 2] {
    from_fn(|pair| u64::from(row[2 * pair]) | u64::from(row[2 * pair + 1]) << 32)
}

#[inline(always)]
fn loaded(row: &[AtomicU64; WORDS / 2]) -> Row {
    let pairs: [_; WORDS / 2] = from_fn(|pair| row[pair].load(Relaxed));
    from_fn(|word| (pairs[word / 2] >> (word % 2 * 32)) as u32)
}

impl AtomicLine {
    #[inline(always)]
    pub(super) fn add<const ROWS: usize>(lines: &[Self], index: usize, bits: [Row; ROWS]) {
        let block = in_line::<ROWS, _>(&lines[index / (2 / ROWS)].0, index);
        for (row, bits) in block.iter().zip(bits) {
            for (pair, bits) in row.iter().zip(paired(bits)) {
                pair.fetch_or(bits, Relaxed);
            }
        }
    }

    pub(super) fn clear(&self) {
        (self.0.as_flattened().iter()).for_each(|pair| pair.store(0, Relaxed));
    }
}

impl Storage for AtomicLine {
    #[inline(always)]
    fn block<const ROWS: usize>(lines: &[Self], index: usize) -> [Row; ROWS] {
        let block = in_line::<ROWS, _>(&lines[index / (2 / ROWS)].0, index);
        from_fn(|row| loaded(&block[row]))
    }
}

impl From<Line> for AtomicLine {
    fn from(line: Line) -> Self {
        Self(line.0.map(|row| paired(row).map(AtomicU64::new)))
    }
}

impl From<AtomicLine> for Line {
    fn from(line: AtomicLine) -> Self {
        Self(line.0.each_ref().map(loaded))
    }
}

/// Little-endian words, at any address.
pub(crate) type SavedRow = [u8; ROW_BYTES];

impl Storage for SavedRow {
    #[inline(always)]
    fn block<const ROWS: usize>(rows: &[Self], index: usize) -> [Row; ROWS] {
        let block: &[Self; ROWS] = &rows.as_chunks().0[index];
        from_fn(|row| from_fn(|word| u32::from_le_bytes(block[row].as_chunks().0[word])))
    }

    /// A block may lie across two cache lines.
    #[inline(always)]
    fn prefetch<const ROWS: usize>(rows: &[Self], index: usize) {
        prefetch(rows, index * ROWS);
        prefetch(rows.as_flattened(), (index + 1) * ROWS * ROW_BYTES - 1);
    }
}
