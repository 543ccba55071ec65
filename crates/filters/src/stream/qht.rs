//! The Quotient Hash Table and its two variants.

use filterduel_core::{Blueprint, Design, Entry, Result, Sizing};
use serde::{Deserialize, Serialize};

use super::facts::{THESIS, stream_facts};
use super::qht_rates::QhtRates;
use super::rows::{Parameters, Rows, Shape};
use super::sketch::{self, Sketch};
use crate::hashing::Digest;
use crate::rates::at_least_once;

pub(super) fn entry() -> Entry<dyn Design> {
    let summary = "Rows of short fingerprints; a new one evicts a random one of its row";
    Entry::of::<Qht<false, false>>("qht", summary).cites(&format!("{THESIS}, Algorithm 3"))
}

pub(super) fn with_duplicates_entry() -> Entry<dyn Design> {
    let summary = "A `qht` that stores a duplicate's fingerprint again";
    Entry::of::<Qht<true, false>>("qhtd", summary).cites(&format!("{THESIS}, section 3.7.1"))
}

pub(super) fn queued_entry() -> Entry<dyn Design> {
    let summary = "A `qhtd` whose rows are queues, so that the oldest fingerprint goes first";
    Entry::of::<Qht<true, true>>("qqhtd", summary).cites(&format!("{THESIS}, Algorithm 4"))
}

#[derive(Default, Serialize, Deserialize)]
struct Qht<const DUPLICATES: bool, const QUEUED: bool>(Parameters);

impl<const DUPLICATES: bool, const QUEUED: bool> Design for Qht<DUPLICATES, QUEUED> {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let Self(given) = self;
        let shape = Shape::new(given.memory, given.cells, given.bits, sizing)?;
        let fingerprints = shape.fingerprints() as f64;
        let facts = stream_facts(given.keyed);
        // With one cell in a row, the three are the same filter.
        let facts = if DUPLICATES && shape.cells > 1 {
            let saturated = at_least_once(1.0 / fingerprints, shape.cells as f64);
            facts.theory("saturated_fpr", saturated)
        } else {
            let rates = QhtRates::new(shape, fingerprints);
            rates.promise(rates.predict(facts, sizing), sizing)
        };
        Ok(sketch::plan(given.keyed, facts, move |seed| {
            Table::<DUPLICATES, QUEUED>(Rows::new(shape, seed))
        }))
    }
}

struct Table<const DUPLICATES: bool, const QUEUED: bool>(Rows);

impl<const DUPLICATES: bool, const QUEUED: bool> Sketch for Table<DUPLICATES, QUEUED> {
    #[inline]
    fn contains(&self, digest: Digest) -> bool {
        let shape = self.0.shape;
        self.0.has(shape.row(digest), shape.fingerprint(digest))
    }

    #[inline]
    fn step(&mut self, digest: Digest) -> bool {
        let Self(rows) = self;
        let (row, fingerprint) = (rows.shape.row(digest), rows.shape.fingerprint(digest));
        if !DUPLICATES {
            return rows.store_if_new(row, fingerprint);
        }
        let duplicate = rows.has(row, fingerprint);
        if QUEUED {
            rows.push(row, fingerprint);
        } else {
            rows.store(row, fingerprint);
        }
        duplicate
    }

    fn step_batch(&mut self, digests: &[Digest], answers: &mut [bool]) {
        if self.0.shape.cells == 1 {
            return self.0.overwrite_all(digests, answers);
        }
        self.0.fetch(digests);
        for (digest, answer) in digests.iter().zip(answers) {
            *answer = self.step(*digest);
        }
    }

    fn bits(&self) -> u64 {
        self.0.bits()
    }
}
