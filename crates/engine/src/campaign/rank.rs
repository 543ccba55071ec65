//! A ranking: every filter against every threat, spelled out as a suite.

mod budgets;
mod contest;
mod groups;
mod streams;
mod threats;

use filterduel_core::{Result, Spec};

use self::threats::Threats;

const DEFAULT_THREAT: &str = "queries";

/// Filters to rank. It becomes a [`Suite`](crate::Suite), which a [`Run`](crate::Run) plays like any other.
#[derive(Clone, Debug)]
#[must_use]
pub struct Rank {
    threats: Threats,
    filters: Vec<Spec>,
    threat: String,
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
            threat: DEFAULT_THREAT.to_owned(),
            window: None,
            memory: None,
            contest: None,
        })
    }

    /// Orders the rows by this threat, in place of `queries`.
    pub fn threat(mut self, name: &str) -> Self {
        self.threat = name.to_lowercase();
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
        self.contest.is_none().then(|| self.threat.clone())
    }
}

/// The adversaries and the games that were named. Where none is, all are meant.
#[derive(Clone, Debug)]
struct Contest {
    adversaries: Vec<Spec>,
    games: Vec<Spec>,
}
