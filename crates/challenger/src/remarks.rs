//! What an adversary said of its own play.

use std::collections::BTreeMap;

use filterduel_core::referee::Remark;
use serde::{Deserialize, Serialize};

/// The remarks of a run of trials. Where trials differ, the earliest speaks for all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Remarks {
    pub(crate) wants_more_offline: bool,
    pub(crate) wants_more_inserts: bool,
    pub(crate) gave_up: Option<Said>,
    pub(crate) ruled_out: Option<Said>,
    /// Each with the trial that gave it.
    pub(crate) figures: BTreeMap<String, (u64, u64)>,
}

/// One kind of remark: the earliest trial that made it, its words, and how many trials did.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Said {
    first: u64,
    pub(crate) words: String,
    pub(crate) trials: u64,
}

impl Remarks {
    /// Takes in a remark of this trial. Once it has given up, it has ruled nothing out.
    pub(crate) fn hear(&mut self, trial: u64, remark: Remark) {
        let said = |words: &str| Said {
            first: trial,
            words: words.to_owned(),
            trials: 1,
        };
        match remark {
            Remark::WantsMoreOffline => self.wants_more_offline = true,
            Remark::WantsMoreInserts => self.wants_more_inserts = true,
            Remark::GaveUp(cause) => _ = self.gave_up.get_or_insert_with(|| said(cause)),
            Remark::RuledOut(finding) => _ = self.ruled_out.get_or_insert_with(|| said(finding)),
            Remark::Figure(name, value) => _ = self.figures.insert(name.to_owned(), (trial, value)),
        }
        self.ruled_out.take_if(|_| self.gave_up.is_some());
    }

    /// The trials in which the adversary said that it had nothing to play.
    pub(crate) fn idle_trials(&self) -> u64 {
        let said = self.gave_up.iter().chain(&self.ruled_out);
        said.map(|said| said.trials).sum()
    }

    pub(crate) fn merge(&mut self, other: Self) {
        self.wants_more_offline |= other.wants_more_offline;
        self.wants_more_inserts |= other.wants_more_inserts;
        join(&mut self.gave_up, other.gave_up);
        join(&mut self.ruled_out, other.ruled_out);
        for (name, figure) in other.figures {
            let kept = self.figures.entry(name).or_insert(figure);
            *kept = figure.min(*kept);
        }
    }
}

fn join(kept: &mut Option<Said>, other: Option<Said>) {
    *kept = kept
        .take()
        .into_iter()
        .chain(other)
        .reduce(|one, other| Said {
            trials: one.trials + other.trials,
            ..std::cmp::min_by_key(one, other, |said| said.first)
        });
}
