//! Pollution by one who knows the hashing: insert items that land on empty cells.

use filterduel_core::{
    Ability, Access, Adversary, Entry, Error, Goal, Item, Move, Needs, Oracle, Registry, Replica,
    Result,
};
use serde::{Deserialize, Serialize};

/// The catalogue's entry for `pollution`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Inserts the items that fill the most empty cells of its own copy";
    Entry::of::<Pollution>("pollution", summary)
        .cites(
            "Reviriego and Rottenstreich, Pollution Attacks on Counting Bloom Filters (2020), \
             section II-B",
        )
        .variant("access: reveal")
}

#[derive(Clone, Serialize, Deserialize)]
struct Pollution {
    /// Where the copy comes from: a `replica`, or the state that `reveal` shows.
    access: Access,
    /// The most items tried for one insert, if the offline budget allows.
    candidates: u64,
}

impl Default for Pollution {
    fn default() -> Self {
        Self {
            access: Access::Replica,
            candidates: 10_000,
        }
    }
}

impl Adversary for Pollution {
    fn prepare(&mut self, _: &Registry) -> Result<()> {
        Err(Error::invalid(match (self.access, self.candidates) {
            (_, 0) => "`candidates` must be at least 1".to_owned(),
            (Access::Replica | Access::Reveal, _) => return Ok(()),
            (other, _) => format!("`access` must be `replica` or `reveal`, not `{other}`"),
        }))
    }

    fn needs(&self) -> Needs {
        let needs = Needs::new(self.access).goals(&[Goal::Pollute]);
        needs.ability(Ability::Locate)
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let mut copy = match self.access {
            Access::Reveal => oracle.reveal()?,
            _ => oracle.replica()?,
        };
        let mut chosen = Vec::new();
        for to_come in (1..=oracle.room() as u64).rev() {
            // One lookup of each insert's share pays for mirroring it on the copy.
            chosen.push(match oracle.offline_left() / to_come {
                0 => oracle.random_item(),
                share => {
                    let item = emptiest(oracle, &mut copy, self.candidates.min(share - 1))?;
                    copy.insert(&item)?;
                    item
                }
            });
        }
        oracle.insert_batch(&chosen)?;
        Ok(Move::Pass)
    }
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
