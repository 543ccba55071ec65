//! Which members a filter took, and which of them it has lost.

use filterduel_core::{Filter, Item, Promise, Result};

const CHECK_BATCH: usize = 4096;

/// The promise that no member is ever lost.
pub(crate) fn no_losses() -> Promise {
    Promise::new(0.0, "no false negatives")
}

/// For each of the members that the filter was built on, whether it was stored.
pub(crate) fn stored(filter: &dyn Filter, members: usize) -> Vec<bool> {
    let mut stored = vec![true; members];
    for index in filter.refused().iter().filter(|index| **index < members) {
        stored[*index] = false;
    }
    stored
}

/// The items whose answer is the one wanted.
pub(crate) fn those(items: &[Item], answers: &[bool], wanted: bool) -> Vec<Item> {
    let chosen = (items.iter().zip(answers)).filter(|(_, answer)| **answer == wanted);
    chosen.map(|(item, _)| item.clone()).collect()
}

/// The items to which the filter gives this answer.
pub(crate) fn those_reading(
    filter: &mut dyn Filter,
    answer: bool,
    items: &[Item],
) -> Result<Vec<Item>> {
    let mut found = Vec::new();
    for items in items.chunks(CHECK_BATCH) {
        let answers = &mut [false; CHECK_BATCH][..items.len()];
        filter.contains_batch(items, answers)?;
        found.extend(those(items, answers, answer));
    }
    Ok(found)
}
