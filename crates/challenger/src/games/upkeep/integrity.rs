use std::slice;

use filterduel_core::{Ability, Error, Goal, Item, Promise, Result};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use super::ledger::Ledger;
use crate::{Details, Game, Matchup, Record, Rules, Terms, Trial};

/// Overfilling goes to this many times the capacity, and beyond any smallest table.
const OVERFILL: usize = 4;
const SMALLEST_TABLE: usize = 128;
const GROWTH: usize = 30;
/// Enough to overflow a counter of 8 bits.
const REPEATS: usize = 300;
/// A filter that grows may double for every few copies, so it gets only enough for 4 bits.
const REPEATS_IF_GROWING: usize = 20;

const LOST: &str = "lost";
const REFUSED: &str = "refused";
const UNPROVOKED: &str = "losses_without_refusal";

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Integrity {
    after: Use,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Use {
    /// A build on the whole set.
    #[default]
    Build,
    /// A build on half of it, and inserts up to the capacity.
    Inserts,
    /// Inserts well past the capacity.
    Overfill,
    /// Many copies of one member, which then come out again.
    Repeats,
    /// The removal of half the members.
    Removals,
    /// The same, once the filter has grown.
    GrownRemovals,
    /// A save and a load.
    Reload,
}

impl Game for Integrity {
    fn rules(&self, _: u64) -> Rules {
        let abilities: &[Ability] = match self.after {
            Use::Build => &[],
            Use::Inserts | Use::Overfill | Use::Repeats => &[Ability::Insert],
            Use::Removals => &[Ability::Remove],
            Use::GrownRemovals => &[Ability::Grow, Ability::Insert, Ability::Remove],
            Use::Reload => &[Ability::Save],
        };
        let rules = Rules::new(super::FAMILY, Goal::Count);
        abilities.iter().copied().fold(rules, Rules::ability)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        let factor = match self.after {
            Use::Overfill if matchup.facts.can(Ability::Grow) => {
                return Err(Error::unsupported("the filter grows, and so is never full"));
            }
            Use::Overfill => OVERFILL,
            Use::GrownRemovals => GROWTH,
            _ => 1,
        };
        super::admit(matchup, factor)?;
        Ok(Terms::new(
            Metric::Wins,
            Promise::new(0.0, "no false negatives"),
        ))
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let set = trial.choose_set()?;
        let grows = trial.matchup().facts.can(Ability::Grow);
        let (first, rest) = set.split_at(match self.after {
            Use::Inserts | Use::Repeats => set.len().div_ceil(2),
            // A filter may grow a little before it is full, and that is a use of its own.
            Use::Removals if grows => set.len().div_ceil(2),
            _ => set.len(),
        });
        let mut ledger = Ledger::build(trial, first)?;
        match self.after {
            Use::Inserts => ledger.insert(rest)?,
            Use::GrownRemovals => ledger.grow(trial, GROWTH)?,
            _ => {}
        }
        // Members lost so far are the verdict of the first two uses, and no fault of the others.
        let early = ledger.lost()?;
        let lost = match self.after {
            Use::Build | Use::Inserts => early,
            Use::Overfill => overfill(trial, &mut ledger)?,
            Use::Repeats => repeat(trial, &mut ledger)?,
            Use::Removals | Use::GrownRemovals => remove_half(&mut ledger)?,
            Use::Reload => {
                ledger.filter = trial.matchup().blueprint.load(&ledger.filter.save()?)?;
                ledger.lost()?
            }
        };
        ledger.settle(trial);
        trial.count(LOST, lost.len() as u64);
        trial.count(REFUSED, ledger.refusals);
        trial.count(
            UNPROVOKED,
            u64::from(!lost.is_empty() && ledger.refusals == 0),
        );
        trial.witness("false_negative", &lost);
        Ok(u64::from(!lost.is_empty()))
    }

    fn describe(&self, _: &Matchup, record: &Record, details: &mut Details) {
        for name in [LOST, REFUSED, UNPROVOKED] {
            details.insert(name.to_owned(), record.count(name).into());
        }
    }
}

/// Inserts ever larger batches, and stops at the first loss.
fn overfill(trial: &mut Trial, ledger: &mut Ledger) -> Result<Vec<Item>> {
    let n = trial.matchup().settings.n;
    let (mut left, mut batch) = ((OVERFILL - 1) * n + SMALLEST_TABLE, n / 8 + 8);
    while left > 0 {
        let items = trial.ordinary_items(batch.min(left))?;
        (left, batch) = (left - items.len(), 2 * batch);
        // A full filter may refuse with an error. If it has died, the lookups will say so.
        if ledger.insert(&items).is_err() {
            ledger.refusals += 1;
            left = 0;
        }
        let lost = ledger.lost()?;
        if !lost.is_empty() {
            return Ok(lost);
        }
    }
    Ok(Vec::new())
}

/// Looks after each copy, since a counter that wraps reads zero for one step only.
fn repeat(trial: &Trial, ledger: &mut Ledger) -> Result<Vec<Item>> {
    let facts = &trial.matchup().facts;
    let Some(member) = ledger.owed.last().cloned() else {
        return Ok(Vec::new());
    };
    let repeats = if facts.can(Ability::Grow) {
        REPEATS_IF_GROWING
    } else {
        REPEATS
    };
    let mut copies = 0;
    for _ in 0..repeats {
        let accepted = ledger.offer(slice::from_ref(&member)).unwrap_or_default();
        copies += accepted.len();
        if accepted.is_empty() || !ledger.filter.contains(&member)? {
            break;
        }
    }
    let lost = ledger.lost()?;
    if !lost.is_empty() || !facts.can(Ability::Remove) {
        return Ok(lost);
    }
    // A filter may keep one copy or many, so only the other members are owed from here on.
    ledger.owed.pop();
    while copies > 0 && ledger.filter.contains(&member)? {
        ledger.filter.remove(&member)?;
        copies -= 1;
    }
    ledger.lost()
}

fn remove_half(ledger: &mut Ledger) -> Result<Vec<Item>> {
    let leaving: Vec<Item> = ledger.owed.iter().step_by(2).cloned().collect();
    ledger.owed = ledger.owed.iter().skip(1).step_by(2).cloned().collect();
    ledger
        .filter
        .remove_batch(&leaving, &mut vec![false; leaving.len()])?;
    ledger.lost()
}
