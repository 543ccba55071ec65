//! What went wrong in a script and when, as values and as saved files spell them.
#![allow(missing_docs)]

use std::fmt;

use serde::{Deserialize, Serialize};

/// A [`Wrong`](super::Wrong) without its particulars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SlipKind {
    Absent,
    Present,
    Lingers,
    Shared,
    Count,
    Refused,
    Throws,
}

/// An operation. An insert or a removal that did not meet a fresh filter is named for what came
/// first, by one of the last five.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Occasion {
    Build,
    Insert,
    Remove,
    Lookup,
    Count,
    Save,
    Load,
    Reload,
    Union,
    Intersect,
    Copy,
    Clear,
    BuildAnother,
    Refusal,
    Overfill,
    Growth,
    GrownRemove,
    Sequence,
}

impl fmt::Display for SlipKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl fmt::Display for Occasion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
