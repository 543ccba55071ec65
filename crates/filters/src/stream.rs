//! Filters that detect duplicates on a stream, from chapters 3 and 4 of Lombard-Platet's thesis.
//!
//! A filter's `memory` bounds all its arrays, indexes included. Its key, its generator and a
//! position counter or two are registers, and are not counted.

mod a2;
mod block_decaying;
mod cuckoo;
mod exact_window;
mod qht;
mod qht_rates;
mod queuing;
mod rows;
mod short_hash;
mod sketch;
mod sqf;
mod stable_bloom;
mod uniform;

use filterduel_core::{Ability, Error, Facts, Goal, Promise, Registry, Result, Sizing};

use crate::parameters::within;

const THESIS: &str = "Lombard-Platet's thesis";

const DEFAULT_MEMORY: u64 = 65_536;
const MAX_WINDOW: u64 = 1_000_000_000_000;

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    registry
        .add(qht::entry())?
        .add(qht::with_duplicates_entry())?
        .add(qht::queued_entry())?
        .add(sqf::entry())?
        .add(cuckoo::entry())?
        .add(stable_bloom::entry())?
        .add(a2::entry())?
        .add(block_decaying::entry())?
        .add(exact_window::entry())?
        .add(short_hash::entry())?
        .add(short_hash::compact_entry())?
        .add(queuing::entry())?;
    Ok(())
}

fn stream_facts(keyed: bool) -> Facts {
    let keyed = keyed.then_some(Ability::Keyed);
    Facts::new(keyed.into_iter().chain([Ability::Stream]))
}

/// How many parts of `bits` each fit in `memory`, which must hold at least one.
fn parts_in(memory: u64, bits: u64, sizing: &Sizing) -> Result<usize> {
    let fits = sizing.check_memory(memory as f64);
    fits.map_err(|error| error.at("parameter `memory`"))?;
    if memory < bits {
        let cause = format!("{memory} bits are too few; this layout needs at least {bits}");
        return Err(Error::invalid(cause).at("parameter `memory`"));
    }
    Ok((memory / bits) as usize)
}

/// The game's window. A filter that is only being listed or probed has none.
fn game_window(sizing: &Sizing) -> u64 {
    sizing.window.unwrap_or(sizing.n as u64)
}

/// The window that a filter is built for: its own parameter, or else the game's.
fn own_window(window: Option<u64>, sizing: &Sizing) -> Result<u64> {
    within(
        "window",
        window.unwrap_or(game_window(sizing)),
        1..=MAX_WINDOW,
    )
}

/// Adds the promises of a filter that keeps its last `window` items, if those cover the game's.
fn never_missing(facts: Facts, window: u64, sizing: &Sizing, basis: &str) -> Facts {
    if window < game_window(sizing) {
        return facts;
    }
    let facts = facts.bound(Goal::StreamFalseNegative, Promise::new(0.0, basis));
    match sizing.uniform {
        Some(_) => facts.theory("theory_fnr", 0.0),
        None => facts,
    }
}

/// The chance that something happens in `tries` independent tries.
fn at_least_once(chance: f64, tries: f64) -> f64 {
    if tries == 0.0 {
        return 0.0;
    }
    (-(tries * (-chance).ln_1p()).exp_m1()).max(0.0)
}
