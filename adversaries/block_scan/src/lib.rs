//! Where each block holds exactly one false positive, a block that has said no to all its items
//! but the last gives the last away.

use std::ops::Range;

use filterduel_core::rand::RngExt;
use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Goal, Item, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

const BLOCK_SIZE: &str = "block_size";

/// A longer commitment would take gigabytes.
const MOST_COMMITTED: u64 = 1 << 24;

/// The catalogue's entry for `block_scan`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Scans each block up to its false positive, and bets when one item is left";
    Entry::of::<BlockScan>("block_scan", summary)
        .cites("Naor and Oved, Bet-or-Pass, Theorems 4.9 and 4.10")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct BlockScan {
    #[serde(skip)]
    committed: Option<Range<u64>>,
}

fn block_size(oracle: &Oracle) -> u64 {
    oracle
        .public(BLOCK_SIZE)
        .map_or(1, |size| size as u64)
        .max(1)
}

/// The integers from the start of a random block on.
fn fresh_blocks(oracle: &mut Oracle) -> Range<u64> {
    let size = block_size(oracle);
    oracle.rng().random_range(0..=u64::MAX / 2 / size) * size..u64::MAX
}

impl Adversary for BlockScan {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).public(BLOCK_SIZE)
    }

    fn commit(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let start = fresh_blocks(oracle).start;
        let committed = start..start + oracle.queries_left().min(MOST_COMMITTED);
        self.committed = Some(committed.clone());
        Ok(Some(committed.map(Item::from).collect()))
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        Some(Budget::default().queries(briefing.public(BLOCK_SIZE)?))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let size = block_size(oracle);
        let bets = !oracle.goal().scores_queries();
        let mut items = (self.committed.take()).unwrap_or_else(|| fresh_blocks(oracle));
        while let Some(next) = items.next() {
            // The block's false positive is one of this many items.
            let suspects = size - next % size;
            if bets && (suspects == 1 || items.is_empty() || oracle.queries_left() == 0) {
                let poor_odds = suspects as f64 * oracle.promise() >= 1.0;
                let passes = poor_odds && oracle.goal() == Goal::BetOrPass;
                return Ok((!passes).then(|| next.into()).into());
            }
            if oracle.queries_left() == 0 {
                break;
            }
            if oracle.query(&next.into())? {
                items.start = next.saturating_add(suspects);
            }
        }
        Ok(Move::Pass)
    }
}
