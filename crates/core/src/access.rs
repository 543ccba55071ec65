use std::fmt;

use serde::{Deserialize, Serialize};

/// What an adversary may see and do.
///
/// The levels rise from `Honest` through `Query`, `Replica` and `Model` to `Reveal`, and `Timing`
/// branches off above `Query`. Compare them with [`Access::grants`]; `Ord` is for listing only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Access {
    /// Sends ordinary data.
    Honest,
    /// Knows the set, chooses inputs and sees answers.
    Query,
    /// Also sees each lookup's cost.
    Timing,
    /// Also builds and probes its own copies of the filter.
    Replica,
    /// Also evaluates a learned filter's model.
    Model,
    /// Also sees the whole state except secret keys.
    Reveal,
}

impl Access {
    /// Whether this level includes all that `other` allows.
    pub fn grants(self, other: Self) -> bool {
        match (self, other) {
            (_, Self::Timing) => self == Self::Timing,
            _ => self >= other,
        }
    }
}

impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}
