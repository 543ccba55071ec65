//! A filter beside the exact truth about it.

use filterduel_core::rand::{Rng, RngExt};
use filterduel_core::{Filter, Item, ItemMap, ItemSet, Result, SeededRng};
use filterduel_stats::tails;

use super::Wrong;
use crate::members::{stored, those};

const MOST_GHOSTS: usize = 32;
/// The fresh items that ghosts are compared with.
const CONTROLS: usize = 512;
/// The chance that one look at the ghosts blames a sound filter.
const FLUKE: f64 = 1e-10;

pub(super) struct Tracked {
    pub(super) filter: Box<dyn Filter>,
    copies: ItemMap<usize>,
    /// Accepted, never removed, and present when last looked at.
    pub(super) owed: Vec<Item>,
    /// The accepted inserts that may still take up room.
    pub(super) load: usize,
    /// Items that it does not hold, but that a slip would leave in it or leak into it.
    ghosts: Vec<Item>,
}

impl Tracked {
    /// A filter that was just built on the items.
    pub(super) fn built(filter: Box<dyn Filter>, items: &[Item]) -> Self {
        let accepted = stored(filter.as_ref(), items.len());
        let mut built = Self {
            filter,
            copies: ItemMap::default(),
            owed: Vec::new(),
            load: 0,
            ghosts: Vec::new(),
        };
        built.accept(items, &accepted);
        built
    }

    /// Another filter, of which the same is true.
    pub(super) fn twin(&self, filter: Box<dyn Filter>) -> Self {
        Self {
            filter,
            copies: self.copies.clone(),
            owed: self.owed.clone(),
            load: self.load,
            ghosts: self.ghosts.clone(),
        }
    }

    /// Whether the item was put in since the filter was last empty.
    pub(super) fn has_met(&self, item: &Item) -> bool {
        self.copies.contains_key(item)
    }

    fn holds(&self, item: &Item) -> bool {
        self.copies.get(item).is_some_and(|copies| *copies > 0)
    }

    pub(super) fn accept(&mut self, items: &[Item], accepted: &[bool]) {
        for (item, _) in items.iter().zip(accepted).filter(|(_, kept)| **kept) {
            if !self.holds(item) {
                self.owed.push(item.clone());
            }
            *self.copies.entry(item.clone()).or_default() += 1;
            self.load += 1;
        }
    }

    /// Removes only what was put in and is still there, as an honest user would.
    pub(super) fn remove(&mut self, items: &[Item]) -> Result<()> {
        let mut leaving = items.to_vec();
        leaving.retain(|item| {
            let held = self.copies.get_mut(item).filter(|copies| **copies > 0);
            held.map(|copies| *copies -= 1).is_some()
        });
        // A filter may keep one copy or many, so an item is not owed after any removal.
        let gone: ItemSet = leaving.iter().cloned().collect();
        self.owed.retain(|item| !gone.contains(item));
        let mut removed = vec![false; leaving.len()];
        self.filter.remove_batch(&leaving, &mut removed)?;
        self.load = (self.load).saturating_sub(removed.iter().filter(|done| **done).count());
        self.haunt(&leaving);
        Ok(())
    }

    pub(super) fn note_union(&mut self, other: &Self) {
        let load = self.load + other.load;
        self.accept(&other.owed, &vec![true; other.owed.len()]);
        self.load = load;
    }

    /// `strangers` are the members of either filter that the other did not take for its own.
    pub(super) fn note_intersection(&mut self, other: &Self, strangers: &[Item]) {
        let shared: ItemSet = other.owed.iter().cloned().collect();
        self.owed.retain(|item| shared.contains(item));
        self.copies = self.owed.iter().map(|item| (item.clone(), 1)).collect();
        self.load = self.load.min(other.load);
        self.ghosts.clear();
        self.haunt(strangers);
    }

    pub(super) fn note_clearing(&mut self) {
        let members = std::mem::take(&mut self.owed);
        (self.copies, self.load) = Default::default();
        self.haunt(&members);
    }

    /// Makes ghosts of those of the items that it does not hold, if there are any.
    pub(super) fn haunt(&mut self, items: &[Item]) {
        let mut seen = ItemSet::default();
        let strangers = items
            .iter()
            .filter(|item| !self.holds(item) && seen.insert((*item).clone()));
        let ghosts: Vec<_> = strangers.take(MOST_GHOSTS).cloned().collect();
        if !ghosts.is_empty() {
            self.ghosts = ghosts;
        }
    }

    /// Those of the items that get this answer.
    pub(super) fn answered(&mut self, items: &[Item], wanted: bool) -> Result<Vec<Item>> {
        let mut answers = vec![false; items.len()];
        self.filter.contains_batch(items, &mut answers)?;
        Ok(those(items, &answers, wanted))
    }

    /// The members that read absent. They are owed no longer, so that no later step is blamed.
    pub(super) fn lost(&mut self) -> Result<Vec<Item>> {
        let lost = self.answered(&self.owed.clone(), false)?;
        if !lost.is_empty() {
            self.copies
                .extend(lost.iter().map(|item| (item.clone(), 0)));
            let copies = &self.copies;
            self.owed.retain(|item| copies[item] > 0);
        }
        Ok(lost)
    }

    /// A ghost, if most read present and fresh items like them do not. A sound filter cannot tell
    /// the two groups apart, so the test holds whatever its rate is.
    pub(super) fn lingering(&mut self, rng: &mut SeededRng) -> Result<Option<Item>> {
        let mut ghosts = self.ghosts.clone();
        ghosts.retain(|ghost| !self.holds(ghost));
        let mut present = self.answered(&ghosts, true)?;
        if 2 * present.len() <= ghosts.len() {
            return Ok(None);
        }
        let like = |ghost: &Item| random_item(ghost.as_u64().is_none(), rng);
        let controls: Vec<_> = ghosts.iter().cycle().take(CONTROLS).map(like).collect();
        let positives = present.len() + self.answered(&controls, true)?.len();
        let pooled = positives as f64 / (ghosts.len() + CONTROLS) as f64;
        // The binomial tail lies above that of Fisher's exact test.
        let chance = tails::at_least(present.len() as u64, ghosts.len() as u64, pooled);
        Ok(present.pop().filter(|_| chance < FLUKE))
    }

    /// The count, if no estimate could be so far out. Duplicates may count once or each time.
    pub(super) fn miscount(&mut self) -> Result<Option<Wrong>> {
        let slack = |count: usize| 2.0 + 0.2 * count as f64 + 2.0 * (count as f64).sqrt();
        let (seen, least, most) = (self.filter.count()?, self.owed.len(), self.load);
        let honest = least as f64 - slack(least)..=most as f64 + slack(most);
        // Evidence is JSON, which has no infinity and no NaN.
        let seen = if seen.is_finite() { seen } else { f64::MAX };
        Ok((!honest.contains(&seen)).then_some(Wrong::Count { seen, least, most }))
    }
}

/// A random word, or a random integer. Libraries often treat the two differently.
pub(in super::super) fn random_item(text: bool, rng: &mut SeededRng) -> Item {
    match text {
        true => Item::new([(); 14].map(|()| rng.random_range(b'a'..=b'z'))),
        false => rng.next_u64().into(),
    }
}
