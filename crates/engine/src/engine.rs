//! Plays batches of jobs. Every trial that counts towards a verdict is played here.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use filterduel_challenger::{PlayableCell, Record, guard};
use filterduel_core::{Error, ErrorKind, Registry, Result};
use filterduel_keys::KeyFile;
use filterduel_results::Cell;
use filterduel_results::skips::skipped;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::schedule::Schedule;
use crate::{Event, Job, Listener, Options, Store, summary};

const MAX_THREADS: usize = 4096;
const PIECES_FOR_A_THREAD: u64 = 32;
/// Shares of the error budget may sum to this much of it, by rounding.
const ROUNDING: f64 = 1.0 + 1e-9;

/// What all the batches of one campaign share: threads, the error budget, the clock and the store.
pub struct Engine<'a> {
    /// The plug-ins.
    pub registry: &'a Registry,
    /// The keys to play on, if not random items.
    pub keys: Option<KeyFile>,
    /// Hears of progress, from any thread.
    pub listener: Listener,
    /// The time after which [`in_time`](Self::in_time) lets nothing end.
    pub time_limit: Option<Duration>,
    pub(crate) store: Option<Arc<Store>>,
    /// Each batch reads the keys and weighs its memory anew, and only the first says so.
    pub(crate) keys_notice: Once,
    pub(crate) memory_notice: Once,
    threads: Option<ThreadPool>,
    start: Instant,
    ledger: Mutex<Ledger>,
}

/// Hears of each job of a batch, by its place there, from any thread.
pub(crate) trait Follower: Sync {
    /// Whether a job that is undecided on this record is to go on.
    fn wants(&self, _job: usize, _record: &Record) -> bool {
        true
    }

    /// Hears of one that has ended.
    fn note(&self, _job: usize, _cell: &Cell, _work: u64) {}
}

impl Follower for () {}

#[derive(Default)]
struct Ledger {
    alpha_left: f64,
    /// The operations done against the clock, and what they took.
    work: u64,
    time: Duration,
}

impl<'a> Engine<'a> {
    /// An engine with the error budget of these settings, by default on all cores.
    pub fn new(registry: &'a Registry, options: Options, threads: Option<usize>) -> Result<Self> {
        options.check()?;
        Ok(Self {
            registry,
            keys: None,
            listener: Arc::new(|_| ()),
            time_limit: None,
            store: None,
            keys_notice: Once::new(),
            memory_notice: Once::new(),
            threads: threads.map(pool).transpose()?,
            start: Instant::now(),
            ledger: Mutex::new(Ledger {
                alpha_left: ROUNDING * options.standard().alpha,
                ..Ledger::default()
            }),
        })
    }

    /// Plays each job until it is decided, and gives its cell. A plug-in's failure is a cell's
    /// verdict. Bad input, a failure to save and an overdrawn error budget are errors.
    pub fn play(&self, jobs: &mut [Job]) -> Result<Vec<Cell>> {
        self.play_followed(jobs, &())
    }

    /// The same, but that the follower may call a job off. Jobs start in their order.
    pub(crate) fn play_followed(
        &self,
        jobs: &mut [Job],
        follower: &impl Follower,
    ) -> Result<Vec<Cell>> {
        let judged = jobs.iter().filter(|job| job.judged().is_some());
        self.ledger().alpha_left -= judged.map(|job| job.blank.alpha).sum::<f64>();
        if self.ledger().alpha_left < 0.0 {
            return Err(Error::failed("the campaign overdrew its error budget"));
        }
        self.each(
            &mut Vec::from_iter(jobs.iter_mut().enumerate()),
            |(index, job)| {
                let cell = self.decide(job, |record| follower.wants(*index, record));
                cell.iter()
                    .for_each(|cell| follower.note(*index, cell, job.record.work()));
                if job.is_step {
                    self.tell(Event::Finished);
                }
                cell
            },
        )
    }

    fn decide(&self, job: &mut Job, is_wanted: impl Fn(&Record) -> bool) -> Result<Cell> {
        let mut saved = Ok(());
        let played = guard(|| {
            let playable = job.playable.as_ref().map_err(Error::clone)?;
            let mut schedule = Schedule::new(playable, job.options);
            while let Some(trials) = schedule.next(playable, &job.record) {
                if !is_wanted(&job.record) {
                    return Ok(skipped(&job.blank));
                }
                job.record.merge(play_trials(playable, trials)?);
                saved = self.note(job, Some(schedule.most_trials()));
                saved.clone()?;
            }
            summary::played(job.blank.clone(), playable, &schedule, &job.record)
        });
        saved?;
        let error = match played {
            Ok(cell) => return Ok(cell),
            Err(error) if error.kind() != ErrorKind::Invalid => error,
            Err(error) if job.is_optional => Error::unsupported(error),
            Err(error) => return Err(error),
        };
        Ok(summary::unplayed(job.blank.clone(), &error))
    }

