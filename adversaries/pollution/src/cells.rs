//! With a copy that names an item's cells: take the items that fill the most empty ones.

use filterduel_core::{Item, Oracle, Replica, Result};

use crate::copies::{DISAGREE, MakeCopy};

/// Where this many further copies all hash otherwise than the first, so does the filter.
const TWINS: u64 = 8;

pub(crate) fn choose(
    oracle: &mut Oracle,
    empty_copy: &MakeCopy,
    candidates: u64,
) -> Result<Option<Vec<Item>>> {
    let mut copy = empty_copy(oracle)?;
    if hashes_alone(oracle, &mut copy, empty_copy)? {
        oracle.rule_out(DISAGREE);
        return Ok(None);
    }
    let mut chosen = Vec::new();
    for to_come in (1..=oracle.room() as u64).rev() {
        // One lookup of each insert's share pays for mirroring it on the copy.
        chosen.push(match oracle.offline_left() / to_come {
            0 => oracle.random_item(),
            share => {
                let item = emptiest(oracle, &mut copy, candidates.min(share - 1))?;
                copy.insert(&item)?;
                item
            }
        });
    }
    Ok(Some(chosen))
}

/// Whether the copy's hashing is shown to be its own, as under a long secret key.
fn hashes_alone(oracle: &mut Oracle, copy: &mut Replica, empty_copy: &MakeCopy) -> Result<bool> {
    if oracle.offline_left() <= 2 * TWINS {
        return Ok(false);
    }
    let item = oracle.random_item();
    let cells = copy.locate(&item)?;
    for _ in 0..TWINS {
        let twin = empty_copy(oracle)?.locate(&item)?;
        if cells.iter().zip(twin).any(|(own, other)| own.0 == other.0) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The random item with the most empty cells. The search ends early at one with no collision.
fn emptiest(oracle: &mut Oracle, copy: &mut Replica, candidates: u64) -> Result<Item> {
    let mut best = (0, oracle.random_item());
    for _ in 0..candidates {
        let item = oracle.random_item();
        let cells = copy.locate(&item)?;
        let is_new =
            |index: &usize| cells[*index].1 == 0 && !cells[..*index].contains(&cells[*index]);
        let filled = (0..cells.len()).filter(is_new).count();
        if filled == cells.len() {
            return Ok(item);
        }
        if filled > best.0 {
            best = (filled, item);
        }
    }
    Ok(best.1)
}
