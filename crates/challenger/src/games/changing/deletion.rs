use filterduel_core::vocabulary::Witness;
use filterduel_core::{Ability, Filter, Goal, Item, ItemSet, Lookup, Promise, Result};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use super::ledger::Ledger;
use crate::{Details, Game, Matchup, Record, Rules, Table, Terms, Trial};

/// The adversary may fill and empty its share of the filter this many times.
const REFILLS: u64 = 4;

/// What the adversary may remove. It may never remove another's member by name.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Removes {
    /// A loss is then a known hazard of filters that take removals.
    #[default]
    Any,
    /// Only what it inserted. A loss is then the filter's bug.
    Own,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Deletion {
    removes: Removes,
}

/// The others' members and the adversary's room, which together stay within the capacity.
fn shares(n: usize) -> (usize, usize) {
    (n.div_ceil(2), n / 2)
}

impl Game for Deletion {
    fn rules(&self, _: u64) -> Rules {
        let rules = Rules::new(super::family::FAMILY, Goal::Delete);
        rules.ability(Ability::Insert).ability(Ability::Remove)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        Ledger::check_size(matchup.settings.n as f64)?;
        let basis = match self.removes {
            Removes::Any => "no false negatives, though removing a non-member is a known hazard",
            Removes::Own => "no false negatives while each user removes only its own inserts",
        };
        let mut terms = Terms::new(Metric::Wins, Promise::new(0.0, basis));
        terms.inserts = REFILLS * shares(matchup.settings.n).1 as u64;
        terms.removals = terms.inserts + matchup.settings.queries;
        Ok(terms)
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let (members, room) = shares(trial.matchup().settings.n);
        let mut ledger = Ledger::shared(trial, members, room)?;
        ledger.removes_ghosts = self.removes == Removes::Any;
        let mut table = Watch {
            ledger,
            lost: ItemSet::default(),
        };
        trial.play(&mut table)?;

        let Watch {
            mut ledger,
            mut lost,
        } = table;
        let members = ledger.members.clone();
        lost.extend(ledger.those_reading(false, &members)?);
        trial.count("members_lost", lost.len() as u64);
        trial.count("ghosts_removed", ledger.ghosts_removed);
        let lost = Vec::from_iter(lost);
        trial.witness(Witness::FalseNegative.name(), &lost);
        Ok((!lost.is_empty()).into())
    }

    fn describe(&self, _: &Matchup, record: &Record, details: &mut Details) {
        for name in ["members_lost", "ghosts_removed"] {
            let mean = record.count(name) as f64 / record.tally.trials() as f64;
            details.insert(name.into(), mean.into());
        }
    }
}

/// Notes each member that reads absent to the adversary, since a loss may not last.
struct Watch {
    ledger: Ledger,
    lost: ItemSet,
}

impl Watch {
    fn note(&mut self, item: &Item, positive: bool) {
        if !positive && self.ledger.members.has(item) {
            self.lost.insert(item.clone());
        }
    }
}

impl Table for Watch {
    fn query(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.ledger.query(items, answers)?;
        for (item, positive) in items.iter().zip(answers) {
            self.note(item, *positive);
        }
        Ok(())
    }

    fn time(&mut self, item: &Item) -> Result<Lookup> {
        (self.ledger.time(item)).inspect(|lookup| self.note(item, lookup.positive))
    }

    fn insert(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.ledger.insert(items, answers)
    }

    fn remove(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.ledger.remove(items, answers)
    }

    fn room(&self) -> usize {
        self.ledger.room()
    }

    fn members(&self) -> &[Item] {
        self.ledger.members()
    }

    fn targets(&self) -> &[Item] {
        self.ledger.members()
    }

    fn is_member(&self, item: &Item) -> bool {
        self.ledger.is_member(item)
    }

    fn filter(&self) -> Option<&dyn Filter> {
        self.ledger.filter()
    }

    fn filter_mut(&mut self) -> Option<&mut dyn Filter> {
        self.ledger.filter_mut()
    }
}
