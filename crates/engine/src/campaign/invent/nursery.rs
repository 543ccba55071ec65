//! Breeds one program for one game.
//!
//! Each step depends on the seed and on the last generation's survivors alone, so threads and
//! restarts change nothing.

use filterduel_challenger::Record;
use filterduel_core::rand::RngExt;
use filterduel_core::{Adversary, Breeder, ErrorKind, Result, Seed, Spec};
use indexmap::IndexMap;

use crate::{Engine, Event, Job};

/// Each generation's share of the trials, and the trials that each of its programs starts with.
/// The first looks for a needle, and the last for a small gain.
const GENERATIONS: [(f64, u64); 8] = [
    (0.30, 1),
    (0.10, 2),
    (0.08, 4),
    (0.08, 8),
    (0.08, 8),
    (0.08, 16),
    (0.08, 16),
    (0.10, 32),
];
/// Shrinking the winner comes after them.
pub(super) const STAGES: usize = GENERATIONS.len() + 1;

/// A round keeps one program in this many, and the next gives those this many times the trials.
const THINNING: usize = 4;
const DEEPENING: u64 = 3;
/// All the rounds together take about this many times the trials of the first.
const ROUNDS_WORTH: f64 = 3.0;
const SURVIVORS: usize = 8;
const MOST_PROGRAMS: usize = 200_000;
/// The share of a later generation that is drawn anew, so that no early lead is final.
const NEWCOMERS: f64 = 0.3;

/// A simpler program gets this part of the trials, and may be this many standard errors worse.
const SHRINKING_SHARE: u64 = 200;
const SHRINKING_SLACK: f64 = 2.0;
const MOST_SHRINKS: usize = 16;
const PILOTS: u64 = 16;

pub(super) struct Nursery<'a> {
    pub(super) engine: &'a Engine<'a>,
    pub(super) breeder: &'a dyn Breeder,
    /// The filter and the game.
    pub(super) arena: &'a Job,
    /// The number under which its first generation is remembered.
    pub(super) first_slot: usize,
    pub(super) seed: Seed,
    pub(super) trials: u64,
}

struct Trainee {
    spec: Spec,
    is_parent: bool,
    length: usize,
    record: Record,
    payoff: (f64, f64),
}

impl Trainee {
    fn new(spec: Spec, is_parent: bool) -> Self {
        Self {
            length: spec.to_string().len(),
            spec,
            is_parent,
            record: Record::default(),
            payoff: (0.0, 0.0),
        }
    }
}

