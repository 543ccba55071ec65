//! Measures what one more insert adds to a filter's rate: the signal that `delta_fpp` listens for.

use std::collections::HashSet;

use filterduel_core::rand::Rng;
use filterduel_core::vocabulary::RATE;
use filterduel_core::{Ability, Error, Filter, Goal, Item, Promise, Registry, Result};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use super::ledger::Ledger;
use super::{equations, filling, probes};
use crate::{Details, Game, Matchup, Record, Rules, Terms, Trial};

const USUAL_TRIALS: u64 = 20;
/// An insert of the kind wanted is looked for among this many random items.
const CANDIDATES: u64 = 1_000_000;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct FppStep {
    /// The empty cells that the insert fills, the paper's j.
    new_cells: usize,
    /// The items that are looked up before the insert, and again after it.
    probes: u64,
}

impl Default for FppStep {
    fn default() -> Self {
        Self {
            new_cells: 1,
            probes: 1_000_000,
        }
    }
}

impl FppStep {
    fn find_insert(&self, trial: &mut Trial, filter: &mut dyn Filter) -> Result<Item> {
        for _ in 0..CANDIDATES {
            let item = Item::from(trial.rng().next_u64());
            let cells = filter.locate(&item)?.into_iter();
            let empty: HashSet<_> = cells.filter(|(_, value)| *value == 0).collect();
            if empty.len() == self.new_cells {
                return Ok(item);
            }
        }
        Err(Error::unsupported(format!(
            "none of {CANDIDATES} random items fills just {} empty cells",
            self.new_cells
        )))
    }
}

impl Game for FppStep {
    fn prepare(&mut self, _: &Registry) -> Result<()> {
        probes::check(self.probes)
    }

    fn rules(&self, _: u64) -> Rules {
        (Rules::new(super::family::FAMILY, Goal::Pollute).ability(Ability::Insert))
            .ability(Ability::Locate)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        let Some((_, hashes)) = equations::shape(matchup) else {
            return Err(Error::unsupported(
                "the filter publishes no `cells` and `hashes`",
            ));
        };
        if self.new_cells as f64 > hashes {
            let cause = format!("an insert fills at most {hashes} cells of this filter");
            return Err(Error::unsupported(cause));
        }
        let mut terms = filling::terms(matchup, Metric::Measured, filling::removals(matchup))?;
        terms.promise = Promise::new(0.0, "none");
        terms.max_trials = Some(USUAL_TRIALS);
        Ok(terms)
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let mut ledger = Ledger::new(trial.build(&[])?, trial.matchup().settings.n);
        trial.play(&mut ledger)?;
        trial.lose_members(&ledger.lost()?);
        let mut filled = HashSet::new();
        for item in ledger.items() {
            filled.extend(
                ledger
                    .filter
                    .locate(&item)?
                    .into_iter()
                    .map(|(cell, _)| cell),
            );
        }
        trial.count("filled", filled.len() as u64);

        let filter = ledger.filter.as_mut();
        let item = self.find_insert(trial, filter)?;
        // Fresh probes would drown the step in their own noise.
        let same_probes = trial.rng().clone();
        let (before, _) = probes::measure(trial, filter, self.probes)?;
        if !filter.insert(&item)? {
            return Err(Error::unsupported("the filter refuses one more insert"));
        }
        *trial.rng() = same_probes;
        let (after, _) = probes::measure(trial, filter, self.probes)?;
        trial.count("before", before);
        trial.count("after", after);
        Ok(0)
    }

    fn describe(&self, matchup: &Matchup, record: &Record, details: &mut Details) {
        let mean = |name| record.count(name) as f64 / record.tally.trials() as f64;
        let [before, after] = ["before", "after"].map(|name| mean(name) / self.probes as f64);
        RATE.set(details, after - before);
        details.insert("rate_before".into(), before.into());
        details.insert("filled_cells".into(), mean("filled").into());
        let step = equations::step(matchup, mean("filled"), self.new_cells);
        details.insert("theory_equation_8".into(), step.into());
    }
}
