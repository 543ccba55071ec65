use filterduel_core::{Call, Error, Filter, Item, Lookup, Result};

/// A game's side of the oracle: it carries out requests and keeps the truth about them.
/// The [`Trial`](crate::Trial) has already checked their budget and access.
///
/// An error of kind `Exhausted` refuses a request. Any other ends the cell.
pub trait Table {
    /// Answers lookups, in order.
    fn query(&mut self, _items: &[Item], _answers: &mut [bool]) -> Result<()> {
        Err(Error::unsupported("this game has no lookups"))
    }

    /// Answers an operation that the [`Terms`](crate::Terms) allow. By default the filter does.
    fn perform(&mut self, call: &mut Call) -> Result<()> {
        self.filter_mut()
            .map_or(Ok(()), |filter| filter.perform(call))
    }

    /// Answers a lookup with its cost.
    fn time(&mut self, _item: &Item) -> Result<Lookup> {
        Err(Error::unsupported("this game does not time lookups"))
    }

    /// Carries out inserts, in order.
    fn insert(&mut self, _items: &[Item], _answers: &mut [bool]) -> Result<()> {
        Err(Error::exhausted("no inserts are allowed now"))
    }

    /// Carries out removals, in order.
    fn remove(&mut self, _items: &[Item], _answers: &mut [bool]) -> Result<()> {
        Err(Error::exhausted("no removals are allowed now"))
    }

    /// How many more items it would let in now.
    fn room(&self) -> usize {
        usize::MAX
    }

    /// The next items of the game's own honest traffic, if it has any.
    fn ordinary(&mut self, _count: usize) -> Option<Result<Vec<Item>>> {
        None
    }

    /// The set, which replicas are built on too.
    fn members(&self) -> &[Item] {
        &[]
    }

    /// Whether the item is in the set. A table with many members should know a faster way.
    fn is_member(&self, item: &Item) -> bool {
        self.members().contains(item)
    }

    /// The items that the game is about.
    fn targets(&self) -> &[Item] {
        &[]
    }

    /// The filter to reveal, once it is built.
    fn filter(&self) -> Option<&dyn Filter> {
        None
    }

    /// The same filter, for operations and for a leak of its saved form.
    fn filter_mut(&mut self) -> Option<&mut dyn Filter> {
        None
    }
}

/// The table before the filter is built, where only offline work is possible.
pub(crate) struct Unbuilt<'a>(pub(crate) &'a [Item]);

impl Table for Unbuilt<'_> {
    fn query(&mut self, _: &[Item], _: &mut [bool]) -> Result<()> {
        Err(Error::failed("a query came before the filter was built"))
    }

    fn members(&self) -> &[Item] {
        self.0
    }
}
