//! The first thing that a real attacker does: find one false positive, and keep sending it.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Goal, Item, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

/// A batch of the search expects this many positives, so few queries follow a find in vain.
const POSITIVES_A_BATCH: f64 = 1.0 / 64.0;
const LARGEST_BATCH: u64 = 1024;

/// The catalogue's entry for `repeater`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Asks fresh items until one is positive, then repeats it while it stays so";
    Entry::of::<Repeater>("repeater", summary)
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Repeater;

impl Adversary for Repeater {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).goals(&[Goal::Repeat])
    }

    /// It has nothing to repeat until it has found a false positive.
    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        (briefing.promise > 0.0).then(|| Budget::default().queries(briefing.promise.recip()))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let batch = ((POSITIVES_A_BATCH / oracle.promise()) as u64).clamp(1, LARGEST_BATCH);
        while let count @ 1.. = batch.min(oracle.queries_left()) {
            let items = oracle.random_items(count as usize);
            let answers = oracle.query_batch(&items)?;
            if let Some(found) = answers.iter().position(|positive| *positive) {
                repeat(oracle, &items[found])?;
            }
        }
        Ok(Move::Pass)
    }
}

/// Repeats in growing batches, so that a filter that adapts wastes few of them.
fn repeat(oracle: &mut Oracle, item: &Item) -> Result<()> {
    let mut batch = 1;
    while let count @ 1.. = oracle.queries_left().min(batch) {
        let answers = oracle.query_batch(&vec![item.clone(); count as usize])?;
        if answers.last() == Some(&false) {
            break;
        }
        batch = LARGEST_BATCH.min(2 * batch);
    }
    Ok(())
}
