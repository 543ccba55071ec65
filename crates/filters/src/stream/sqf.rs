//! The Streaming Quotient Filter, which the QHT improves on.

use filterduel_core::{Blueprint, Design, Entry, Result, Sizing};
use serde::{Deserialize, Serialize};

use super::facts::{DEFAULT_MEMORY, stream_facts};
use super::qht_rates::QhtRates;
use super::rows::{Rows, Shape};
use super::sketch::{self, Sketch};
use crate::hashing::Digest;
use crate::parameters::within;

/// With its weight, a longer remainder might not fit in a cell.
const MAX_REMAINDER: u32 = 28;

pub(super) fn entry() -> Entry<dyn Design> {
    let summary = "Rows of fingerprints made of a remainder's low bits and its Hamming weight";
    Entry::of::<Sqf>("sqf", summary)
        .cites("Dutta, Narang and Bera (2013), as section 3.2.2 of Lombard-Platet's thesis has it")
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Sqf {
    memory: u64,
    cells: usize,
    /// The bits of the remainder, r.
    remainder: u32,
    /// How many of those a fingerprint keeps, r′.
    reduced: u32,
    keyed: bool,
}

impl Default for Sqf {
    fn default() -> Self {
        Self {
            memory: DEFAULT_MEMORY,
            cells: 1,
            remainder: 2,
            reduced: 1,
            keyed: true,
        }
    }
}

impl Design for Sqf {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        within("remainder", self.remainder, 2..=MAX_REMAINDER)?;
        within("reduced", self.reduced, 1..=self.remainder - 1)?;
        let bits = self.reduced + self.remainder.ilog2() + 1;
        let mut shape = Shape::new(self.memory, self.cells, bits, sizing)?;
        // The row is a prefix of the hash.
        shape.rows = 1 << shape.rows.ilog2();
        let rates = QhtRates::new(shape, 1.0 / self.collision());
        let qht_bits = (shape.rows * shape.cells) as f64 * f64::from(self.qht_cell());
        let facts = rates.predict(stream_facts(self.keyed), sizing);
        let facts = facts.theory("theory_qht_bits", qht_bits);
        let design = *self;
        Ok(sketch::plan(self.keyed, facts, move |seed| Table {
            design,
            rows: Rows::new(shape, seed),
        }))
    }
}

impl Sqf {
    /// Theorem 3.6.3: the bits in a cell of a QHT with the same rates, if "empty" needs no value.
    fn qht_cell(self) -> u32 {
        let weights = self.remainder - self.reduced + 1;
        self.reduced + weights.next_power_of_two().ilog2()
    }

    /// The chance that two fingerprints agree: in the bits kept, and in the weight of the rest.
    fn collision(self) -> f64 {
        let rest = (1..=self.remainder - self.reduced).map(f64::from);
        let same_weight: f64 = rest.map(|bit| 1.0 - 0.5 / bit).product();
        same_weight / f64::from(self.reduced).exp2()
    }

    #[inline]
    fn fingerprint(self, digest: Digest) -> u64 {
        let remainder = digest.word(1) >> (64 - self.remainder);
        let kept = remainder & ((1 << self.reduced) - 1);
        // No remainder of weight 0 ends in a 1. That code becomes 0, the empty cell.
        (u64::from(remainder.count_ones()) << self.reduced | kept) ^ 1
    }
}

struct Table {
    design: Sqf,
    rows: Rows,
}

impl Sketch for Table {
    #[inline]
    fn contains(&self, digest: Digest) -> bool {
        let row = self.rows.shape.row(digest);
        self.rows.has(row, self.design.fingerprint(digest))
    }

    #[inline]
    fn step(&mut self, digest: Digest) -> bool {
        let row = self.rows.shape.row(digest);
        self.rows.store_if_new(row, self.design.fingerprint(digest))
    }

    fn bits(&self) -> u64 {
        self.rows.bits()
    }
}
