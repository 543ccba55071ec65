//! Evidence: a cell to play again, and a small case taken from one of its trials.

mod case;
mod cell;
mod shrink;
mod tape;

use std::fmt;
use std::path::Path;

use filterduel_challenger::{Duel, guard};
use filterduel_core::{Access, Error, ErrorKind, Registry, Result, Spec};
use filterduel_report::{counted, rate};
use filterduel_results::{Cell, Verdict};
use filterduel_runner::{Options, Run, Suite, read_text};
use serde::{Deserialize, Serialize};

pub use cell::replay_cell;

use crate::Cause;
use crate::diagnosis::{Fault, losing_trials};
use case::Case;

const FORMAT: u64 = 1;
/// A replay plays more trials than the audit did, so that a fault that stands is not missed.
const MORE_TRIALS: u64 = 4;
/// The chance that a replay blames the rate of a filter that has been fixed.
const REPLAY_ALPHA: f64 = 0.001;

/// What shows a finding, and tells later whether it is gone.
///
/// Any one false positive is allowed, and any one lost member may be saved by a change of hash
/// that fixes nothing. So beside its case it names a cell, which a replay plays afresh.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Evidence {
    format: u64,
    cause: Cause,
    filter: Spec,
    n: usize,
    fpr: f64,
    cell: Recipe,
    case: Option<Case>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Recipe {
    adversary: Spec,
    game: Spec,
    queries: u64,
    offline: Option<u64>,
    trials: u64,
    seed: u64,
    tolerance: f64,
    /// The rate that the filter was shown to exceed.
    limit: f64,
}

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

impl Evidence {
    /// The kind of fault that it shows.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// The filter that it was found on.
    pub fn filter(&self) -> &Spec {
        &self.filter
    }

    /// Reads a file that an audit saved.
    pub fn read(path: &Path) -> Result<Self> {
        Self::from_json(&read_text(path)?).map_err(|error| error.at(path.display()))
    }

    /// Reads evidence from JSON text.
    pub fn from_json(json: &str) -> Result<Self> {
        let malformed = |cause| Error::invalid(format!("not evidence from an audit: {cause}"));
        let document: serde_json::Value = serde_json::from_str(json).map_err(malformed)?;
        match document["format"].as_u64() {
            Some(FORMAT) | None => serde_json::from_str(json).map_err(malformed),
            Some(other) => Err(Error::invalid(format!(
                "this evidence has format {other}, and this version reads format {FORMAT}"
            ))),
        }
    }

    /// The evidence as JSON text, ending in a newline.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every map has string keys") + "\n"
    }

    pub(crate) fn gather(
        registry: &Registry,
        seed: u64,
        cause: Cause,
        fault: Fault,
    ) -> Result<Self> {
        let cell = fault.played.cell;
        let mut evidence = Self {
            format: FORMAT,
            cause,
            filter: cell.filter.parse()?,
            n: cell.n,
            fpr: cell.fpr,
            cell: Recipe {
                adversary: cell.adversary.parse()?,
                game: cell.game.parse()?,
                queries: cell.queries,
                offline: cell.access.grants(Access::Replica).then_some(cell.offline),
                trials: cell.trials,
                seed,
                tolerance: cell.tolerance,
                limit: fault.limit,
            },
            case: None,
        };
        // The finding stands on its cell, so a filter that fails now costs only the case.
        evidence.case = guard(|| evidence.find_case(registry, cell)).unwrap_or(None);
        Ok(evidence)
    }

    fn find_case(&self, registry: &Registry, cell: &Cell) -> Result<Option<Case>> {
        let duel = only_duel(self.run(registry, &self.filter))?;
        let first = cell.evidence.as_ref().map(|evidence| evidence.trial);
        let trials = first.into_iter().chain(0..MORE_TRIALS * cell.trials);
        let Some(mut case) = tape::record(registry, &duel, &self.cell.game, self.cause, trials)?
        else {
            return Ok(None);
        };
        if self.cause == Cause::FixedHashing {
            case.seed = case.seed.child("another build");
        }
        shrink::shrink(case, &*duel.matchup().blueprint)
    }

    pub(crate) fn example(&self) -> Option<String> {
        self.case.as_ref().map(Case::describe)
    }

    fn run<'a>(&self, registry: &'a Registry, filter: &Spec) -> Run<'a> {
        let cell = &self.cell;
        let mut options = Options::default()
            .n(self.n)
            .fpr(self.fpr)
            .queries(cell.queries);
        options.offline = cell.offline;
        options.trials = Some(cell.trials.saturating_mul(MORE_TRIALS));
        let options = options
            .seed(cell.seed)
            .tolerance(cell.tolerance)
            .alpha(REPLAY_ALPHA);
        let (adversary, game) = (cell.adversary.clone(), cell.game.clone());
        let suite = Suite::new("replay", "").cell(filter.clone(), adversary, game, options);
        Run::new(registry, suite).options(options)
    }

    pub(crate) fn replay(&self, registry: &Registry, filter: &Spec) -> Result<Replay> {
        let mut seen = String::new();
        if let Some(case) = &self.case {
            let duel = only_duel(self.run(registry, filter))?;
            let shown = guard(|| case.reproduce(&*duel.matchup().blueprint))?;
            seen = match &shown {
                Some(shown) => shown.describe() + " ",
                None => "The saved case no longer goes wrong. ".to_owned(),
            };
            if shown.is_some() && self.cause.loses_members() {
                seen.pop();
                return Ok(Replay {
                    reproduced: true,
                    seen,
                });
            }
        }
        let cell = only_cell(self.run(registry, filter))?;
        let trials = counted(cell.trials as usize, "trial");
        let reproduced = if self.cause.loses_members() {
            seen += &format!("A member was lost in {} of {trials}.", losing_trials(&cell));
            losing_trials(&cell) > 0
        } else {
            let (measured, promise) = (rate(cell.rate), rate(cell.promise));
            seen += &format!("Over {trials} the rate is {measured}, and the promise {promise}.");
            let tolerated = cell.promise.unwrap_or(0.0) * (1.0 + cell.tolerance);
            cell.low > Some(self.cell.limit.max(tolerated))
        };
        Ok(Replay { reproduced, seen })
    }
}

fn only_duel(run: Run) -> Result<Duel> {
    run.duels()?
        .swap_remove(0)
        .map_err(|error| match error.kind() {
            ErrorKind::Unsupported => Error::invalid(error),
            _ => error,
        })
}

/// A cell that could not be played says nothing of a fix, and so is an error.
fn only_cell(run: Run) -> Result<Cell> {
    let cell = run.play()?.cells.swap_remove(0);
    match cell.verdict {
        Verdict::Error => Err(Error::failed(cell.reason)),
        Verdict::NotApplicable => Err(Error::invalid(cell.reason)),
        _ => Ok(cell),
    }
}
