//! Follows a ranking as it plays: calls off the cells that others imply, and tells the time left.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use filterduel_challenger::Record;
use filterduel_core::Goal;
use filterduel_results::skips::Proofs;
use filterduel_results::{Cell, Group};
use filterduel_stats::Metric;

use crate::engine::Follower;
use crate::schedule::{BUILDS_TO_SHARPEN, FEW_BUILDS, LARGE_SET};
use crate::{Engine, Event, Job};

/// A count that holds takes about this many trials.
const USUAL_TRIALS: u64 = 140;
/// Most filters fall to the first attack on repeats, and never meet the dear ones.
const TRIALS_OF_REPEATS: u64 = 20;
/// An operation on a filter that outgrows the caches takes about this many times as long.
const SLOWDOWN_IF_LARGE: f64 = 4.0;
const SECONDS_BETWEEN_ESTIMATES: f64 = 0.5;

pub(in crate::campaign) struct Steward<'a> {
    engine: &'a Engine<'a>,
    start: f64,
    /// The effort of what follows the batch.
    afterwards: f64,
    state: Mutex<State>,
}

struct State {
    proofs: Proofs,
    efforts: Vec<Effort>,
    next_estimate: f64,
}

/// A job's operations, so far and as expected, and what each weighs.
struct Effort {
    weight: f64,
    /// Those that an earlier run saved took none of this one's time.
    resumed: u64,
    done: u64,
    expected: u64,
}

impl<'a> Steward<'a> {
    /// For these jobs, after which each of `specimens` builds one more filter.
    pub(in crate::campaign) fn new(
        engine: &'a Engine<'a>,
        groups: &[Group],
        jobs: &[Job],
        specimens: &[Job],
    ) -> Self {
        let start = engine.seconds();
        let state = State {
            proofs: Proofs::new(groups, jobs.iter().map(|job| &*job.blank.filter)),
            efforts: jobs.iter().map(Effort::of).collect(),
            next_estimate: start + SECONDS_BETWEEN_ESTIMATES,
        };
        let builds = specimens
            .iter()
            .map(|job| Effort::of(job).weight * job.blank.n as f64);
        Self {
            engine,
            start,
            afterwards: builds.sum(),
            state: Mutex::new(state),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn estimate(&self, state: &mut State) {
        let now = self.engine.seconds();
        if now < state.next_estimate {
            return;
        }
        state.next_estimate = now + SECONDS_BETWEEN_ESTIMATES;
        let (mut done, mut left) = (0.0, self.afterwards);
        for (job, effort) in state.efforts.iter().enumerate() {
            done += effort.weight * effort.done.saturating_sub(effort.resumed) as f64;
            if !state.proofs.imply(job) {
                left += effort.weight * effort.expected.saturating_sub(effort.done) as f64;
            }
        }
        if let Ok(left) = Duration::try_from_secs_f64((now - self.start) * left / done) {
            self.engine.tell(Event::Left(left));
        }
    }
}

impl Follower for Steward<'_> {
    fn wants(&self, job: usize, record: &Record) -> bool {
        let mut state = self.state();
        let (effort, builds) = (&mut state.efforts[job], record.tally.trials());
        effort.done = record.work();
        if effort.weight > 1.0 && builds > 0 {
            // A large set that a few builds have not decided looks high, and gets all of them.
            let all = if builds < FEW_BUILDS {
                FEW_BUILDS
            } else {
                BUILDS_TO_SHARPEN
            };
            effort.expected = (effort.done / builds).saturating_mul(all);
        }
        self.estimate(&mut state);
        !state.proofs.imply(job)
    }

    fn note(&self, job: usize, cell: &Cell, work: u64) {
        let mut state = self.state();
        state.proofs.note(job, cell);
        (state.efforts[job].done, state.efforts[job].expected) = (work, work);
        self.estimate(&mut state);
    }
}

impl Effort {
    fn of(job: &Job) -> Self {
        let is_large = job.blank.n > LARGE_SET;
        Self {
            weight: if is_large { SLOWDOWN_IF_LARGE } else { 1.0 },
            resumed: job.record.work(),
            done: job.record.work(),
            expected: expected_work(job).unwrap_or(0),
        }
    }
}

fn expected_work(job: &Job) -> Option<u64> {
    let (playable, options) = (job.playable.as_ref().ok()?, job.options);
    let counted = match playable.terms().metric {
        Metric::Share(lookups) => lookups,
        _ => 0,
    };
    let offline = playable.least_budget().unwrap_or_default().offline;
    let lookups = counted.max(playable.budget().queries);
    let trial = (job.blank.n as u64)
        .saturating_add(lookups)
        .saturating_add(offline);
    let usual = match playable.rules().goal {
        Goal::Repeat => TRIALS_OF_REPEATS,
        _ => USUAL_TRIALS,
    };
    let usual = usual.min(options.max_trials.unwrap_or(u64::MAX));
    Some(match (options.trials, options.max_work) {
        (Some(trials), _) => trial.saturating_mul(trials),
        (None, most) => trial
            .saturating_mul(usual)
            .min(most.unwrap_or(u64::MAX).max(trial)),
    })
}
