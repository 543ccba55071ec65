//! A game for filterduel, with a goal and an operation of its own.
//!
//! One of two people is in the filter, and lookups are not allowed. Can the adversary tell who,
//! from a service that says how large the filter would be with one more item?

mod adversary;
mod filter;
mod game;

use filterduel_core::{Goal, Item, Operation, Registry, Result};

/// Only adversaries that name this goal play the game.
pub const GOAL: Goal = Goal::Custom("my_plugin");

/// Asks for the size that the filter would have with this item in it.
pub struct SizeWith(pub Item);

impl Operation for SizeWith {
    const NAME: &'static str = "size_with";
    type Reply = usize;
}

/// Adds the game, an adversary for it, and a filter that has the operation.
pub fn register(registry: &mut Registry) -> Result<()> {
    registry.add(game::entry())?;
    registry.add(adversary::entry())?;
    registry.add(filter::entry())?;
    Ok(())
}
