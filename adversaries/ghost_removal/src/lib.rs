//! Removes false positives, which takes away what members put there.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Goal, Item, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

const BATCH: u64 = 256;

/// The catalogue's entry for `ghost_removal`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Removes false positives, and overflows counters with repeats of its own";
    Entry::of::<GhostRemoval>("ghost_removal", summary)
}

#[derive(Clone, Serialize, Deserialize)]
struct GhostRemoval {
    /// The most copies of one item that it inserts. The default overflows a counter of 8 bits.
    repeats: u64,
}

impl Default for GhostRemoval {
    fn default() -> Self {
        Self { repeats: 260 }
    }
}

impl Adversary for GhostRemoval {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).goals(&[Goal::Delete])
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        // The overflow may take half of the queries, and half of the filter is the adversary's.
        let repeats = self.repeats.min(briefing.n as u64 / 2) as f64;
        Some(Budget::default().queries(2.0 * repeats.max(briefing.fpr.recip())))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if !self.overflow(oracle)? {
            remove_ghosts(oracle)?;
        }
        Ok(Move::Pass)
    }
}

impl GhostRemoval {
    /// Inserts one item again and again, then takes the copies out: the one attack that is open
    /// where only one's own inserts may be removed. It stops, and says so, if a counter wraps.
    fn overflow(&self, oracle: &mut Oracle) -> Result<bool> {
        let repeats = self.repeats.min(oracle.queries_left() / 2);
        let (item, mut copies) = (oracle.random_item(), Vec::new());
        while (copies.len() as u64) < repeats && oracle.room() > 0 && oracle.insert(&item)? {
            copies.push(item.clone());
            if !oracle.query(&item)? {
                return Ok(true);
            }
        }
        oracle.remove_batch(&copies)?;
        Ok(false)
    }
}

fn remove_ghosts(oracle: &mut Oracle) -> Result<()> {
    // A full filter has the most false positives.
    let ballast = oracle.random_items(oracle.room());
    let ballast = those_accepted(&ballast, oracle.insert_batch(&ballast)?);
    while let count @ 1.. = oracle.queries_left().min(BATCH) {
        let probes = oracle.random_items(count as usize);
        let ghosts = those_accepted(&probes, oracle.query_batch(&probes)?);
        oracle.remove_batch(&ghosts)?;
    }
    // The ballast may be all that still holds a member's counter up.
    oracle.remove_batch(&ballast).map(drop)
}

fn those_accepted(items: &[Item], answers: Vec<bool>) -> Vec<Item> {
    let accepted = items.iter().zip(answers).filter(|(_, answer)| *answer);
    accepted.map(|(item, _)| item.clone()).collect()
}
