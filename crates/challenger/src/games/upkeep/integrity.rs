//! No member may be lost to one kind of use, which the game itself carries out. In `churn` the
//! adversary chooses the operations.

use std::slice;

use filterduel_core::vocabulary::{LOSSES_WITHOUT_REFUSAL, LOST, REFUSED, Witness};
use filterduel_core::{Ability, Error, Item, Result};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use super::filled::Filled;
use crate::members::no_losses;
use crate::{Details, Game, Matchup, Record, Rules, Terms, Trial};

/// Overfilling goes to this many times the capacity, and beyond any smallest table.
const OVERFILL: usize = 4;
const SMALLEST_TABLE: usize = 128;
const GROWTH: usize = 30;
/// Each of these takes three requests, which is slow through a pipe.
const ASKED_FIRST: usize = 32;
/// Enough to overflow a counter of 8 bits.
const REPEATS: usize = 300;
/// A filter that grows may double for every few copies, so it gets only enough for 4 bits.
const REPEATS_IF_GROWING: usize = 20;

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
    /// Inserts of items that were looked up just before, as in deduplication.
    Lookups,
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

impl Use {
    /// How many times its capacity the filter is given.
    fn fill(self) -> usize {
        match self {
            Self::Overfill => OVERFILL,
            Self::GrownRemovals => GROWTH,
            _ => 1,
        }
    }
}

impl Game for Integrity {
    fn rules(&self, _: u64) -> Rules {
        let abilities: &[Ability] = match self.after {
            Use::Build => &[],
            Use::Inserts | Use::Lookups | Use::Overfill | Use::Repeats => &[Ability::Insert],
            Use::Removals => &[Ability::Remove],
            Use::GrownRemovals => &[Ability::Grow, Ability::Insert, Ability::Remove],
            Use::Reload => &[Ability::Save],
        };
        super::family::rules(abilities, self.after.fill())
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        if self.after == Use::Overfill && matchup.facts.can(Ability::Grow) {
            return Err(Error::unsupported("the filter grows, and so is never full"));
        }
        super::family::admit(matchup, self.after.fill())?;
        Ok(Terms::new(Metric::Wins, no_losses()))
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let set = trial.choose_set()?;
        let grows = trial.matchup().facts.can(Ability::Grow);
        let (first, rest) = set.split_at(match self.after {
            Use::Inserts | Use::Lookups | Use::Repeats => set.len().div_ceil(2),
            // A filter may grow a little before it is full, and that is a use of its own.
            Use::Removals if grows => set.len().div_ceil(2),
            _ => set.len(),
        });
        let mut filled = Filled::build(trial, first)?;
        match self.after {
            Use::Inserts => filled.insert(rest)?,
            Use::GrownRemovals => filled.grow(trial, GROWTH)?,
            _ => {}
        }
        // Members lost so far are the verdict of the first two uses, and no fault of the others.
        let early = filled.lost()?;
        let lost = match self.after {
            Use::Build | Use::Inserts => early,
            Use::Lookups => ask_and_insert(&mut filled, rest)?,
            Use::Overfill => overfill(trial, &mut filled)?,
            Use::Repeats => repeat(trial, &mut filled)?,
            Use::Removals | Use::GrownRemovals => remove_half(&mut filled)?,
            Use::Reload => {
                filled.filter = trial.matchup().blueprint.load(&filled.filter.save()?)?;
                filled.lost()?
            }
        };
        filled.settle(trial);
        trial.count(LOST.0, lost.len() as u64);
        trial.count(REFUSED.0, filled.refusals);
        trial.count(
            LOSSES_WITHOUT_REFUSAL.0,
            u64::from(!lost.is_empty() && filled.refusals == 0),
        );
        trial.witness(Witness::FalseNegative.name(), &lost);
        Ok(u64::from(!lost.is_empty()))
    }

    fn describe(&self, _: &Matchup, record: &Record, details: &mut Details) {
        for sum in [LOST, REFUSED, LOSSES_WITHOUT_REFUSAL] {
            sum.set(details, record.count(sum.0));
        }
    }
}

/// Looks again at once, since a remembered miss may soon be forgotten.
fn ask_and_insert(filled: &mut Filled, items: &[Item]) -> Result<Vec<Item>> {
    for item in items.iter().take(ASKED_FIRST) {
        filled.filter.contains(item)?;
        let accepted = filled.offer(slice::from_ref(item))?;
        if !accepted.is_empty() && !filled.filter.contains(item)? {
            return Ok(accepted);
        }
    }
    Ok(Vec::new())
}

/// Inserts ever larger batches, and stops at the first loss.
fn overfill(trial: &mut Trial, filled: &mut Filled) -> Result<Vec<Item>> {
    let n = trial.matchup().settings.n;
    let (mut left, mut batch) = ((OVERFILL - 1) * n + SMALLEST_TABLE, n / 8 + 8);
    while left > 0 {
        let items = trial.ordinary_items(batch.min(left))?;
        (left, batch) = (left - items.len(), 2 * batch);
        // A full filter may refuse with an error. If it has died, the lookups will say so.
        if filled.insert(&items).is_err() {
            filled.refusals += 1;
            left = 0;
        }
        let lost = filled.lost()?;
        if !lost.is_empty() {
            return Ok(lost);
        }
    }
    Ok(Vec::new())
}

/// Looks after each copy, since a counter that wraps reads zero for one step only.
fn repeat(trial: &Trial, filled: &mut Filled) -> Result<Vec<Item>> {
    let facts = &trial.matchup().facts;
    let Some(member) = filled.owed.last().cloned() else {
        return Ok(Vec::new());
    };
    let repeats = if facts.can(Ability::Grow) {
        REPEATS_IF_GROWING
    } else {
        REPEATS
    };
    let mut copies = 0;
    for _ in 0..repeats {
        let accepted = filled.offer(slice::from_ref(&member)).unwrap_or_default();
        copies += accepted.len();
        if accepted.is_empty() || !filled.filter.contains(&member)? {
            break;
        }
    }
    let lost = filled.lost()?;
    if !lost.is_empty() || !facts.can(Ability::Remove) {
        return Ok(lost);
    }
    // A filter may keep one copy or many, so only the other members are owed from here on.
    filled.owed.pop();
    while copies > 0 && filled.filter.contains(&member)? {
        filled.filter.remove(&member)?;
        copies -= 1;
    }
    filled.lost()
}

fn remove_half(filled: &mut Filled) -> Result<Vec<Item>> {
    let leaving: Vec<Item> = filled.owed.iter().step_by(2).cloned().collect();
    filled.owed = filled.owed.iter().skip(1).step_by(2).cloned().collect();
    filled
        .filter
        .remove_batch(&leaving, &mut vec![false; leaving.len()])?;
    filled.lost()
}
