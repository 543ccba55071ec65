use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// How many trials ended in each outcome. Tallies merge exactly, in any order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally(BTreeMap<u64, u64>);

impl Tally {
    /// Counts `trials` more trials with this outcome.
    pub fn add(&mut self, outcome: u64, trials: u64) {
        if trials > 0 {
            *self.0.entry(outcome).or_default() += trials;
        }
    }

    /// Adds all the trials of another tally.
    pub fn merge(&mut self, other: &Self) {
        for (outcome, trials) in other.iter() {
            self.add(outcome, trials);
        }
    }

    /// Each outcome seen, with its number of trials.
    pub fn iter(&self) -> impl Iterator<Item = (u64, u64)> {
        self.0.iter().map(|(outcome, trials)| (*outcome, *trials))
    }

    /// The number of trials.
    pub fn trials(&self) -> u64 {
        self.0.values().sum()
    }

    /// The number of trials with this outcome.
    pub fn count(&self, outcome: u64) -> u64 {
        self.0.get(&outcome).copied().unwrap_or(0)
    }
}

impl FromIterator<(u64, u64)> for Tally {
    fn from_iter<I: IntoIterator<Item = (u64, u64)>>(counts: I) -> Self {
        let mut tally = Self::default();
        for (outcome, trials) in counts {
            tally.add(outcome, trials);
        }
        tally
    }
}
