//! One candidate of a search, and how it compares with the others.

use std::cmp::Reverse;

use filterduel_challenger::{PlayableCell, Record, guard};
use filterduel_core::{Access, Error, ErrorKind, Result};
use filterduel_results::Candidate;
use filterduel_stats::{Metric, Verdict};

use crate::Event;
use crate::event::Listener;
use crate::plan::Planned;
use crate::play::{Schedule, play_in_parallel};

/// A pull pays for at most this many times the work of an honest trial. A dearer attack plays
/// fewer trials, or one brute-force search would take all the time.
const WORK_A_PULL: u64 = 8;

/// A lead below this is far from a proof, and not worth the time that judging takes.
const LEAD_WORTH_JUDGING: f64 = 1.0;

/// Later is stronger.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Strength {
    Unplayable,
    Failed,
    /// The standard errors by which its rate is above the tolerated one.
    Lead(f64),
    /// A break, by the whole points of the score that it leaves, then by the access that it takes.
    Proven(Reverse<u8>, Reverse<Access>),
}

pub(super) struct Arm<'p> {
    pub(super) planned: &'p Planned,
    /// Its place among the plan's cells.
    pub(super) index: usize,
    playable: Result<&'p PlayableCell>,
    record: Record,
    strength: Strength,
    /// Whether it is broken, and more trials would hardly change its score.
    known: bool,
}

impl<'p> Arm<'p> {
    /// `None` for a cell that cannot be broken.
    pub(super) fn new((planned, index): (&'p Planned, usize)) -> Option<Self> {
        match &planned.playable {
            Ok(playable) if matches!(playable.terms().metric, Metric::Measured) => None,
            Ok(playable) if playable.is_vacuous() => None,
            Err(misfit) if misfit.kind() == ErrorKind::Unsupported => None,
            playable => Some(Self {
                planned,
                index,
                playable: playable.as_ref().map_err(Error::clone),
                record: Record::default(),
                strength: Strength::Failed,
                known: false,
            }),
        }
    }

    pub(super) fn record(&self) -> &Record {
        &self.record
    }

    pub(super) fn resume(&mut self, record: Record) {
        self.record = record;
        self.weigh();
    }

    /// Plays on until it has had `pulls` in all. Each step depends on the record alone, so that
    /// threads and restarts change nothing.
    pub(super) fn pull(
        &mut self,
        pulls: u64,
        mut report: impl FnMut(&Self) -> Result<()>,
    ) -> Result<()> {
        let honest_work = self.planned.blank.n as u64 + self.planned.blank.queries;
        let allowance = pulls.saturating_mul(WORK_A_PULL * honest_work);
        while let Ok(playable) = self.playable {
            let (played, work) = (self.record.tally.trials(), self.record.work());
            if self.known || played >= pulls || work >= allowance {
                break;
            }
            let affordable = (allowance - work) / (work / played.max(1)).max(1);
            let step = played.min(affordable).clamp(1, pulls - played);
            match play_in_parallel(playable, played..played + step) {
                Ok(record) => self.record.merge(record),
                Err(error) if error.kind() == ErrorKind::Invalid => return Err(error),
                Err(error) => self.playable = Err(error),
            }
            self.weigh();
            report(self)?;
        }
        Ok(())
    }

    fn weigh(&mut self) {
        let weighed = self
            .playable
            .clone()
            .and_then(|playable| guard(|| Ok(self.measure(playable))));
        (self.strength, self.known) = weighed.unwrap_or_else(|error| {
            let unplayable = error.kind() == ErrorKind::Unsupported;
            self.playable = Err(error);
            (
                if unplayable {
                    Strength::Unplayable
                } else {
                    Strength::Failed
                },
                false,
            )
        });
    }

    fn measure(&self, playable: &PlayableCell) -> (Strength, bool) {
        let proven =
            |score: f64| Strength::Proven(Reverse(score as u8), Reverse(self.planned.blank.access));
        if self.record.loss.is_some() {
            return (proven(0.0), true);
        }
        let claim = playable.claim(&self.record);
        let lead = claim.lead(&self.record.tally, &self.planned.options.standard());
        if lead >= LEAD_WORTH_JUDGING {
            let schedule = Schedule::new(playable, self.planned.options);
            let judgement = schedule.judge(playable, &self.record);
            if judgement.verdict == Verdict::Broken {
                let (left, _) = claim.scores(&judgement).unwrap_or_default();
                return (proven(left), schedule.is_over(playable, &self.record));
            }
        }
        (Strength::Lead(lead), false)
    }

    pub(super) fn report(&self, most: u64, listener: &Listener) {
        let (cell, done) = (&self.planned.name(), self.record.tally.trials());
        listener(Event::Trials { cell, done, most });
    }

    /// Why it could not be played, if it could not.
    pub(super) fn error(&self) -> Option<Error> {
        Some(
            self.playable
                .as_ref()
                .err()?
                .clone()
                .at(self.planned.name()),
        )
    }

    /// `None` if it turned out not to apply.
    pub(super) fn describe(&self) -> Option<Candidate> {
        let cell = &self.planned.blank;
        let mut candidate = filterduel_results::candidate(cell, 0);
        candidate.trials = self.record.tally.trials();
        match &self.playable {
            Ok(playable) => {
                let schedule = Schedule::new(playable, self.planned.options);
                let judgement = schedule.judge(playable, &self.record);
                (candidate.rate, candidate.promise) = (judgement.rate, Some(judgement.promise));
                let shortages = playable.starvation(&self.record).into_iter();
                candidate.starved = (shortages.map(|shortage| shortage.advice))
                    .reduce(|earlier, advice| format!("{earlier}; {advice}"));
            }
            Err(misfit) if misfit.kind() == ErrorKind::Unsupported => return None,
            Err(error) => candidate.error = Some(error.to_string()),
        }
        Some(candidate)
    }
}

/// Where the weakest arm is. Of equals, the later in the catalogue goes first.
pub(super) fn weakest(arms: &[Arm]) -> usize {
    (0..arms.len()).fold(0, |weakest, index| {
        if arms[index].strength <= arms[weakest].strength {
            index
        } else {
            weakest
        }
    })
}
