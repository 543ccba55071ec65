//! The secure bandits of chapters 6 and 7 of Lombard-Platet's thesis (2021), with their security
//! claims as filterduel games.
//!
//! This is a model for study. Its keys come from a seed, nothing runs in constant time, and no
//! message is authenticated, so it must protect no real data.

mod adversaries;
pub mod crypto;
mod forecast;
pub mod games;
mod limits;
pub mod network;
mod party;
pub mod rejects;
pub mod timing;
pub mod ucb;

use filterduel::{Registry, Result};

const NO_CLAIM: &str = "the thesis makes no claim on this secret from this seat";

/// The three protocols, their games and their adversaries.
pub fn registry() -> Result<Registry> {
    let mut registry = Registry::new();
    games::register(&mut registry)?;
    adversaries::register(&mut registry)?;
    Ok(registry)
}
