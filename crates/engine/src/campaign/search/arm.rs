//! One candidate of a search, and how it compares with the others.

use std::cmp::Reverse;
use std::ops::Range;

use filterduel_challenger::{PlayableCell, guard};
use filterduel_core::{Access, ErrorKind};
use filterduel_results::{Candidate, candidate};
use filterduel_stats::Verdict;

use crate::Job;
use crate::schedule::Schedule;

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

pub(super) struct Arm {
    pub(super) job: Job,
    strength: Strength,
    /// Whether it is broken, and more trials would hardly change its score.
    known: bool,
}

impl AsMut<Job> for Arm {
    fn as_mut(&mut self) -> &mut Job {
        &mut self.job
    }
}

impl Arm {
    /// Whether the job can be broken, or has failed and so must be heard of.
    pub(super) fn suits(job: &Job) -> bool {
        match &job.playable {
            Ok(playable) => job.judged().is_some() && !playable.is_vacuous(),
            Err(error) => error.kind() != ErrorKind::Unsupported,
        }
    }

    pub(super) fn new(job: Job) -> Self {
        Self {
            job,
            strength: Strength::Failed,
            known: false,
        }
    }

    /// The trials to play next, until it has had `pulls` in all. Each step depends on the record
    /// alone, so that threads and restarts change nothing.
    pub(super) fn pull(&mut self, pulls: u64) -> Option<Range<u64>> {
        if !self.known {
            self.weigh();
        }
        let honest_work = self.job.blank.n as u64 + self.job.blank.queries;
        let allowance = pulls.saturating_mul(WORK_A_PULL * honest_work);
        let (played, work) = (self.job.trials(), self.job.record.work());
        (!self.known && played < pulls && work < allowance).then(|| {
            let affordable = (allowance - work) / (work / played.max(1)).max(1);
            played..played + played.min(affordable).clamp(1, pulls - played)
        })
    }

    fn weigh(&mut self) {
        let weighed = guard(|| Ok(self.measure(self.job.open()?)));
        (self.strength, self.known) = weighed.unwrap_or_else(|error| {
            let strength = match error.kind() {
                ErrorKind::Unsupported => Strength::Unplayable,
                _ => Strength::Failed,
            };
            self.job.playable = Err(error);
            (strength, false)
        });
    }

    fn measure(&self, playable: &PlayableCell) -> (Strength, bool) {
        let Job {
            blank,
            options,
            record,
            ..
        } = &self.job;
        let proven = |score: f64| Strength::Proven(Reverse(score as u8), Reverse(blank.access));
        if record.proofs.loss.is_some() {
            return (proven(0.0), true);
        }
        let claim = playable.claim(record);
        let lead = claim.lead(&record.tally, &options.standard());
        if lead >= LEAD_WORTH_JUDGING {
            let schedule = Schedule::new(playable, *options);
            let judgement = schedule.judge(playable, record);
            if judgement.verdict == Verdict::Broken {
                let (left, _) = claim.scores(&judgement).unwrap_or_default();
                return (proven(left), schedule.is_over(playable, record));
            }
        }
        (Strength::Lead(lead), false)
    }

    /// `None` if it turned out not to apply.
    pub(super) fn describe(&self) -> Option<Candidate> {
        let job = &self.job;
        let mut candidate = candidate(&job.blank, job.trials());
        match &job.playable {
            Ok(playable) => {
                let judgement = Schedule::new(playable, job.options).judge(playable, &job.record);
                (candidate.rate, candidate.promise) = (judgement.rate, Some(judgement.promise));
                let shortages = playable.starvation(&job.record).into_iter();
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
