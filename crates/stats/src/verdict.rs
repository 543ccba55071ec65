use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Interval;

/// What a cell showed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The rate is above the promise and its tolerance.
    Broken,
    /// Against this adversary, the rate is within the margin.
    Held,
    /// Neither was shown.
    Inconclusive,
    /// The game has no promise to test.
    Measured,
    /// The filter, the adversary and the game do not fit together.
    NotApplicable,
    /// A plug-in failed.
    Error,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Broken => "broken",
            Self::Held => "held",
            Self::Inconclusive => "inconclusive",
            Self::Measured => "measured",
            Self::NotApplicable => "not_applicable",
            Self::Error => "error",
        })
    }
}

/// How much evidence a verdict takes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Standard {
    /// The chance of a wrong interval, over all looks.
    pub alpha: f64,
    /// `broken` takes a rate above the promise times 1 plus this.
    pub tolerance: f64,
    /// `held` takes a rate of at most the promise times this.
    pub margin: f64,
}

impl Default for Standard {
    fn default() -> Self {
        Self {
            alpha: 0.01,
            tolerance: 0.1,
            margin: 1.5,
        }
    }
}

/// A verdict with the figures behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Judgement {
    /// `Broken`, `Held`, `Inconclusive` or `Measured`.
    pub verdict: Verdict,
    /// The rate that the game should not exceed.
    pub promise: f64,
    /// On a ladder of tests, the one that the figures are about, from 0.
    pub rung: usize,
    /// Where `Held` speaks of most builds only, the share that it covers at least.
    pub builds_covered: Option<f64>,
    /// The bound on one lookup's error rate, where the top of the interval does not give it.
    pub ceiling: Option<f64>,
    /// The estimate, or `None` where there were no bets.
    pub rate: Option<f64>,
    /// Bounds on the rate.
    pub interval: Interval,
    /// In bet-or-pass, the mean profit and its upper bound.
    pub profit: Option<(f64, f64)>,
    /// Whether more trials would tell nothing that matters, so that play may stop.
    pub settled: bool,
}
