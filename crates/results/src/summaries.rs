use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// What each plug-in of a run says of itself in a line, by name. Reports have no catalogue to ask.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Summaries {
    /// Of the filters.
    pub filters: BTreeMap<String, String>,
    /// Of the adversaries.
    pub adversaries: BTreeMap<String, String>,
    /// Of the games.
    pub games: BTreeMap<String, String>,
}

impl Summaries {
    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn include(&mut self, other: &Self) {
        self.filters.extend(other.filters.clone());
        self.adversaries.extend(other.adversaries.clone());
        self.games.extend(other.games.clone());
    }
}
