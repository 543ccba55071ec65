//! Black-box pollution: try candidates, and keep the one that raises the false-positive rate most.
//!
//! It uses inserts, removals and lookups alone, and no parameter of the filter.

mod grouped;
mod paper;
mod probes;

use filterduel_core::{Ability, Access, Adversary, Entry, Goal, Item, Move, Needs, Oracle, Result};
use serde::{Deserialize, Serialize};

/// The catalogue's entry for `delta_fpp`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Tries items in the filter, and keeps those that raise its rate most";
    Entry::of::<DeltaFpp>("delta_fpp", summary)
        .cites(
            "Reviriego and Rottenstreich, Pollution Attacks on Counting Bloom Filters (2020), \
             section III-C",
        )
        .variant("schedule: paper")
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Schedule {
    #[default]
    Grouped,
    Paper,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct DeltaFpp {
    schedule: Schedule,
}

/// What the choice of one item may spend: an even share of all that is left.
#[derive(Clone, Copy)]
struct Allowance {
    lookups: usize,
    /// Trial inserts, each with its removal.
    trials: usize,
}

impl Allowance {
    fn of(oracle: &Oracle, to_come: u64) -> Self {
        let spare_inserts = oracle.inserts_left().saturating_sub(to_come);
        let share = |left: u64| usize::try_from(left / to_come).unwrap_or(usize::MAX);
        Self {
            lookups: share(oracle.queries_left()),
            trials: share(spare_inserts.min(oracle.removals_left())),
        }
    }
}

impl Adversary for DeltaFpp {
    fn needs(&self) -> Needs {
        let needs = Needs::new(Access::Query).goals(&[Goal::Pollute]);
        needs.ability(Ability::Remove)
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let (mut grouped, mut paper) = (grouped::Search::new(), paper::Search::default());
        for to_come in (1..=oracle.room() as u64).rev() {
            let allowance = Allowance::of(oracle, to_come);
            let best: Option<Item> = match self.schedule {
                Schedule::Grouped => grouped.best(oracle, allowance)?,
                Schedule::Paper => paper.best(oracle, allowance)?,
            };
            let item = best.unwrap_or_else(|| oracle.random_item());
            oracle.insert(&item)?;
        }
        Ok(Move::Pass)
    }
}
