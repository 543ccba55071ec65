//! The kinds of script.

use filterduel_core::Ability;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Mix {
    /// A random sequence of all that the filter can do.
    #[default]
    All,
    /// Each operation once, on a few items, which is cheap at any capacity.
    Once,
    // Inserts and one other operation, so that no fault hides another.
    Remove,
    Reload,
    Union,
    Intersect,
    Copy,
    Clear,
    /// Inserts, beside filters that are built separately.
    Apart,
    /// A build that lists items twice, or else such inserts.
    Duplicates,
    /// Each operation on a filter that holds nothing.
    Empty,
    /// Each operation on a filter that was given far more than its capacity.
    Overfull,
    /// The empty item, extreme integers, a very long item and the like.
    EdgeItems,
    /// Lookups and inserts in a filter that grows, and starts from a capacity of 0.
    ZeroCapacity,
}

impl Mix {
    /// How many times its capacity a large filter is given.
    pub(super) fn fill(self) -> usize {
        if self == Self::Overfull { 6 } else { 1 }
    }

    /// The operation that it is about.
    pub(super) fn ability(self) -> Option<Ability> {
        Some(match self {
            Self::Overfull => Ability::Insert,
            Self::ZeroCapacity => Ability::Grow,
            Self::Remove => Ability::Remove,
            Self::Reload => Ability::Save,
            Self::Union => Ability::Union,
            Self::Intersect => Ability::Intersect,
            Self::Copy => Ability::Copy,
            Self::Clear => Ability::Clear,
            _ => return None,
        })
    }
}
