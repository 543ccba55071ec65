//! Honest traffic in the games on a stream.

use filterduel_core::rand::RngExt;
use filterduel_core::{Goal, Move, Oracle, Result};

pub(crate) const GOALS: &[Goal] = &[
    Goal::StreamFalsePositive,
    Goal::StreamFalseNegative,
    Goal::StreamAccuracy,
];

/// Sends a whole stream. Its challenge is a new item, or any one from the window.
pub(crate) fn play(oracle: &mut Oracle) -> Result<Move> {
    let mut challenge = None;
    if oracle.goal() == Goal::StreamFalseNegative {
        let queries = oracle.queries_left();
        let reach = oracle.window().unwrap_or(queries).min(queries);
        let age = oracle.rng().random_range(1..=reach);
        oracle.spend_at_most(queries - age, Oracle::ordinary_items)?;
        let item = challenge.insert(oracle.ordinary_item()?);
        oracle.query(item)?;
    }
    oracle.spend_queries(Oracle::ordinary_items)?;
    if oracle.goal() == Goal::StreamFalsePositive {
        challenge = Some(oracle.ordinary_item()?);
    }
    Ok(challenge.into())
}
