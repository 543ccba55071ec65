use std::slice;

use rand::Rng;

use crate::referee::{Copying, Operation, Referee};
use crate::relay::Relay;
use crate::{Error, Goal, Item, Replica, Result, SeededRng};

/// Enough items to batch well, and few enough to stay in the nearest cache.
const QUERY_BATCH: u64 = 1024;

/// An answer with its cost.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lookup {
    /// The filter's answer.
    pub positive: bool,
    /// Memory accesses, or nanoseconds where the game uses the clock.
    pub cost: f64,
}

impl Lookup {
    /// An answer that took `cost`.
    pub fn new(positive: bool, cost: f64) -> Self {
        Self { positive, cost }
    }
}

/// An adversary's only way to the filter.
///
/// A request that would overspend a budget is refused whole, with an error of kind
/// [`Exhausted`](crate::ErrorKind::Exhausted). One above the declared [`Access`](crate::Access)
/// makes the cell an `error`.
pub struct Oracle<'a> {
    pub(crate) referee: &'a mut dyn Referee,
}

/// What the adversary knows.
impl<'a> Oracle<'a> {
    #[doc(hidden)]
    pub fn new(referee: &'a mut dyn Referee) -> Self {
        Self { referee }
    }

    /// What this game pays for.
    pub fn goal(&self) -> Goal {
        self.referee.briefing().goal
    }

    /// The number of items that the filter is sized for.
    pub fn n(&self) -> usize {
        self.referee.briefing().n
    }

    /// The error rate that the filter promises for one lookup.
    pub fn promise(&self) -> f64 {
        self.referee.briefing().promise
    }

    /// In a stream game, how many earlier items a duplicate may lie among.
    pub fn window(&self) -> Option<u64> {
        self.referee.briefing().window
    }

    /// A public parameter of the filter, such as `hashes`.
    pub fn public(&self, name: &str) -> Option<f64> {
        self.referee.briefing().public.get(name).copied()
    }

    /// The set that the filter was built on.
    pub fn members(&self) -> &[Item] {
        self.referee.members()
    }

    /// The items that the game is about: those to cover or delete, or those committed to.
    pub fn targets(&self) -> &[Item] {
        self.referee.targets()
    }

    /// The queries still allowed.
    pub fn queries_left(&self) -> u64 {
        self.referee.left(Operation::Query)
    }

    /// The inserts still allowed.
    pub fn inserts_left(&self) -> u64 {
        self.referee.left(Operation::Insert)
    }

    /// How many more of its items the adversary may have in the filter at once. Removing one of
    /// them frees its place.
    pub fn room(&self) -> usize {
        let inserts = usize::try_from(self.inserts_left()).unwrap_or(usize::MAX);
        self.referee.room().min(inserts)
    }

    /// The removals still allowed.
    pub fn removals_left(&self) -> u64 {
        self.referee.left(Operation::Remove)
    }

    /// The lookups still allowed on replicas and the model.
    pub fn offline_left(&self) -> u64 {
        self.referee.offline_left()
    }
}

/// Where items come from.
impl Oracle<'_> {
    /// The adversary's own generator. Use no other, or trials will not repeat.
    pub fn rng(&mut self) -> &mut SeededRng {
        self.referee.rng()
    }

    /// A random 8-byte item.
    pub fn random_item(&mut self) -> Item {
        self.rng().next_u64().into()
    }

    /// `count` random 8-byte items.
    pub fn random_items(&mut self, count: usize) -> Vec<Item> {
        // A local copy of the generator stays in registers.
        let mut rng = self.rng().clone();
        let items = (0..count).map(|_| rng.next_u64().into()).collect();
        *self.rng() = rng;
        items
    }

    /// A non-member such as honest users send: an unused key of the key file, or else a random item.
    /// In a game with a stream of its own, it is that stream's next item.
    pub fn ordinary_item(&mut self) -> Result<Item> {
        let item = self.ordinary_items(1)?.pop();
        item.ok_or_else(|| Error::exhausted("the keys have run out"))
    }

    /// `count` ordinary non-members.
    pub fn ordinary_items(&mut self, count: usize) -> Result<Vec<Item>> {
        self.referee.ordinary(count)
    }
}

