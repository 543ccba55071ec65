//! An adversary for filterduel.

use filterduel_core::{Adversary, Entry, Item, Move, Oracle, Result, rand::RngExt};
use serde::{Deserialize, Serialize};

/// Fields of this type become parameters, as in `my_plugin(name: value)`.
#[derive(Clone, Default, Serialize, Deserialize)]
struct MyPlugin {}

impl Adversary for MyPlugin {
    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        while oracle.queries_left() > 0 {
            let item = extended_member(oracle);
            oracle.query(&item)?;
        }
        Ok(Move::Bet(extended_member(oracle)))
    }
}

/// A filter that hashes only the start of an item takes this for a member.
fn extended_member(oracle: &mut Oracle) -> Item {
    let (pick, tail): (u32, [u8; 6]) = oracle.rng().random();
    let member = oracle.members().get(pick as usize % oracle.n());
    Item::new([member.map_or(&[][..], Item::as_bytes), &tail].concat())
}

/// The adversary's line in the catalogue.
pub fn entry() -> Entry<dyn Adversary> {
    Entry::of::<MyPlugin>("my_plugin", "Adds random bytes to the end of members")
}