impl Nursery<'_> {
    /// The trials that this many operations pay for, going by a few random programs.
    pub(super) fn trials_for(&self, work: u64) -> Result<u64> {
        let (mut rng, briefing) = (
            self.seed.child("pilots").rng(),
            self.arena.open()?.briefing(),
        );
        let draw = |_| Trainee::new(self.breeder.draw(&briefing, &mut rng), false);
        let mut pilots = Vec::from_iter((0..PILOTS).map(draw));
        self.train(&mut pilots, 1, self.seed)?;
        let spent: u64 = pilots.iter().map(|pilot| pilot.record.work()).sum();
        // A trial also has a fixed cost, of about this many operations.
        Ok(work / (spent / PILOTS + 200))
    }

    fn sizes(&self) -> impl Iterator<Item = (usize, u64)> {
        GENERATIONS.into_iter().map(|(share, first)| {
            let programs = share * self.trials as f64 / (ROUNDS_WORTH * first as f64);
            ((programs as usize).clamp(2, MOST_PROGRAMS), first)
        })
    }

    /// How many programs it draws or mutates.
    pub(super) fn programs(&self) -> u64 {
        self.sizes().map(|(programs, _)| programs as u64).sum()
    }

    pub(super) fn breed(&self) -> Result<Spec> {
        let mut survivors = Vec::new();
        for (stage, (programs, trials)) in self.sizes().enumerate() {
            let seed = self.seed.nth(stage as u64);
            survivors = self.stage(stage, || {
                self.thin(self.brood(&survivors, programs, seed)?, trials, seed)
            })?;
        }
        let shrunk = self.stage(GENERATIONS.len(), || Ok(vec![self.shrink(&survivors[0])?]))?;
        Ok(shrunk[0].clone())
    }

    fn stage(&self, stage: usize, work: impl FnOnce() -> Result<Vec<Spec>>) -> Result<Vec<Spec>> {
        let slot = (self.first_slot + stage).to_string();
        let saved = (self.engine.recall(&slot)).filter(|saved: &Vec<Spec>| !saved.is_empty());
        let survivors = saved.map_or_else(work, Ok)?;
        self.engine.remember(&slot, &survivors)?;
        self.engine.tell(Event::Finished);
        Ok(survivors)
    }

    /// The parents, their mutants and some newcomers, each once. Better parents have more mutants.
    fn brood(&self, parents: &[Spec], programs: usize, seed: Seed) -> Result<Vec<Trainee>> {
        let briefing = self.arena.open()?.briefing();
        let child = |index: &mut u64| {
            let mut rng = seed.child("brood").nth(*index).rng();
            if parents.is_empty() || rng.random_bool(NEWCOMERS) {
                return Ok(self.breeder.draw(&briefing, &mut rng));
            }
            let parent = rng
                .random_range(0..parents.len())
                .min(rng.random_range(0..parents.len()));
            self.breeder.mutate(&parents[parent], &briefing, &mut rng)
        };
        let children = (self.engine).each(&mut Vec::from_iter(0..programs as u64), child)?;
        let mut brood = IndexMap::new();
        for (index, spec) in parents.iter().cloned().chain(children).enumerate() {
            (brood.entry(spec.to_string()))
                .or_insert_with(|| Trainee::new(spec, index < parents.len()));
        }
        Ok(brood.into_values().collect())
    }

    /// The best few, the best first. Parents have earned their place in the last round.
    fn thin(&self, mut brood: Vec<Trainee>, mut trials: u64, seed: Seed) -> Result<Vec<Spec>> {
        loop {
            self.train(&mut brood, trials, seed)?;
            brood.sort_by(|a, b| {
                b.payoff
                    .0
                    .total_cmp(&a.payoff.0)
                    .then(a.length.cmp(&b.length))
            });
            let (kept, mut place) = (brood.len() / THINNING, 0);
            if brood.len() <= 2 * SURVIVORS {
                return Ok(brood
                    .into_iter()
                    .take(SURVIVORS)
                    .map(|best| best.spec)
                    .collect());
            }
            brood.retain(|trainee| {
                place += 1;
                trainee.is_parent || place <= kept.max(SURVIVORS)
            });
            trials *= DEEPENING;
        }
    }

    /// Brings each up to this many trials. All meet the same builds, which sharpens the comparison.
    fn train(&self, trainees: &mut [Trainee], trials: u64, seed: Seed) -> Result<()> {
        let cell = &format!(
            "each of {} programs in {}",
            trainees.len(),
            self.arena.blank.game
        );
        let enter = |trainee: &mut Trainee| {
            let program = self.engine.registry.make::<dyn Adversary>(&trainee.spec)?;
            let mut job = self.arena.against(program.plugin, seed);
            job.record = std::mem::take(&mut trainee.record);
            Ok(job)
        };
        // Some games do extra work in trial 0.
        let rest = |job: &mut Job| (job.trials() < trials).then(|| 1 + job.trials()..1 + trials);
        for chunk in trainees.chunks_mut((100_000 / trials as usize).clamp(64, 4096)) {
            let mut jobs = self.engine.each(chunk, enter)?;
            self.engine.sample(&mut jobs, None, rest)?;
            for (
                trainee,
                Job {
                    playable, record, ..
                },
            ) in chunk.iter_mut().zip(jobs)
            {
                if let Some(error) = playable
                    .err()
                    .filter(|e| e.kind() != ErrorKind::Unsupported)
                {
                    return Err(error.at(&trainee.spec));
                }
                let (mean, error) = self.arena.open()?.claim(&record).payoff(&record.tally);
                // A lost member breaks a filter in any game.
                trainee.payoff = (mean + record.proofs.losses as f64 / trials as f64, error);
                trainee.record = record;
            }
            let (done, most) = (trials, trials);
            self.engine.tell(Event::Trials { cell, done, most });
        }
        Ok(())
    }

    /// Simplifies it for as long as it stays as strong as it was.
    fn shrink(&self, winner: &Spec) -> Result<Spec> {
        let (seed, trials) = (
            self.seed.child("shrink"),
            (self.trials / SHRINKING_SHARE).max(8),
        );
        let mut best = [Trainee::new(winner.clone(), true)];
        self.train(&mut best, trials, seed)?;
        let [
            Trainee {
                mut spec,
                payoff: (mean, error),
                ..
            },
        ] = best;
        for _ in 0..MOST_SHRINKS {
            let mut accepted = None;
            // Two at a time, whatever the threads, so that the first that will do is soon found.
            for pair in self.breeder.simpler(&spec)?.chunks(2) {
                let mut pair =
                    Vec::from_iter(pair.iter().map(|spec| Trainee::new(spec.clone(), false)));
                self.train(&mut pair, trials, seed)?;
                accepted = (pair.into_iter())
                    .find(|it| it.payoff.0 >= mean - SHRINKING_SLACK * error.hypot(it.payoff.1));
                if accepted.is_some() {
                    break;
                }
            }
            let Some(simpler) = accepted else { break };
            spec = simpler.spec;
        }
        Ok(spec)
    }
}
