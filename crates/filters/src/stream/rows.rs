//! Rows of fingerprints, as quotient and cuckoo filters keep them.

use std::ops::Range;

use filterduel_core::rand::Rng;
use filterduel_core::{Result, Seed, SeededRng, Sizing};
use serde::{Deserialize, Serialize};

use super::facts::{DEFAULT_MEMORY, parts_in};
use crate::cells::Cells;
use crate::hashing::{Digest, NEAR_CACHE_BITS, scale};
use crate::parameters::within;

const MAX_CELLS: usize = 1024;
const MAX_BITS: u32 = 32;

/// What the user may choose of a `qht` or a `stream_cuckoo`.
#[derive(Serialize, Deserialize)]
pub(super) struct Parameters {
    pub(super) memory: u64,
    /// The fingerprints in a row.
    pub(super) cells: usize,
    /// The size of a fingerprint.
    pub(super) bits: u32,
    pub(super) keyed: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            memory: DEFAULT_MEMORY,
            cells: 1,
            bits: 3,
            keyed: true,
        }
    }
}

/// `rows` rows of `cells` fingerprints of `bits` bits each.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) rows: usize,
    pub(super) cells: usize,
    pub(super) bits: u32,
}

impl Shape {
    /// As many rows as fit in `memory`.
    pub(super) fn new(memory: u64, cells: usize, bits: u32, sizing: &Sizing) -> Result<Self> {
        within("cells", cells, 1..=MAX_CELLS)?;
        within("bits", bits, 1..=MAX_BITS)?;
        let rows = parts_in(memory, cells as u64 * u64::from(bits), sizing)?;
        Ok(Self { rows, cells, bits })
    }

    /// How many fingerprints there are. Zero is none of them, as it marks an empty cell.
    #[inline]
    pub(super) fn fingerprints(self) -> u64 {
        (1 << self.bits) - 1
    }

    #[inline]
    pub(super) fn row(self, digest: Digest) -> usize {
        digest.position(0, self.rows)
    }

    #[inline]
    pub(super) fn fingerprint(self, digest: Digest) -> u64 {
        1 + scale(digest.word(1), self.fingerprints())
    }
}

/// A row fills from its first cell.
pub(super) struct Rows {
    pub(super) shape: Shape,
    cells: Cells,
    rng: SeededRng,
}

impl Rows {
    pub(super) fn new(shape: Shape, seed: Seed) -> Self {
        Self {
            shape,
            cells: Cells::new(shape.rows * shape.cells, shape.bits),
            rng: seed.child("evictions").rng(),
        }
    }

    pub(super) fn bits(&self) -> u64 {
        self.cells.bits()
    }

    #[inline]
    fn span(&self, row: usize) -> Range<usize> {
        row * self.shape.cells..(row + 1) * self.shape.cells
    }

    #[inline]
    pub(super) fn has(&self, row: usize, fingerprint: u64) -> bool {
        // No early exit: whether a cell matches is a coin toss, which a branch would pay for.
        let matches = |cell| self.cells.get(cell) == fingerprint;
        self.span(row).fold(false, |any, cell| any | matches(cell))
    }

    /// Takes the row's first empty cell, and says whether there was one.
    #[inline]
    pub(super) fn fill(&mut self, row: usize, fingerprint: u64) -> bool {
        let mut span = self.span(row);
        if self.cells.get(span.end - 1) != 0 {
            return false;
        }
        if let Some(empty) = span.find(|cell| self.cells.get(*cell) == 0) {
            self.cells.set(empty, fingerprint);
        }
        true
    }

    /// Takes a random cell of the row, and gives what was there.
    #[inline]
    pub(super) fn evict(&mut self, row: usize, fingerprint: u64) -> u64 {
        let offset = scale(self.rng.next_u64(), self.shape.cells as u64) as usize;
        let cell = self.span(row).start + offset;
        self.cells.replace(cell, fingerprint)
    }

    /// Takes an empty cell if there is one, and else a random one.
    #[inline]
    pub(super) fn store(&mut self, row: usize, fingerprint: u64) {
        if !self.fill(row, fingerprint) {
            self.evict(row, fingerprint);
        }
    }

    /// Algorithm 3: stores the fingerprint unless the row has it, and says whether it had.
    #[inline]
    pub(super) fn store_if_new(&mut self, row: usize, fingerprint: u64) -> bool {
        if self.shape.cells == 1 {
            return self.overwrite(row, fingerprint);
        }
        let duplicate = self.has(row, fingerprint);
        if !duplicate {
            self.store(row, fingerprint);
        }
        duplicate
    }

    /// Takes the first cell and moves the others along, so that the oldest drops out.
    #[inline]
    pub(super) fn push(&mut self, row: usize, fingerprint: u64) {
        (self.span(row)).fold(fingerprint, |moved, cell| self.cells.replace(cell, moved));
    }

    /// What every policy comes to where a row is one cell. It has no branch.
    #[inline]
    pub(super) fn overwrite(&mut self, row: usize, fingerprint: u64) -> bool {
        self.cells.replace(row, fingerprint) == fingerprint
    }

    /// [`Rows::overwrite`] for each digest in turn.
    pub(super) fn overwrite_all(&mut self, digests: &[Digest], answers: &mut [bool]) {
        let shape = self.shape;
        self.fetch(digests);
        let (row, fingerprint) = (
            move |digest| shape.row(digest),
            move |digest| shape.fingerprint(digest),
        );
        self.cells.overwrite_all(digests, row, fingerprint, answers);
    }

    /// Starts to load the rows of a batch, if the table is too large for the near caches.
    #[inline]
    pub(super) fn fetch(&self, digests: &[Digest]) {
        if self.bits() > NEAR_CACHE_BITS {
            for digest in digests {
                self.cells.fetch(self.span(self.shape.row(*digest)).start);
            }
        }
    }

    pub(super) fn toss(&mut self) -> bool {
        self.rng.next_u64() >> 63 == 1
    }
}
