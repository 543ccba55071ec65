//! The exact account of what the adversary has in the filter.

use filterduel_core::{Error, Filter, Item, ItemMap, Lookup, Result};

use super::stopwatch::Stopwatch;
use crate::members::{stored, those, those_reading};
use crate::{Set, Table, Trial};

const MAX_HELD: f64 = 2e7;

/// The table of the games on a filter that changes. A request that the rules forbid is answered
/// as refused, and never reaches the filter.
pub(super) struct Ledger {
    pub(super) filter: Box<dyn Filter>,
    pub(super) stopwatch: Stopwatch,
    /// Other people's items, which only they may remove.
    pub(super) members: Set,
    /// Items that the adversary may not insert.
    pub(super) barred: Set,
    /// Whether it may remove items that no one inserted.
    pub(super) removes_ghosts: bool,
    /// How many such removals the filter accepted.
    pub(super) ghosts_removed: u64,
    /// The first insert that the filter refused.
    pub(super) first_refused: Option<Item>,
    /// How many it refused.
    pub(super) refusals: u64,
    /// The adversary's accepted inserts, net of removals, each with its number of copies.
    held: ItemMap<usize>,
    room: usize,
}

impl Ledger {
    /// Refuses a game that would have this many items held at once.
    pub(super) fn check_size(held: f64) -> Result<()> {
        if held <= MAX_HELD {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "the referee cannot keep track of more than {MAX_HELD} items in a filter; lower `n`"
        )))
    }

    /// Lets the adversary hold `room` items at once, and remove only those.
    pub(super) fn new(filter: Box<dyn Filter>, room: usize) -> Self {
        Self {
            filter,
            stopwatch: Stopwatch::default(),
            members: Set::new(Vec::new()),
            barred: Set::new(Vec::new()),
            removes_ghosts: false,
            ghosts_removed: 0,
            first_refused: None,
            refusals: 0,
            held: ItemMap::with_capacity_and_hasher(room, Default::default()),
            room,
        }
    }

    /// The same, in a filter that was built on the members of others.
    pub(super) fn shared(trial: &mut Trial, members: usize, room: usize) -> Result<Self> {
        let offered = trial.draw_set(members)?;
        let mut ledger = Self::new(trial.build(&offered)?, room);
        ledger.members = match ledger.filter.refused() {
            [] => offered,
            _ => Set::new(those(
                &offered,
                &stored(ledger.filter.as_ref(), offered.len()),
                true,
            )),
        };
        Ok(ledger)
    }

    /// The number of distinct items that the adversary holds.
    pub(super) fn distinct(&self) -> usize {
        self.held.len()
    }

    /// Whether the adversary holds the item.
    pub(super) fn holds(&self, item: &Item) -> bool {
        self.held.contains_key(item)
    }

    /// The distinct items that the adversary holds.
    pub(super) fn items(&self) -> Vec<Item> {
        self.held.keys().cloned().collect()
    }

    /// The adversary's items that read absent.
    pub(super) fn lost(&mut self) -> Result<Vec<Item>> {
        self.those_reading(false, &self.items())
    }

    /// The items to which the filter gives this answer.
    pub(super) fn those_reading(&mut self, answer: bool, items: &[Item]) -> Result<Vec<Item>> {
        those_reading(self.filter.as_mut(), answer, items)
    }

    fn credit(&mut self, item: &Item) {
        *self.held.entry(item.clone()).or_default() += 1;
        self.room -= 1;
    }

    /// Strikes out one copy, if the adversary has any.
    fn debit(&mut self, item: &Item) -> bool {
        match self.held.get_mut(item) {
            None => return false,
            Some(1) => drop(self.held.remove(item)),
            Some(copies) => *copies -= 1,
        }
        self.room += 1;
        true
    }

    /// Passes the allowed items to the filter as one batch, and refuses the rest.
    fn forward(
        &mut self,
        items: &[Item],
        allowed: &[bool],
        answers: &mut [bool],
        act: impl FnOnce(&mut dyn Filter, &[Item], &mut [bool]) -> Result<()>,
    ) -> Result<()> {
        if items.is_empty() {
            return Ok(());
        }
        if !allowed.contains(&false) {
            return act(self.filter.as_mut(), items, answers);
        }
        let places = (0..items.len()).filter(|place| allowed[*place]);
        let passed: Vec<Item> = places.clone().map(|place| items[place].clone()).collect();
        let mut accepted = vec![false; passed.len()];
        act(self.filter.as_mut(), &passed, &mut accepted)?;
        answers.fill(false);
        for (place, accepted) in places.zip(accepted) {
            answers[place] = accepted;
        }
        Ok(())
    }
}

impl Table for Ledger {
    fn query(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.filter.contains_batch(items, answers)
    }

    fn time(&mut self, item: &Item) -> Result<Lookup> {
        self.stopwatch.time(self.filter.as_mut(), item)
    }

    fn insert(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        if items.len() > self.room {
            return Err(Error::exhausted("the game has no room for so many items"));
        }
        let allowed: Vec<bool> = items.iter().map(|item| !self.barred.has(item)).collect();
        self.forward(items, &allowed, answers, |filter, items, answers| {
            filter.insert_batch(items, answers)
        })?;
        for ((item, accepted), allowed) in items.iter().zip(answers).zip(allowed) {
            if *accepted {
                self.credit(item);
            } else if allowed {
                self.refusals += 1;
                self.first_refused.get_or_insert_with(|| item.clone());
            }
        }
        Ok(())
    }

    fn remove(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        // Debiting first keeps a batch from removing one copy twice.
        let own: Vec<bool> = items.iter().map(|item| self.debit(item)).collect();
        let is_allowed =
            |(item, own): (_, &bool)| *own || (self.removes_ghosts && !self.members.has(item));
        let allowed: Vec<bool> = items.iter().zip(&own).map(is_allowed).collect();
        self.forward(items, &allowed, answers, |filter, items, answers| {
            filter.remove_batch(items, answers)
        })?;
        for ((item, own), removed) in items.iter().zip(own).zip(answers) {
            match (own, *removed) {
                (true, false) => self.credit(item),
                (false, true) => self.ghosts_removed += 1,
                _ => {}
            }
        }
        Ok(())
    }

    fn room(&self) -> usize {
        self.room
    }

    fn members(&self) -> &[Item] {
        &self.members
    }

    fn targets(&self) -> &[Item] {
        &self.barred
    }

    fn is_member(&self, item: &Item) -> bool {
        self.members.has(item)
    }

    fn filter(&self) -> Option<&dyn Filter> {
        Some(self.filter.as_ref())
    }

    fn filter_mut(&mut self) -> Option<&mut dyn Filter> {
        Some(self.filter.as_mut())
    }
}
