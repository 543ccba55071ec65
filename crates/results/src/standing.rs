//! A ranking's entries, as the document stores them.

use filterduel_core::Offer;
use serde::{Deserialize, Serialize};

/// What a group's cells are for in a ranking.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Part {
    /// They carry a threat's column.
    Counts {
        /// The threat.
        threat: String,
        /// The earlier threats whose powers it includes.
        includes: Vec<String>,
        /// The size of the set.
        n: usize,
    },
    /// They look for a break, and can only lower that column.
    Searches {
        /// The threat.
        threat: String,
    },
    /// They check the honest rate on a few builds of a size at which no more can be had. They can
    /// lower that column, or unsettle it.
    FullSize {
        /// The threat.
        threat: String,
    },
    /// They measure stream filters.
    Stream {
        /// The kind of error.
        error: String,
    },
}

impl Part {
    pub(crate) fn threat(&self) -> Option<&str> {
        match self {
            Self::Counts { threat, .. } | Self::Searches { threat } | Self::FullSize { threat } => {
                Some(threat)
            }
            Self::Stream { .. } => None,
        }
    }
}

/// A filter's resilience against one threat.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Standing {
    /// The filter's spec.
    pub filter: String,
    /// The threat's name.
    pub threat: String,
    /// The size of the set in the games that count.
    pub n: usize,
    /// The share of the bits asked for that survive every attack, from 0 to 100.
    pub score: f64,
    /// The lowest score that the counts leave possible. An untried attack makes it 0.
    pub score_high: f64,
    /// Whether the score is proven low, or all that could lower it was played and decided.
    pub settled: bool,
    /// The index of the cell behind the score.
    pub cell: usize,
    /// Where it is not settled, the index of a cell that shows why.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub doubt: Option<usize>,
    /// Whether the threat was not played, since `cell` proves one that it includes below 1.
    #[serde(default)]
    pub implied: bool,
}

/// What a ranked filter takes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cost {
    /// The filter's spec.
    pub filter: String,
    /// Its memory for each member, where it tells.
    pub bits_per_key: Option<f64>,
    /// The same for a store that only changes use, where it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub remote_bits_per_key: Option<f64>,
    /// The time that a non-member's lookup takes, in a batch.
    pub lookup_ns: Option<f64>,
    /// Its rate on random items after twice its capacity in inserts, unless it refuses them.
    #[serde(default)]
    pub rate_at_double: Option<f64>,
    /// How a user gets it, if they can.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offer: Option<Offer>,
}

impl Cost {
    pub(crate) fn whole_bits_per_key(&self) -> Option<f64> {
        Some(self.bits_per_key? + self.remote_bits_per_key.unwrap_or(0.0))
    }
}

/// A stream filter's rates for one kind of error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StreamStanding {
    /// The filter's spec.
    pub filter: String,
    /// `false_positive` or `false_negative`.
    pub error: String,
    /// The rate on ordinary traffic.
    pub honest: Option<f64>,
    /// The highest rate that any adversary reached.
    pub attacked: f64,
    /// The highest rate that the trials leave possible for any of them.
    pub attacked_high: f64,
    /// Whether every attack that fits was played with all that it needs, and often enough.
    pub settled: bool,
    /// The index of the cell behind `attacked`.
    pub cell: usize,
}

/// The filter to take against the threat that orders a ranking.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recommendation {
    /// The filter's spec.
    pub filter: String,
    /// The threat.
    pub threat: String,
    /// The steps of the rule that picked it.
    pub why: String,
    /// How to get it.
    pub install: String,
    /// How to make and keep its secret key, if it has one.
    pub key: Option<String>,
    /// What to watch in production.
    pub watch: String,
    /// A fault that it is known to have at this size.
    pub known_bug: Option<String>,
    /// Where it is filterduel's own, the best of the others by the same rule, if any scores high.
    pub third_party: Option<String>,
}