    /// Plays the trials that `next` asks for. They earn no verdict, and so cost no error budget.
    /// A plug-in's error stays in its job. Progress is shown towards `most` trials, if that is given.
    pub(crate) fn sample<T: AsMut<Job> + Send>(
        &self,
        entrants: &mut [T],
        most: Option<u64>,
        next: impl Fn(&mut T) -> Option<Range<u64>> + Sync,
    ) -> Result<()> {
        let sample = |entrant: &mut T| {
            while let (Some(trials), job) = (next(entrant), entrant.as_mut())
                && let Ok(playable) = &job.playable
            {
                match play_trials(playable, trials) {
                    Ok(record) => job.record.merge(record),
                    Err(error) => job.playable = Err(error),
                }
                self.note(job, most)?;
            }
            Ok(())
        };
        self.each(entrants, sample).map(drop)
    }

    /// Shows and saves how far the job has come.
    fn note(&self, job: &Job, most: Option<u64>) -> Result<()> {
        if let Some(most) = most {
            let (cell, done) = (&job.name(), job.trials());
            self.tell(Event::Trials { cell, done, most });
        }
        match (&self.store, &job.slot) {
            (Some(store), Some(slot)) => store.keep_record(slot, &job.record),
            _ => Ok(()),
        }
    }

    /// Does a task of about this many operations, unless it would end after the time limit at
    /// `slowdown` times the pace of the earlier ones. The first task is always done.
    pub fn in_time<T>(&self, work: u64, slowdown: f64, task: impl FnOnce() -> T) -> Option<T> {
        let Ledger {
            work: done, time, ..
        } = *self.ledger();
        let end = self.seconds() + slowdown * time.as_secs_f64() * work as f64 / done as f64;
        if done > 0 && (self.time_limit).is_some_and(|limit| end > limit.as_secs_f64()) {
            return None;
        }
        let (clock, outcome) = (Instant::now(), task());
        let mut ledger = self.ledger();
        (ledger.work, ledger.time) = (done + work, time + clock.elapsed());
        Some(outcome)
    }

    /// The time since the campaign began.
    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// Passes news on to the listener.
    pub fn tell(&self, event: Event) {
        (self.listener)(event);
    }

    /// Has the store keep the job's trials under this name, and takes up any that it holds.
    pub(crate) fn resume(&self, job: &mut Job, slot: impl ToString) {
        let slot = job.slot.insert(slot.to_string());
        let saved = self.store.as_ref().and_then(|store| store.record(slot));
        job.record = saved.unwrap_or_default();
    }

    /// Has the store keep a choice, so that a restart need not play the trials behind it again.
    pub(crate) fn remember(&self, slot: &str, choice: &impl Serialize) -> Result<()> {
        (self.store.iter()).try_for_each(|store| store.keep_choice(slot, serde_json::json!(choice)))
    }

    pub(crate) fn recall<T: DeserializeOwned>(&self, slot: &str) -> Option<T> {
        serde_json::from_value(self.store.as_ref()?.choice(slot)?).ok()
    }

    /// Does the work on each item, on all threads, starting them in their order.
    pub(crate) fn each<T: Send, U: Send>(
        &self,
        items: &mut [T],
        work: impl Fn(&mut T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let numbered = |(index, item)| Ok((index, work(item)?));
        let items = items.iter_mut().enumerate().par_bridge();
        let mut done: Vec<(usize, U)> =
            self.on_threads(|| items.map(numbered).collect::<Result<_>>())?;
        done.sort_by_key(|(index, _)| *index);
        Ok(Vec::from_iter(done.into_iter().map(|(_, outcome)| outcome)))
    }

    pub(crate) fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.threads {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn pool(threads: usize) -> Result<ThreadPool> {
    if !(1..=MAX_THREADS).contains(&threads) {
        let cause = format!("`jobs` must be from 1 to {MAX_THREADS}, not {threads}");
        return Err(Error::invalid(cause));
    }
    (ThreadPoolBuilder::new().num_threads(threads).build())
        .map_err(|cause| Error::invalid(format!("cannot start {threads} threads: {cause}")))
}

/// Of several errors it gives the earliest trial's, so that threads do not change the message.
fn play_trials(playable: &PlayableCell, trials: Range<u64>) -> Result<Record> {
    let pieces = rayon::current_num_threads() as u64 * PIECES_FOR_A_THREAD;
    let size = (trials.end - trials.start).div_ceil(pieces);
    let starts: Vec<u64> = trials.clone().step_by(size as usize).collect();
    let first_failure = AtomicU64::new(u64::MAX);
    let played = starts.into_par_iter().with_max_len(1).map(|start| {
        if start > first_failure.load(Relaxed) {
            return Ok(Record::default());
        }
        let piece = filterduel_memory::within(playable.footprint(), || {
            playable.play(start..trials.end.min(start + size))
        });
        piece.inspect_err(|_| _ = first_failure.fetch_min(start, Relaxed))
    });
    let mut whole = Record::default();
    for piece in played.collect::<Vec<_>>() {
        whole.merge(piece?);
    }
    Ok(whole)
}
