//! The table of `stream_accuracy`: it supplies the stream and checks every answer.

use filterduel_core::rand::Rng;
use filterduel_core::{Error, Filter, Item, Result, SeededRng};

use super::truth::Truth;
use crate::{Progress, Record, Table, Trial};

/// The points on the curve, evenly spaced.
const POINTS: u64 = 50;

/// The rate between two points is too noisy to use where fewer errors than this are due.
const LEAST_ERRORS: f64 = 100.0;

/// Progress is reported each time that this many items have passed.
const PROGRESS_STEP: u64 = 1 << 20;

const CURVES: [&str; 4] = ["items", "duplicates", "false_positives", "false_negatives"];

pub(super) enum Source<'a> {
    /// Integers of this many bits.
    Uniform(Box<SeededRng>, u32),
    File(Box<dyn Iterator<Item = Result<Item>> + 'a>),
}

/// What has happened from the start of the stream to one point of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub(super) items: u64,
    duplicates: u64,
    false_positives: u64,
    false_negatives: u64,
}

impl Sums {
    /// The sums at each point, over all the record's trials.
    pub(super) fn curve(record: &Record) -> Vec<Self> {
        let at = |point| {
            let [items, duplicates, false_positives, false_negatives] =
                CURVES.map(|name| record.curves.get(name)?.get(point).copied());
            Some(Self {
                items: items?,
                duplicates: duplicates?,
                false_positives: false_positives?,
                false_negatives: false_negatives?,
            })
        };
        (0..).map_while(at).collect()
    }

    /// The items after which the chance of a false positive first reaches `chance`, if the curve is
    /// long, fine and smooth enough to show that.
    pub(super) fn reaching(curve: &[Self], chance: f64) -> Option<f64> {
        let (mut start, mut below) = (Self::default(), None);
        for end in curve {
            let unseen = (end.items - end.duplicates) - (start.items - start.duplicates);
            if (unseen as f64) * chance < LEAST_ERRORS {
                return None;
            }
            let rate = share(end.false_positives - start.false_positives, unseen);
            let middle = (start.items + end.items) as f64 / 2.0;
            if rate >= chance {
                let (before, lower): (f64, f64) = below?;
                return Some(before + (middle - before) * (chance - lower) / (rate - lower));
            }
            (start, below) = (*end, Some((middle, rate)));
        }
        None
    }

    pub(super) fn fpr(&self) -> f64 {
        share(self.false_positives, self.items - self.duplicates)
    }

    pub(super) fn fnr(&self) -> f64 {
        share(self.false_negatives, self.duplicates)
    }

    pub(super) fn duplicate_share(&self) -> f64 {
        share(self.duplicates, self.items)
    }

    fn add(&mut self, truths: &[bool], answers: &[bool]) {
        // Byte-sized sums of separate passes vectorise well.
        for (truths, answers) in truths.chunks(128).zip(answers.chunks(128)) {
            let pairs = || truths.iter().zip(answers);
            let duplicates: u8 = truths.iter().map(|truth| u8::from(*truth)).sum();
            let positives: u8 = answers.iter().map(|answer| u8::from(*answer)).sum();
            let found: u8 = pairs()
                .map(|(truth, answer)| u8::from(truth & answer))
                .sum();
            self.duplicates += u64::from(duplicates);
            self.false_positives += u64::from(positives - found);
            self.false_negatives += u64::from(duplicates - found);
        }
        self.items += truths.len() as u64;
    }
}

/// With no chance to err, the rate is 0.
fn share(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

pub(super) struct Scorer<'a> {
    filter: Box<dyn Filter>,
    source: Source<'a>,
    truth: Truth,
    length: u64,
    progress: &'a Progress,
    truths: Vec<bool>,
    sums: Sums,
    curve: Vec<Sums>,
}

impl<'a> Scorer<'a> {
    pub(super) fn new(
        filter: Box<dyn Filter>,
        source: Source<'a>,
        truth: Truth,
        length: u64,
        progress: &'a Progress,
    ) -> Self {
        Self {
            filter,
            source,
            truth,
            length,
            progress,
            truths: Vec::new(),
            sums: Sums::default(),
            curve: Vec::new(),
        }
    }

    /// Adds the curve to the trial's record.
    pub(super) fn hand_in(self, trial: &mut Trial) -> Result<()> {
        let (sent, length) = (self.sums.items, self.length);
        if sent < length {
            let cause = format!("the stream ended after {sent} of its {length} items");
            return Err(Error::failed(cause));
        }
        for (index, name) in CURVES.into_iter().enumerate() {
            let field =
                |s: &Sums| [s.items, s.duplicates, s.false_positives, s.false_negatives][index];
            trial.curve(name, &self.curve.iter().map(field).collect::<Vec<_>>());
        }
        Ok(())
    }

    fn next_point(&self) -> u64 {
        self.length * (self.curve.len() as u64 + 1) / POINTS.min(self.length)
    }
}

impl Table for Scorer<'_> {
    fn query(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.filter.step_batch(items, answers)?;
        self.truths.resize(items.len(), false);
        self.truth.step(items, &mut self.truths)?;

        let before = self.sums.items;
        while let start = (self.sums.items - before) as usize
            && start < items.len()
        {
            let point = self.next_point();
            let end = (point - before).min(items.len() as u64) as usize;
            (self.sums).add(&self.truths[start..end], &answers[start..end]);
            if self.sums.items == point {
                self.curve.push(self.sums);
            }
        }
        let done = self.sums.items;
        if done / PROGRESS_STEP > before / PROGRESS_STEP
            || (done == self.length && done > PROGRESS_STEP)
        {
            (self.progress)(done, self.length);
        }
        Ok(())
    }

    fn ordinary(&mut self, count: usize) -> Option<Result<Vec<Item>>> {
        Some(match &mut self.source {
            Source::File(items) => items.take(count).collect(),
            Source::Uniform(rng, bits) => {
                let (mut rng, shift) = (rng.bulk(), 64 - *bits);
                Ok((0..count)
                    .map(move |_| (rng.next_u64() >> shift).into())
                    .collect())
            }
        })
    }
}