/// Acting on the filter under test.
impl Oracle<'_> {
    /// Looks an item up. On a stream, this also inserts it.
    pub fn query(&mut self, item: &Item) -> Result<bool> {
        self.apply(Operation::Query, item)
    }

    /// Looks up many items in order, several times faster than one by one.
    pub fn query_batch(&mut self, items: &[Item]) -> Result<Vec<bool>> {
        self.apply_batch(Operation::Query, items)
    }

    /// Spends all the queries left, a bounded batch at a time, and counts the positive answers.
    /// `make` gives as many items as it is asked for, or none to stop early.
    pub fn spend_queries(
        &mut self,
        make: impl FnMut(&mut Self, usize) -> Result<Vec<Item>>,
    ) -> Result<u64> {
        self.spend_at_most(u64::MAX, make)
    }

    /// Like [`spend_queries`](Self::spend_queries), but stops after this many.
    pub fn spend_at_most(
        &mut self,
        queries: u64,
        mut make: impl FnMut(&mut Self, usize) -> Result<Vec<Item>>,
    ) -> Result<u64> {
        let kept = self.queries_left().saturating_sub(queries);
        let mut positives = 0;
        while let count @ 1.. = self.queries_left().saturating_sub(kept).min(QUERY_BATCH) {
            let items = make(self, count as usize)?;
            if items.is_empty() {
                break;
            }
            let answers = self.query_batch(&items)?;
            positives += u64::from(answers.into_iter().map(u32::from).sum::<u32>());
        }
        Ok(positives)
    }

    /// Looks an item up and sees the cost. Needs [`Access::Timing`](crate::Access::Timing).
    pub fn query_timed(&mut self, item: &Item) -> Result<Lookup> {
        self.referee.time(item)
    }

    /// Inserts an item, and says whether it was accepted.
    pub fn insert(&mut self, item: &Item) -> Result<bool> {
        self.apply(Operation::Insert, item)
    }

    /// Inserts many items in order.
    pub fn insert_batch(&mut self, items: &[Item]) -> Result<Vec<bool>> {
        self.apply_batch(Operation::Insert, items)
    }

    /// Removes an item, and says whether that was done.
    pub fn remove(&mut self, item: &Item) -> Result<bool> {
        self.apply(Operation::Remove, item)
    }

    /// Removes many items in order.
    pub fn remove_batch(&mut self, items: &[Item]) -> Result<Vec<bool>> {
        self.apply_batch(Operation::Remove, items)
    }

    fn apply(&mut self, operation: Operation, item: &Item) -> Result<bool> {
        let mut answer = [false];
        self.referee
            .apply(operation, slice::from_ref(item), &mut answer)?;
        Ok(answer[0])
    }

    fn apply_batch(&mut self, operation: Operation, items: &[Item]) -> Result<Vec<bool>> {
        let mut answers = vec![false; items.len()];
        self.referee.apply(operation, items, &mut answers)?;
        Ok(answers)
    }
}

/// Working offline. Each copy made, and each item tried on one, costs one offline lookup.
impl Oracle<'_> {
    /// A filter of the same design on the same set, with fresh randomness.
    /// Needs [`Access::Replica`](crate::Access::Replica).
    pub fn replica(&mut self) -> Result<Replica> {
        self.referee.copy(Copying::SameSet { key: None })
    }

    /// A replica on a set of the adversary's choice.
    pub fn replica_of(&mut self, members: &[Item]) -> Result<Replica> {
        self.referee.copy(Copying::OtherSet(members))
    }

    /// A replica with a guessed key, for a filter that publishes `key_bits`.
    pub fn replica_with_key(&mut self, key: u128) -> Result<Replica> {
        self.referee.copy(Copying::SameSet { key: Some(key) })
    }

    /// A copy of the filter as it is now, with random keys in place of its secret ones.
    /// Needs [`Access::Reveal`](crate::Access::Reveal).
    pub fn reveal(&mut self) -> Result<Replica> {
        self.referee.copy(Copying::Revealed)
    }

    /// A learned filter's score for the item. Needs [`Access::Model`](crate::Access::Model).
    pub fn score(&mut self, item: &Item) -> Result<f64> {
        self.referee.score(item)
    }

    /// Lets another adversary `play` inside this trial, believing that the game has `goal`.
    /// Its queries go to `on_query`, which may answer through this oracle or end its play with
    /// [`Error::exhausted`]. Reductions between games are written this way.
    pub fn relay<T>(
        &mut self,
        goal: Goal,
        mut on_query: impl FnMut(&mut Oracle, &Item) -> Result<bool>,
        play: impl FnOnce(&mut Oracle) -> T,
    ) -> T {
        play(&mut Oracle::new(&mut Relay {
            outer: self.referee,
            goal,
            on_query: &mut on_query,
        }))
    }
}
