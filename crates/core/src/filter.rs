use std::any::Any;
use std::sync::Arc;

use crate::operation::send;
use crate::{
    Call, Error, Facts, Holds, Item, Keys, Kind, Operation, Registry, Result, Seed, Sizing,
};

/// A kind of filter. The fields of the implementing type are its parameters.
pub trait Design: Send + Sync {
    /// Checks the parameters and does the work that trials can share.
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>>;
}

impl Kind for dyn Design {
    const NOUN: &'static str = "filter";
}

impl<T: Design + 'static> Holds<T> for dyn Design {
    fn hold(design: T, _: &Registry) -> Result<Box<Self>> {
        Ok(Box::new(design))
    }
}

/// A sized filter, of which each trial builds a fresh instance.
pub trait Blueprint: Send + Sync {
    /// Builds an instance that holds `build.members`, which may be fewer than `n`. They are
    /// distinct, unless its facts say that it [`takes_duplicates`](Facts::takes_duplicates).
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>>;

    /// By default it answers lookups only, and promises the rate asked for.
    fn facts(&self) -> Facts {
        Facts::default()
    }

    /// Restores what [`Filter::save`] gave. Needs [`Ability::Save`](crate::Ability::Save).
    fn load(&self, _state: &[u8]) -> Result<Box<dyn Filter>> {
        Err(cannot("load"))
    }

    /// Loads bytes that may be damaged or foreign, under a cap on memory where there can be one.
    fn load_untrusted(&self, state: &[u8]) -> Result<Box<dyn Filter>> {
        self.load(state)
    }

    /// The model's score, higher for likelier members. Needs
    /// [`Ability::Model`](crate::Ability::Model).
    fn score(&self, _item: &Item) -> Result<f64> {
        Err(cannot("score items"))
    }

    /// The same design with its model trained anew on a set that an adversary chose, or `None`
    /// where there is no model to train.
    fn trained_on(&self, _members: &[Item], _seed: Seed) -> Result<Option<Box<dyn Blueprint>>> {
        Ok(None)
    }

    /// The keys to play on in place of the user's, such as those that training did not see.
    fn keys(&self) -> Option<Arc<Keys>> {
        None
    }
}

/// The order for one instance of a filter.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Build<'a> {
    /// The items to store.
    pub members: &'a [Item],
    /// The source of all the instance's randomness.
    pub seed: Seed,
    /// Whether this is an adversary's copy, which must share no secret with the filter under test.
    pub replica: bool,
    /// An adversary's guess at the key, to use in place of one from the seed. A filter that takes
    /// guesses publishes `key_bits`.
    pub key: Option<u128>,
    /// Asks a filter that grows to start from a capacity of 0. It may ignore this, or throw.
    pub zero_capacity: bool,
    /// A capacity in place of the one that it was sized for. Only a filter with
    /// [`Ability::AnySize`](crate::Ability::AnySize) is given one.
    pub capacity: Option<usize>,
}

impl<'a> Build<'a> {
    /// An order for the filter under test.
    pub fn new(members: &'a [Item], seed: Seed) -> Self {
        Self {
            members,
            seed,
            replica: false,
            key: None,
            zero_capacity: false,
            capacity: None,
        }
    }
}

/// One built filter. Implement the methods that its [`Facts`] declare.
///
/// Each batch method must act as its single form does on each item in turn. `answers` is as long
/// as `items`.
pub trait Filter {
    /// Whether the item seems to be present. On a stream this does not insert it.
    fn contains(&mut self, item: &Item) -> Result<bool>;

