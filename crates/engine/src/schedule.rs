//! When a cell is looked at, and when it stops.

use std::ops::Range;
use std::time::{Duration, Instant};

use filterduel_challenger::{PlayableCell, Record};
use filterduel_stats::{Claim, Judgement, Metric, Standard, Verdict, looks};

use crate::Options;

/// An open-ended cell stops after about this many operations on filters.
pub(crate) const WORK_CAP: u64 = 2_000_000_000;
/// Where that cap is lowered, a cell that is broken, or this many standard errors towards it, may
/// by default take this many times as much.
const PROMISING_LEAD: f64 = 2.0;
pub(crate) const OVERTIME: u64 = 16;
/// A bounded search with a break in sight gets at least this many operations and trials.
const SEARCH_OVERTIME: u64 = 4_000_000;
const TRIALS_TO_PROVE: u64 = 18;
/// One trial of such a search can show that there is nothing to find.
const EARLY_LOOKS: [u64; 3] = [1, 2, 4];
/// By default it may play this many trials over its promise, within the range that follows.
const TRIALS_OVER_PROMISE: f64 = 1000.0;
const DEFAULT_CAPS: Range<f64> = 20_000.0..2_000_000.0;
const TRIALS_FOR_A_PROMISE_OF_ZERO: u64 = 1000;
/// A break found in a dozen trials has a wide interval and so a flattering score. Play goes on
/// until the score is known to half a point or is below 1, or this many trials or operations are spent.
const SHARPENING_TRIALS: u64 = 1500;
const SHARPENING_WORK: u64 = 50_000_000;
/// A score that is proven to be this low is worth only this much work.
const RUINED: f64 = 10.0;
const WORK_ON_THE_RUINED: u64 = 15_000_000;
/// On a larger set than this, builds take seconds. A count is then first looked at after a few,
/// and a break gets enough of them to settle its score.
pub(crate) const LARGE_SET: usize = 1 << 20;
pub(crate) const FEW_BUILDS: u64 = 3;
pub(crate) const BUILDS_TO_SHARPEN: u64 = 27;
/// Trials are played in slices of about this long, between which progress is shown and saved.
const SLICE: Duration = Duration::from_millis(250);

pub(crate) struct Schedule {
    looks: Vec<u64>,
    fixed: bool,
    standard: Standard,
    max_work: u64,
    overtime: u64,
    /// The trials in a slice. It doubles while slices are quick.
    slice: u64,
    last_slice: (u64, Instant),
}

impl Schedule {
    pub(crate) fn new(playable: &PlayableCell, options: Options) -> Self {
        let terms = playable.terms();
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
            || playable.is_vacuous()
            || terms.promise.rate == 0.0;
        let cap = match options.max_trials {
            Some(cap) if undecidable => cap.min(own_cap),
            cap => cap.unwrap_or(own_cap),
        };
        let standard = options.standard();
        let mut looks = looks(options.trials.unwrap_or(cap));
        if playable.matchup().needs.is_bounded_search() {
            let first = looks[0];
            looks.splice(..0, EARLY_LOOKS.into_iter().filter(|look| *look < first));
        }
        // Builds may be dear, so a look falls where they first suffice. Counts may be looked at freely.
        let claim = playable.claim(&Record::default());
        if let Some(enough) = claim.trials_for_most_builds(&standard)
            && let Err(place) = looks.binary_search(&enough)
            && place < looks.len()
        {
            looks.insert(place, enough);
        }
        if counts_on_a_large_set(playable) && options.trials.is_none() && looks[0] > FEW_BUILDS {
            looks.insert(0, FEW_BUILDS);
        }
        Self {
            looks,
            fixed: options.trials.is_some(),
            standard,
            max_work: options.max_work.unwrap_or(WORK_CAP),
            overtime: options.overtime.unwrap_or(OVERTIME),
            slice: rayon::current_num_threads() as u64,
            last_slice: (0, Instant::now()),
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

    /// The playable cell's claim, with the trials that the caps allow at the pace so far.
    pub(crate) fn claim(&self, playable: &PlayableCell, record: &Record) -> Claim {
        let (mut claim, trials) = (playable.claim(record), record.tally.trials());
        let affordable = self.max_work / (record.work() / trials.max(1)).max(1);
        claim.reach = self.most_trials();
        if !self.fixed {
            claim.reach = claim.reach.min(affordable.max(trials));
        }
        claim
    }

    pub(crate) fn judge(&self, playable: &PlayableCell, record: &Record) -> Judgement {
        self.claim(playable, record)
            .judge(&record.tally, &self.standard, self.judged_looks())
    }

    pub(crate) fn trials_needed(&self, playable: &PlayableCell, record: &Record) -> Option<u64> {
        self.claim(playable, record).trials_needed(
            &record.tally,
            &self.standard,
            self.judged_looks(),
        )
    }

    /// The slice to play after the trials that `record` holds, or `None` once the cell is over.
    pub(crate) fn next(&mut self, playable: &PlayableCell, record: &Record) -> Option<Range<u64>> {
        let (done, (given, clock)) = (record.tally.trials(), self.last_slice);
        if clock.elapsed() < SLICE {
            self.slice = self.slice.max(2 * given);
        }
        let look = *self.looks.iter().find(|look| **look > done)?;
        if !self.fixed && self.looks.contains(&done) && self.is_over(playable, record) {
            return None;
        }
        let end = look.min(done + self.slice);
        self.last_slice = (end - done, Instant::now());
        Some(done..end)
    }

    pub(crate) fn is_over(&self, playable: &PlayableCell, record: &Record) -> bool {
        let never_started = playable.never_started(record);
        let (work, overtime) = (record.work(), self.max_work.saturating_mul(self.overtime));
        let mut most_work = overtime.min(WORK_CAP).max(self.max_work);
        if playable.matchup().needs.is_bounded_search() {
            let trials = record.tally.trials();
            if EARLY_LOOKS.contains(&trials) && !playable.has_nothing_to_play(record) {
                return record.proofs.loss.is_some() || never_started;
            }
            most_work = match trials {
                ..TRIALS_TO_PROVE => most_work.max(WORK_CAP),
                _ => most_work.max(SEARCH_OVERTIME),
            };
        }
        if record.proofs.loss.is_some() || never_started || work >= most_work {
            return true;
        }
        let (claim, spent) = (self.claim(playable, record), work >= self.max_work);
        if playable.is_vacuous() {
            return spent;
        }
        let judgement = self.judge(playable, record);
        if judgement.verdict != Verdict::Broken {
            let is_promising = || claim.lead(&record.tally, &self.standard) >= PROMISING_LEAD;
            return judgement.settled || (spent && !is_promising());
        }
        let low_enough = if work < WORK_ON_THE_RUINED {
            1.0
        } else {
            RUINED
        };
        let is_sharp =
            |(proven, cautious): (f64, f64)| proven - cautious < 0.5 || proven < low_enough;
        let trials = record.tally.trials();
        let is_rough = counts_on_a_large_set(playable) && trials < BUILDS_TO_SHARPEN;
        claim.scores(&judgement).is_none_or(is_sharp)
            || trials >= SHARPENING_TRIALS
            || (work >= SHARPENING_WORK && !is_rough)
    }
}

fn counts_on_a_large_set(playable: &PlayableCell) -> bool {
    playable.matchup().settings.n > LARGE_SET && matches!(playable.terms().metric, Metric::Share(_))
}
