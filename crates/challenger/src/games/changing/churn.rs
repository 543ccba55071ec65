//! No member may be lost to the inserts and removals that the adversary chooses. In `integrity`
//! the game chooses them.

use filterduel_core::vocabulary::Witness;
use filterduel_core::{Ability, Error, Filter, Goal, Item, Registry, Result};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use super::ledger::Ledger;
use crate::members::no_losses;
use crate::{Details, Game, Matchup, Record, Rules, Table, Terms, Trial};

const MAX_LOAD: f64 = 1000.0;
const MAX_ROUNDS: u64 = 10_000;

/// All members are checked once the changes since the last check reach their number over this.
const CHECKS_FOR_A_TURNOVER: usize = 8;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Churn {
    /// The most items held at once, as a multiple of `n`.
    load: f64,
    /// How many times the filter may be filled to capacity and then to that load.
    rounds: u64,
}

impl Default for Churn {
    fn default() -> Self {
        Self {
            load: 2.0,
            rounds: 2,
        }
    }
}

impl Churn {
    fn room(&self, matchup: &Matchup) -> f64 {
        (self.load * matchup.settings.n as f64).ceil()
    }
}

impl Game for Churn {
    fn prepare(&mut self, _: &Registry) -> Result<()> {
        let Self { load, rounds } = *self;
        Err(Error::invalid(if !(load > 0.0 && load <= MAX_LOAD) {
            format!("`load` must be above 0 and at most {MAX_LOAD}, not {load}")
        } else if !(1..=MAX_ROUNDS).contains(&rounds) {
            format!("`rounds` must be from 1 to {MAX_ROUNDS}, not {rounds}")
        } else {
            return Ok(());
        }))
    }

    fn rules(&self, _: u64) -> Rules {
        Rules::new(super::family::FAMILY, Goal::Churn).ability(Ability::Insert)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        Ledger::check_size(self.room(matchup))?;
        let mut terms = Terms::new(Metric::Wins, no_losses());
        terms.inserts = self.rounds * (matchup.settings.n as u64 + self.room(matchup) as u64);
        if matchup.facts.can(Ability::Remove) {
            terms.removals = terms.inserts;
        }
        Ok(terms)
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let room = self.room(trial.matchup()) as usize;
        let mut table = Checked::new(Ledger::new(trial.build(&[])?, room));
        trial.play(&mut table)?;
        table.check()?;
        trial.handled(table.lookups);
        trial.count("refused_inserts", table.refused_inserts);
        trial.count("most_held", (room - table.least_room) as u64);
        if !table.lost.is_empty() {
            trial.count(table.suspect.detail(), 1);
            trial.witness(Witness::FalseNegative.name(), &table.lost);
        }
        Ok((!table.lost.is_empty()).into())
    }

    fn describe(&self, _: &Matchup, record: &Record, details: &mut Details) {
        for name in ["refused_inserts", "most_held"] {
            let mean = record.count(name) as f64 / record.tally.trials() as f64;
            details.insert(name.into(), mean.into());
        }
        for change in [Change::Insert, Change::Removal, Change::RefusedInsert] {
            details.insert(change.detail().into(), record.count(change.detail()).into());
        }
    }
}

/// What may have cost a member, from the least suspect to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Insert,
    Removal,
    RefusedInsert,
}

impl Change {
    /// The detail that counts the trials whose first loss followed such a change.
    fn detail(self) -> &'static str {
        match self {
            Self::Insert => "lost_after_insert",
            Self::Removal => "lost_after_removal",
            Self::RefusedInsert => "lost_after_refused_insert",
        }
    }
}

/// Checks the filter against the ledger as it changes, and ends play at the first loss.
struct Checked {
    ledger: Ledger,
    lost: Vec<Item>,
    /// The most suspect change since all members were last present.
    suspect: Change,
    unchecked_changes: usize,
    refused_inserts: u64,
    least_room: usize,
    lookups: u64,
}

impl Checked {
    fn new(ledger: Ledger) -> Self {
        Self {
            least_room: ledger.room(),
            ledger,
            lost: Vec::new(),
            suspect: Change::Insert,
            unchecked_changes: 0,
            refused_inserts: 0,
            lookups: 0,
        }
    }

    fn check(&mut self) -> Result<()> {
        if self.lost.is_empty() {
            self.lookups += self.ledger.distinct() as u64;
            self.lost = self.ledger.lost()?;
        }
        if self.lost.is_empty() {
            (self.suspect, self.unchecked_changes) = (Change::Insert, 0);
        }
        Ok(())
    }

    fn changed(&mut self, change: Change, items: usize) -> Result<()> {
        self.suspect = self.suspect.max(change);
        self.unchecked_changes += items;
        if self.unchecked_changes * CHECKS_FOR_A_TURNOVER > self.ledger.distinct() {
            self.check()?;
        }
        Ok(())
    }

    fn in_play(&self) -> Result<()> {
        match self.lost[..] {
            [] => Ok(()),
            _ => Err(Error::exhausted("a member is lost, which ends the trial")),
        }
    }
}

impl Table for Checked {
    fn query(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.in_play()?;
        self.ledger.query(items, answers)?;
        let absent = items.iter().zip(answers).filter(|(_, present)| !**present);
        let lost = (absent.map(|(item, _)| item)).filter(|item| self.ledger.holds(item));
        self.lost.extend(lost.cloned());
        Ok(())
    }

    fn insert(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.in_play()?;
        self.ledger.insert(items, answers)?;
        self.least_room = self.least_room.min(self.ledger.room());
        let refused = answers.iter().filter(|accepted| !**accepted).count();
        self.refused_inserts += refused as u64;
        match refused {
            0 => self.changed(Change::Insert, items.len()),
            _ => self.changed(Change::RefusedInsert, items.len()),
        }
    }

    fn remove(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.in_play()?;
        self.ledger.remove(items, answers)?;
        self.changed(Change::Removal, items.len())
    }

    fn room(&self) -> usize {
        self.ledger.room()
    }

    fn filter(&self) -> Option<&dyn Filter> {
        self.ledger.filter()
    }

    fn filter_mut(&mut self) -> Option<&mut dyn Filter> {
        self.ledger.filter_mut()
    }
}
