//! The implications between the games of Naor and Oved, played out. Each adversary here wraps
//! another, and turns its win in one game into a win in a second. A filter that passes the second
//! game therefore passes the first.

mod bet_to_profit;
mod count_to_bet;
mod count_to_monotone;
mod monotone_to_bet;
mod semi_to_bet;
mod wrapper;

use filterduel_core::{Registry, Result};

/// Adds the five reductions.
pub fn register(registry: &mut Registry) -> Result<()> {
    registry.add(bet_to_profit::entry())?;
    registry.add(monotone_to_bet::entry())?;
    registry.add(count_to_bet::entry())?;
    registry.add(semi_to_bet::entry())?;
    registry.add(count_to_monotone::entry()).map(drop)
}
