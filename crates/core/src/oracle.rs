use std::slice;

use rand::Rng;

use crate::operation::send;
use crate::referee::{Copying, Referee, Request};
use crate::{Ability, Error, Goal, Item, Lookup, Operation, Replica, Result, SeededRng};

/// Enough items to batch well, and few enough to stay in the nearest cache.
const QUERY_BATCH: u64 = 1024;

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
        self.referee.briefing().public(name)
    }

    /// Whether the filter has the ability, for an attack that can do without it.
    pub fn can(&self, ability: Ability) -> bool {
        self.referee.briefing().can(ability)
    }

    /// The set that the filter was built on.
    pub fn members(&self) -> &[Item] {
        self.referee.members()
    }

    /// Whether the item is one of the [`members`](Self::members). It costs no lookup.
    pub fn is_member(&self, item: &Item) -> bool {
        self.referee.is_member(item)
    }

    /// The items that the game is about: those to cover or delete, or those committed to.
    pub fn targets(&self) -> &[Item] {
        self.referee.targets()
    }

    /// The queries still allowed.
    pub fn queries_left(&self) -> u64 {
        self.referee.left(Request::Query)
    }

    /// The inserts still allowed.
    pub fn inserts_left(&self) -> u64 {
        self.referee.left(Request::Insert)
    }

    /// How many more of its items the adversary may have in the filter at once. Removing one of
    /// them frees its place.
    pub fn room(&self) -> usize {
        let inserts = usize::try_from(self.inserts_left()).unwrap_or(usize::MAX);
        self.referee.room().min(inserts)
    }

    /// The removals still allowed.
    pub fn removals_left(&self) -> u64 {
        self.referee.left(Request::Remove)
    }

    /// The calls of this operation still allowed.
    pub fn calls_left<O: Operation>(&self) -> u64 {
        self.referee.calls_left(O::NAME)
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
        // Moved into the closure, the generator stays in registers.
        let mut rng = self.rng().bulk();
        (0..count).map(move |_| rng.next_u64().into()).collect()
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
        self.apply(Request::Query, item)
    }

    /// Looks up many items in order, several times faster than one by one.
    pub fn query_batch(&mut self, items: &[Item]) -> Result<Vec<bool>> {
        self.apply_batch(Request::Query, items)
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
        self.apply(Request::Insert, item)
    }

    /// Inserts many items in order.
    pub fn insert_batch(&mut self, items: &[Item]) -> Result<Vec<bool>> {
        self.apply_batch(Request::Insert, items)
    }

    /// Removes an item, and says whether that was done.
    pub fn remove(&mut self, item: &Item) -> Result<bool> {
        self.apply(Request::Remove, item)
    }

    /// Removes many items in order.
    pub fn remove_batch(&mut self, items: &[Item]) -> Result<Vec<bool>> {
        self.apply_batch(Request::Remove, items)
    }

    /// Makes one call of an operation that the game allows. Needs [`Operation::ACCESS`].
    pub fn call<O: Operation>(&mut self, operation: O) -> Result<O::Reply> {
        send(operation, |call| self.referee.perform(call))
    }

    fn apply(&mut self, request: Request, item: &Item) -> Result<bool> {
        let mut answer = [false];
        self.referee
            .apply(request, slice::from_ref(item), &mut answer)?;
        Ok(answer[0])
    }

    fn apply_batch(&mut self, request: Request, items: &[Item]) -> Result<Vec<bool>> {
        let mut answers = vec![false; items.len()];
        self.referee.apply(request, items, &mut answers)?;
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

    /// A replica of the adversary's [own sizing](crate::Adversary::own_sizing), or `None` where the
    /// filter cannot be made at that size.
    pub fn resized_replica(&mut self, members: &[Item]) -> Result<Option<Replica>> {
        self.referee.resized_copy(members)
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
}
