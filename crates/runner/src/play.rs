//! Plays one cell until it is decided.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use filterduel_challenger::{Duel, Record, Spent};
use filterduel_core::Result;
use filterduel_stats::{Judgement, Metric, Standard, Verdict, looks, score};
use rayon::prelude::*;

use crate::Options;

/// An open-ended cell stops after about this many operations on filters.
const WORK_CAP: u64 = 2_000_000_000;
/// By default it may play this many trials over its promise, within the range that follows.
const TRIALS_OVER_PROMISE: f64 = 1000.0;
const DEFAULT_CAPS: Range<f64> = 20_000.0..2_000_000.0;
const TRIALS_FOR_A_PROMISE_OF_ZERO: u64 = 1000;
/// A break found in a dozen trials has a wide interval and so a flattering score. Play goes on
/// until the score is known to half a point, or this many trials or operations are spent.
const SHARPENING_TRIALS: u64 = 1500;
const SHARPENING_WORK: u64 = 50_000_000;
/// Trials are played in slices of about this long, between which progress is shown and saved.
const SLICE: Duration = Duration::from_millis(250);
const PIECES_FOR_A_THREAD: u64 = 32;

/// When a cell is looked at, and when it stops.
pub(crate) struct Schedule {
    looks: Vec<u64>,
    fixed: bool,
    standard: Standard,
}

impl Schedule {
    pub(crate) fn new(duel: &Duel, options: Options) -> Self {
        let terms = duel.terms();
        let default_cap = || match (&terms.metric, terms.promise.rate) {
            (Metric::Measured, _) => 1,
            (_, 0.0) => TRIALS_FOR_A_PROMISE_OF_ZERO,
            (_, rate) => {
                (TRIALS_OVER_PROMISE / rate).clamp(DEFAULT_CAPS.start, DEFAULT_CAPS.end) as u64
            }
        };
        let own_cap = terms.max_trials.unwrap_or_else(default_cap);
        // With no verdict to wait for, a suite's general cap must not add trials.
        let undecidable = matches!(terms.metric, Metric::Measured)
            || duel.is_vacuous()
            || terms.promise.rate == 0.0;
        let cap = match options.max_trials {
            Some(cap) if undecidable => cap.min(own_cap),
            cap => cap.unwrap_or(own_cap),
        };
        Self {
            looks: looks(options.trials.unwrap_or(cap)),
            fixed: options.trials.is_some(),
            standard: options.standard(),
        }
    }

    pub(crate) fn most_trials(&self) -> u64 {
        self.looks.last().copied().unwrap_or(0)
    }

    /// The cap, unless the number of trials is fixed.
    pub(crate) fn cap(&self) -> Option<u64> {
        (!self.fixed).then(|| self.most_trials())
    }

    fn judged_looks(&self) -> usize {
        if self.fixed { 1 } else { self.looks.len() }
    }

    pub(crate) fn judge(&self, duel: &Duel, record: &Record) -> Judgement {
        duel.claim(record)
            .judge(&record.tally, &self.standard, self.judged_looks())
    }

    pub(crate) fn trials_needed(&self, duel: &Duel, record: &Record) -> Option<u64> {
        duel.claim(record)
            .trials_needed(&record.tally, &self.standard, self.judged_looks())
    }

    /// Plays on from `record`, which holds the first trials, and reports each slice.
    pub(crate) fn play(
        &self,
        duel: &Duel,
        record: &mut Record,
        mut report: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let resumed_at = record.tally.trials();
        let mut slice = rayon::current_num_threads() as u64;
        for &look in self.looks.iter().filter(|look| **look >= resumed_at) {
            while record.tally.trials() < look {
                let (start, clock) = (record.tally.trials(), Instant::now());
                let end = look.min(start + slice);
                record.merge(play_in_parallel(duel, start..end)?);
                if clock.elapsed() < SLICE {
                    slice = slice.max(2 * (end - start));
                }
                report(record)?;
            }
            if !self.fixed && self.is_over(duel, record) {
                break;
            }
        }
        Ok(())
    }

    pub(crate) fn is_over(&self, duel: &Duel, record: &Record) -> bool {
        let never_started = record.pool_ran_out && record.spent == Spent::default();
        if record.loss.is_some() || never_started || record.work() >= WORK_CAP {
            return true;
        }
        if duel.is_vacuous() {
            return false;
        }
        let judgement = self.judge(duel, record);
        if judgement.verdict != Verdict::Broken {
            return judgement.settled;
        }
        let (promise, bounds) = (duel.claim(record).promise(), judgement.interval);
        score(bounds.low, promise) - score(bounds.high, promise) < 0.5
            || record.tally.trials() >= SHARPENING_TRIALS
            || record.work() >= SHARPENING_WORK
    }
}

/// Of several errors it gives the earliest trial's, so that threads do not change the message.
pub(crate) fn play_in_parallel(duel: &Duel, trials: Range<u64>) -> Result<Record> {
    let pieces = rayon::current_num_threads() as u64 * PIECES_FOR_A_THREAD;
    let size = (trials.end - trials.start).div_ceil(pieces);
    let starts: Vec<u64> = trials.clone().step_by(size as usize).collect();
    let first_failure = AtomicU64::new(u64::MAX);
    let played = starts.into_par_iter().with_max_len(1).map(|start| {
        if start > first_failure.load(Relaxed) {
            return Ok(Record::default());
        }
        let piece = duel.play(start..trials.end.min(start + size));
        piece.inspect_err(|_| _ = first_failure.fetch_min(start, Relaxed))
    });
    let mut whole = Record::default();
    for piece in played.collect::<Vec<_>>() {
        whole.merge(piece?);
    }
    Ok(whole)
}
