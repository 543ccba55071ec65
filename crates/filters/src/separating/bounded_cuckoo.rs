//! The cuckoo filter that passes bet-or-pass against any adversary, however much it computes,
//! provided that its number of queries is known in advance.
//!
//! The paper compares fingerprints bit by bit, from where the last comparison stopped. A query
//! then depends on about four of the ℓ bits, and each bit's function sees about 4t ÷ ℓ of the t
//! queries. That is all the independence it needs, beyond the members. The order of comparison
//! changes no answer, so a lookup here compares whole fingerprints.

use filterduel_core::{
    Ability, Blueprint, Design, Entry, Error, Facts, Filter, Item, Result, Sizing,
};
use serde::{Deserialize, Serialize};

use super::bounded_hash::{BoundedHash, Hashed, Shape, below};
use crate::blueprint;
use crate::cells::Cells;
use crate::nesting::{self, PLACING_BITS, ROOM};
use crate::parameters::within;

/// A query meets two cells, and on average differs from each at the second bit.
const BITS_COMPARED: f64 = 4.0;

/// The rate that each member adds by colliding with a query before it is hashed, with room for
/// long items.
const COLLISION_RATE: f64 = 1.0 / (1u64 << 52) as f64;

pub(super) fn entry() -> Entry<dyn Design> {
    let summary = "Two cuckoo tables with no cipher; its memory grows with the queries allowed";
    Entry::of::<BoundedCuckoo>("bounded_cuckoo", summary)
        .cites("Naor and Oved, Bet-or-Pass, Corollary 5.1")
}

#[derive(Default, Serialize, Deserialize)]
struct BoundedCuckoo {
    /// The queries that it must withstand. By default, those of the game.
    queries: Option<u64>,
}

impl Design for BoundedCuckoo {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let queries = within(
            "queries",
            self.queries.unwrap_or(sizing.queries),
            1..=u64::MAX,
        )?;
        let (n, fpr) = (sizing.n as f64, sizing.fpr);
        if n * COLLISION_RATE > fpr {
            let cause = format!("61-bit hashing cannot keep a rate of {fpr:e} on {n} members");
            return Err(Error::unsupported(cause));
        }
        // Two cells take half the rate, and the other half covers a failure of independence.
        let width = (4.0 / fpr).log2().ceil();
        let independence = n + (BITS_COMPARED * queries as f64 / width).ceil();
        let hash = Shape::new(independence, width as u32);
        let table = (n * ROOM).ceil();
        sizing.check_memory(hash.bits() + 2.0 * table * (width + PLACING_BITS))?;
        let facts = Facts::new([Ability::Keyed, Ability::Steady])
            .public("cells", 2.0 * table)
            .public("hashes", 2.0)
            .public("fingerprint_bits", width)
            .theory("independence", independence);
        Ok(blueprint::of(facts, move |build| {
            nesting::first_fit(build, |seed| {
                let hash = BoundedHash::draw(hash, &mut seed.rng());
                Tables::new(table as usize, width as u32, hash, build.members)
            })
        }))
    }
}

#[inline]
fn nests(item: Hashed, table: usize) -> [usize; 2] {
    let [first, second] = item.nests;
    [below(first, table), table + below(second, table)]
}

/// An empty cell holds zero, which matches as seldom as any other fingerprint.
struct Tables {
    hash: BoundedHash,
    cells: Cells,
}

impl Tables {
    /// Two tables of `table` cells with each member in one of its two, if this hash allows that.
    fn new(table: usize, width: u32, hash: BoundedHash, members: &[Item]) -> Option<Self> {
        let members: Vec<Hashed> = members.iter().map(|item| hash.of(item)).collect();
        let mut cells = Cells::new(2 * table, width);
        let placed = nesting::place(
            &members,
            cells.len(),
            |member| nests(member, table),
            |member, cell| cells.set(cell, member.value),
        );
        placed.then_some(Self { hash, cells })
    }
}

impl Filter for Tables {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        let item = self.hash.of(item);
        let held = nests(item, self.cells.len() / 2).map(|cell| self.cells.get(cell));
        Ok(held.contains(&item.value))
    }

    fn bits(&self) -> Option<u64> {
        Some(self.cells.bits() + self.hash.bits())
    }
}
