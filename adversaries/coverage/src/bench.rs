//! The two places where the adversary can try a set of items out.

use filterduel_core::{Error, Item, ItemSet, Oracle, Result};

const CONFIRMATIONS: usize = 6;

pub(crate) trait Bench {
    /// Which targets are positive in a filter that holds just these items. Where lookups are
    /// short, it answers for the first few only.
    fn ask(&mut self, oracle: &mut Oracle, items: &[Item], targets: &[Item]) -> Result<Vec<bool>>;

    /// Whether items that cover the target here will do so in the filter under test.
    fn carries_over(&mut self, oracle: &mut Oracle, items: &[Item], target: &Item) -> Result<bool>;

    /// Says that the budget ended the search. The referee notices that of offline lookups itself.
    fn ran_out(&self, _oracle: &mut Oracle) {}
}

/// Replicas, which are of use only where all copies hash alike.
pub(crate) struct Offline;

impl Bench for Offline {
    fn ask(&mut self, oracle: &mut Oracle, items: &[Item], targets: &[Item]) -> Result<Vec<bool>> {
        oracle.replica_of(items)?.query_batch(targets)
    }

    fn carries_over(&mut self, oracle: &mut Oracle, items: &[Item], target: &Item) -> Result<bool> {
        // Under a key, an overfilled copy says yes about half of the time.
        for _ in 0..CONFIRMATIONS {
            if !oracle.replica_of(items)?.query(target)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The filter under test, emptied and refilled by removals and inserts.
#[derive(Default)]
pub(crate) struct Live {
    held: ItemSet,
}

impl Live {
    /// Makes the filter hold these items and no others.
    pub(crate) fn hold(&mut self, oracle: &mut Oracle, items: &[Item]) -> Result<()> {
        let wanted: ItemSet = items.iter().cloned().collect();
        let surplus: Vec<Item> = self.held.difference(&wanted).cloned().collect();
        let missing: Vec<Item> = wanted.difference(&self.held).cloned().collect();
        oracle.remove_batch(&surplus)?;
        oracle.insert_batch(&missing)?;
        self.held = wanted;
        Ok(())
    }
}

impl Bench for Live {
    fn ask(&mut self, oracle: &mut Oracle, items: &[Item], targets: &[Item]) -> Result<Vec<bool>> {
        // One refill for this question, and one kept back for the items to leave.
        let changes_left = oracle.removals_left().min(oracle.inserts_left());
        if changes_left < 2 * oracle.n() as u64 || oracle.queries_left() == 0 {
            return Err(Error::exhausted("the budget has run out"));
        }
        self.hold(oracle, items)?;
        // Half of the lookups are kept for narrowing a hit down.
        let affordable = oracle.queries_left().div_ceil(2).min(targets.len() as u64);
        oracle.query_batch(&targets[..affordable as usize])
    }

    fn carries_over(&mut self, _: &mut Oracle, _: &[Item], _: &Item) -> Result<bool> {
        Ok(true)
    }

    fn ran_out(&self, oracle: &mut Oracle) {
        oracle.give_up("its queries, inserts or removals ran out before it had covered a target");
    }
}
