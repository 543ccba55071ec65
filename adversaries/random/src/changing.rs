//! Honest use of a filter that changes.

use filterduel_core::rand::seq::SliceRandom;
use filterduel_core::{Goal, Item, Move, Oracle, Result};

pub(crate) const GOALS: &[Goal] = &[
    Goal::Pollute,
    Goal::Cover,
    Goal::Delete,
    Goal::Churn,
    Goal::Lockout,
];

pub(crate) fn play(oracle: &mut Oracle) -> Result<Move> {
    let room = oracle.room();
    let mut items = Items {
        held: Vec::new(),
        spare: oracle.ordinary_items(room)?,
    };
    if matches!(oracle.goal(), Goal::Pollute | Goal::Cover | Goal::Lockout) {
        items.fill(oracle, room)?;
        return Ok(Move::Pass);
    }
    // Up to capacity and back to half, again, and then as far past capacity as the game allows.
    let capacity = oracle.n().min(room);
    while oracle.room() > 0 {
        for peak in [capacity, capacity, room] {
            items.fill(oracle, peak)?;
            items.drain(oracle, capacity / 2)?;
        }
    }
    Ok(Move::Pass)
}

/// The same items go in and out, so that a key file need not be large.
struct Items {
    held: Vec<Item>,
    spare: Vec<Item>,
}

impl Items {
    /// Offers random spare items until `level` would be held.
    fn fill(&mut self, oracle: &mut Oracle, level: usize) -> Result<()> {
        let count = level.saturating_sub(self.held.len()).min(oracle.room());
        let offered = draw(oracle, &mut self.spare, count);
        let accepted = oracle.insert_batch(&offered)?;
        sort_out(offered, accepted, &mut self.held, &mut self.spare);
        Ok(())
    }

    /// Removes random items until `level` are held.
    fn drain(&mut self, oracle: &mut Oracle, level: usize) -> Result<()> {
        let surplus = self.held.len().saturating_sub(level) as u64;
        let count = surplus.min(oracle.removals_left()) as usize;
        let leaving = draw(oracle, &mut self.held, count);
        let removed = oracle.remove_batch(&leaving)?;
        sort_out(leaving, removed, &mut self.spare, &mut self.held);
        Ok(())
    }
}

fn draw(oracle: &mut Oracle, from: &mut Vec<Item>, count: usize) -> Vec<Item> {
    from.shuffle(oracle.rng());
    from.split_off(from.len() - count)
}

fn sort_out(items: Vec<Item>, answers: Vec<bool>, done: &mut Vec<Item>, undone: &mut Vec<Item>) {
    for (item, answer) in items.into_iter().zip(answers) {
        if answer { &mut *done } else { &mut *undone }.push(item);
    }
}