    /// Looks up many items.
    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        each(items, answers, |item| self.contains(item))
    }

    /// The answer, and the memory accesses that it took.
    fn contains_counted(&mut self, _item: &Item) -> Result<(bool, u32)> {
        Err(cannot("count memory accesses"))
    }

    /// Adds an item, and says whether it was accepted.
    fn insert(&mut self, _item: &Item) -> Result<bool> {
        Err(cannot("insert"))
    }

    /// Adds many items.
    fn insert_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        each(items, answers, |item| self.insert(item))
    }

    /// Adds the items from this many threads at once, each with a share of them.
    fn insert_from_threads(
        &mut self,
        _items: &[Item],
        _answers: &mut [bool],
        _threads: usize,
    ) -> Result<()> {
        Err(cannot("insert from several threads"))
    }

    /// Takes out one copy of an item, and says whether it seemed to be there.
    fn remove(&mut self, _item: &Item) -> Result<bool> {
        Err(cannot("remove"))
    }

    /// Takes out many items.
    fn remove_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        each(items, answers, |item| self.remove(item))
    }

    /// Takes a stream's next item: says whether it seems a duplicate, then records it.
    fn step(&mut self, item: &Item) -> Result<bool> {
        let duplicate = self.contains(item)?;
        self.insert(item)?;
        Ok(duplicate)
    }

    /// Takes many items of a stream.
    fn step_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        each(items, answers, |item| self.step(item))
    }

    /// The indices of the members that the build did not store.
    fn refused(&self) -> &[usize] {
        &[]
    }

    /// The memory that it uses, where known.
    fn bits(&self) -> Option<u64> {
        None
    }

    /// The size of a store that only changes use, and no lookup. [`bits`](Self::bits) leaves it out.
    fn remote_bits(&self) -> Option<u64> {
        None
    }

    /// Answers each [`Operation`](crate::Operation) that it declares, with [`Call::answer`].
    fn perform(&mut self, _call: &mut Call) -> Result<()> {
        Ok(())
    }

    /// A copy of the whole state in which each secret key is replaced by one made from `guess`.
    fn reveal(&self, _guess: Seed) -> Result<Box<dyn Filter>> {
        Err(cannot("reveal its state"))
    }

    /// The cells that the item maps to, each as its index and the value that it holds.
    fn locate(&mut self, _item: &Item) -> Result<Vec<(usize, u64)>> {
        Err(cannot("name an item's cells"))
    }

    /// The state as bytes, for [`Blueprint::load`].
    fn save(&mut self) -> Result<Vec<u8>> {
        Err(cannot("save"))
    }

    /// Takes in the members of `other`, which the same blueprint built from the same seed.
    /// [`as_any`](Self::as_any) leads to its concrete type.
    fn union(&mut self, _other: &dyn Filter) -> Result<()> {
        Err(cannot("form a union"))
    }

    /// Keeps the members that `other` has too. It was built as for [`union`](Self::union).
    fn intersect(&mut self, _other: &dyn Filter) -> Result<()> {
        Err(cannot("form an intersection"))
    }

    /// A filter with the same answers, which later changes to either leave alone.
    fn copy(&mut self) -> Result<Box<dyn Filter>> {
        Err(cannot("copy itself"))
    }

    /// Takes out every item.
    fn clear(&mut self) -> Result<()> {
        Err(cannot("be cleared"))
    }

    /// The number of items that it holds, exact or estimated.
    fn count(&mut self) -> Result<f64> {
        Err(cannot("count its items"))
    }

    /// `Some(self)`, in a filter that has unions or intersections.
    fn as_any(&self) -> Option<&dyn Any> {
        None
    }
}

fn each(
    items: &[Item],
    answers: &mut [bool],
    mut single: impl FnMut(&Item) -> Result<bool>,
) -> Result<()> {
    for (item, answer) in items.iter().zip(answers) {
        *answer = single(item)?;
    }
    Ok(())
}

fn cannot(action: &str) -> Error {
    Error::unsupported(format!("the filter cannot {action}"))
}

impl dyn Filter + '_ {
    /// Has the filter perform an operation. This is for games and wrappers, and costs no budget.
    pub fn call<O: Operation>(&mut self, operation: O) -> Result<O::Reply> {
        send(operation, |call| self.perform(call))
    }
}
