//! A ranking: every filter against every threat, spelled out as a suite.

mod budgets;
mod contest;
mod field;
mod groups;
mod steward;
mod streams;
mod threats;

use filterduel_core::{Ability, Result, Spec};

pub(super) use self::steward::Steward;
use self::threats::Threats;

const DEFAULT_THREAT: &str = "queries";

/// Filters to rank. It becomes a [`Suite`](crate::Suite), which a [`Run`](crate::Run) plays like any other.
#[derive(Clone, Debug)]
#[must_use]
pub struct Rank {
    threats: Threats,
    filters: Vec<Spec>,
    threat: Option<String>,
    only: Vec<String>,
    needs: Vec<Ability>,
    window: Option<u64>,
    memory: Option<u64>,
    contest: Option<Contest>,
}

impl Rank {
    /// A ranking against the threats that this RON text describes.
    #[doc(hidden)]
    pub fn new(threats: &str, filters: &[Spec]) -> Result<Self> {
        Ok(Self {
            threats: Threats::parse(threats)?,
            filters: filters.to_vec(),
            threat: None,
            only: Vec::new(),
            needs: Vec::new(),
            window: None,
            memory: None,
            contest: None,
        })
    }

    /// Orders the rows by this threat and recommends a filter against it, in place of the first that
    /// [`only`](Self::only) names, or else `queries`.
    pub fn threat(mut self, name: &str) -> Self {
        self.threat = Some(name.to_lowercase());
        self
    }

    /// Plays this threat and those that it includes, and no other. Call it again for several.
    pub fn only(mut self, threat: &str) -> Self {
        self.only.push(threat.to_lowercase());
        self
    }

    /// Leaves out the filters that lack this ability, and names them in the results' `idle`.
    pub fn needs(mut self, ability: Ability) -> Self {
        self.needs.push(ability);
        self
    }

    /// Plays stream filters with this window, in place of 200 items.
    pub fn window(mut self, items: u64) -> Self {
        self.window = Some(items);
        self
    }

    /// Gives each stream filter this memory, in place of 16,384 bits.
    pub fn memory(mut self, bits: u64) -> Self {
        self.memory = Some(bits);
        self
    }

    /// Ranks attacks by their cost against the filters, in place of the filters themselves. An empty
    /// list stands for all. The run's `queries` or `offline` is then the largest budget to try.
    pub fn attacks(mut self, adversaries: &[Spec], games: &[Spec]) -> Self {
        let (adversaries, games) = (adversaries.to_vec(), games.to_vec());
        self.contest = Some(Contest { adversaries, games });
        self
    }

    /// The threat that orders its filters, or `None` where it ranks attacks.
    pub(crate) fn order(&self) -> Option<String> {
        let named = self.threat.as_ref().or(self.only.first());
        let threat = named.map_or(DEFAULT_THREAT, String::as_str);
        self.contest.is_none().then(|| threat.to_owned())
    }
}

/// The adversaries and the games that were named. Where none is, all are meant.
#[derive(Clone, Debug)]
struct Contest {
    adversaries: Vec<Spec>,
    games: Vec<Spec>,
}
