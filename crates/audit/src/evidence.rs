//! Evidence: a cell to play again, and a small case taken from one of its trials.

mod case;
mod cell;
mod locker;
mod shrink;
mod tape;

use std::fmt;
use std::path::Path;

pub(crate) use case::Case;
pub use cell::replay_cell;
use filterduel_challenger::upkeep::Wrong;
use filterduel_challenger::{Matchup, PlayableCell, guard};
use filterduel_core::{Ability, Access, Error, ErrorKind, Item, Registry, Result, Spec};
use filterduel_engine::{Options, Run, Suite, read_text};
use filterduel_report::{counted, rate};
use filterduel_results::{Cell, Verdict};
pub(crate) use locker::Locker;
use serde::{Deserialize, Serialize};
pub(crate) use tape::record;

use crate::Cause;
use crate::diagnosis::{Fault, Symptom, losing_trials, slips};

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
    /// The rate that the filter was shown to exceed, or 0 where one wrong answer is proof.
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

    fn gather(registry: &Registry, seed: u64, cause: Cause, fault: Fault) -> Result<Self> {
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
                trials: fault.played.trials,
                seed,
                tolerance: cell.tolerance,
                limit: match fault.symptom {
                    Symptom::Excess(limit) | Symptom::Refusals(limit) => limit,
                    _ => 0.0,
                },
            },
            case: None,
        };
        // The finding stands on its cell, so a filter that fails now costs only the case.
        evidence.case = guard(|| evidence.find_case(registry, fault)).unwrap_or(None);
        Ok(evidence)
    }

    fn find_case(&self, registry: &Registry, fault: Fault) -> Result<Option<Case>> {
        let Fault {
            played, symptom, ..
        } = fault;
        if self.n > shrink::LARGEST_TRIED && matches!(symptom, Symptom::Excess(_)) {
            return Ok(None);
        }
        let playable = only_playable(self.run(registry, &self.filter))?;
        let first = played.cell.evidence.as_ref().map(|evidence| evidence.trial);
        let trials = first.into_iter().chain(0..MORE_TRIALS * played.trials);
        let case = match played.throw {
            Some(throw) => Some(throw.case.clone()),
            None => record(registry, &playable, &self.cell.game, symptom, trials)?,
        };
        let Some(mut case) = case.filter(|case| case.size() <= shrink::LARGEST_TRIED) else {
            return Ok(None);
        };
        if self.cause == Cause::FixedHashing {
            case.seed = case.seed.child("another build");
        }
        shrink::shrink(case, playable.matchup())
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
        // A limit marks a fault that chance can mimic, which no one case proves.
        let is_exact = self.cell.limit == 0.0;
        let mut seen = String::new();
        if let Some(case) = &self.case {
            let playable = only_playable(self.run(registry, filter))?;
            let shown = guard(|| self.retry(case, playable.matchup()))?;
            seen = match &shown {
                Some(shown) => shown.describe(),
                None => "The saved case no longer goes wrong.".to_owned(),
            };
            if shown.is_some() && is_exact {
                let reproduced = true;
                return Ok(Replay { reproduced, seen });
            }
            seen.push(' ');
        }
        let cell = self.run(registry, filter).play()?.cells.swap_remove(0);
        if cell.details.contains_key("thrown") && self.cause.may_throw() {
            seen += &format!("It still throws: {}", cell.reason);
            let reproduced = true;
            return Ok(Replay { reproduced, seen });
        }
        let cell = played(cell)?;
        let trials = counted(cell.trials as usize, "trial");
        let reproduced = if is_exact {
            let (what, times) = self.recurrences(&cell);
            seen += &format!("{what} in {times} of {trials}.");
            times > 0
        } else {
            let what = match self.cause {
                Cause::InsertRefused => "share of builds that fall short",
                _ => "rate",
            };
            let (measured, promise) = (rate(cell.rate), rate(cell.promise));
            seen += &format!("Over {trials} the {what} is {measured}, and the promise {promise}.");
            let tolerated = cell.promise.unwrap_or(0.0) * (1.0 + cell.tolerance);
            cell.low > Some(self.cell.limit.max(tolerated))
        };
        Ok(Replay { reproduced, seen })
    }

    /// The case as it goes wrong now. An insert that stops throwing and is refused is not mended.
    fn retry(&self, case: &Case, matchup: &Matchup) -> Result<Option<Case>> {
        let with = |wrong| Case {
            wrong,
            ..case.clone()
        };
        let mut slip = case.reproduce(matchup)?;
        if slip.is_none()
            && self.cause == Cause::InsertRefused
            && !matchup.facts.can(Ability::Refuse)
        {
            slip = with(Wrong::Refused(Item::new(""))).run(matchup)?;
        }
        Ok(slip.map(|slip| with(slip.wrong)))
    }

    /// What the cause looks like, and in how many of the cell's trials that was seen.
    fn recurrences(&self, cell: &Cell) -> (&'static str, u64) {
        let of_kind = |kind| {
            slips(cell)
                .filter(|s| s.kind == kind)
                .map(|s| s.trials)
                .sum::<u64>()
        };
        match self.cause {
            Cause::WrongCount => ("The count was wrong", of_kind("count")),
            Cause::SharedState => ("Another filter changed", of_kind("shared")),
            Cause::ItemsLinger => ("Items stayed", of_kind("lingers")),
            Cause::LookupThrows | Cause::OperationThrows | Cause::InsertRefused => ("It threw", 0),
            Cause::DuplicatesBreakBuild | Cause::EdgeItemFails => (
                "An item was lost or refused",
                losing_trials(cell).max(of_kind("refused")),
            ),
            _ => ("A member was lost", losing_trials(cell)),
        }
    }
}

fn only_playable(run: Run) -> Result<PlayableCell> {
    run.playables()?
        .swap_remove(0)
        .map_err(|error| match error.kind() {
            ErrorKind::Unsupported => Error::invalid(error),
            _ => error,
        })
}

/// A cell that could not be played says nothing of a fix, and so is an error.
fn played(cell: Cell) -> Result<Cell> {
    match cell.verdict {
        Verdict::Error => Err(Error::failed(cell.reason)),
        Verdict::NotApplicable => Err(Error::invalid(cell.reason)),
        _ => Ok(cell),
    }
}
