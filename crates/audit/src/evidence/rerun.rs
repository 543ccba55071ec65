//! One cell played again, alone.

use std::fmt;

use filterduel_challenger::PlayableCell;
use filterduel_core::{Error, ErrorKind, Registry, Result};
use filterduel_engine::{Engine, Job, Pairing};
use filterduel_keys::KeyFile;
use filterduel_results::reading::{died, threw};
use filterduel_results::{Cell, Verdict};

/// What a replay showed. `Display` says it in words.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Replay {
    /// Whether the fault is still there.
    pub reproduced: bool,
    /// What was seen.
    pub seen: String,
}

impl fmt::Display for Replay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.reproduced {
            "reproduced"
        } else {
            "not reproduced"
        };
        write!(f, "{verdict}: {}", self.seen)
    }
}

pub(super) struct Rerun<'a> {
    engine: Engine<'a>,
    jobs: Vec<Job>,
}

impl<'a> Rerun<'a> {
    pub(super) fn new(
        registry: &'a Registry,
        pairing: Pairing,
        seed: u64,
        alpha: f64,
        keys: Option<&KeyFile>,
    ) -> Result<Self> {
        let mut engine = Engine::new(registry, pairing.1.alpha(alpha), None)?;
        engine.keys = keys.cloned();
        let jobs = engine.open(vec![pairing], seed, alpha)?.jobs;
        Ok(Self { engine, jobs })
    }

    /// For single trials.
    pub(super) fn playable(&self) -> Result<&PlayableCell> {
        (self.jobs[0].playable.as_ref()).map_err(|error| match error.kind() {
            ErrorKind::Unsupported => Error::invalid(error),
            _ => error.clone(),
        })
    }

    /// Plays the whole cell, and has `read` say what that shows, unless it `counts_throws` and one
    /// recurs. A cell that could not be played says nothing of a fix, and so is an error.
    pub(super) fn play(
        mut self,
        counts_throws: bool,
        read: impl FnOnce(&Cell) -> (bool, String),
    ) -> Result<Replay> {
        let cell = self.engine.play(&mut self.jobs)?.swap_remove(0);
        let (reproduced, seen) = match cell.verdict {
            _ if counts_throws && threw(&cell) => {
                (true, format!("It still throws: {}", cell.reason))
            }
            _ if counts_throws && died(&cell) => (true, format!("It crashes: {}", cell.reason)),
            Verdict::Error => return Err(Error::failed(cell.reason)),
            Verdict::NotApplicable => return Err(Error::invalid(cell.reason)),
            _ => read(&cell),
        };
        Ok(Replay { reproduced, seen })
    }
}
