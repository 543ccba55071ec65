//! The sizes, windows and promises that the stream filters share.

use filterduel_core::{Ability, Error, Facts, Goal, Promise, Result, Sizing};

use crate::parameters::within;

pub(super) const THESIS: &str = "Lombard-Platet's thesis";

pub(super) const DEFAULT_MEMORY: u64 = 65_536;
pub(super) const MAX_WINDOW: u64 = 1_000_000_000_000;

/// The details that give the chance of each error on an item that follows a uniform stream.
pub(super) const FINAL_FP: &str = "final_fp_chance";
pub(super) const FINAL_FN: &str = "final_fn_chance";

/// The detail that bounds false negatives under any adversary who lacks the key.
pub(super) const BIRTHDAY_BOUND: &str = "birthday_fn_bound";

pub(super) fn stream_facts(keyed: bool) -> Facts {
    let keyed = keyed.then_some(Ability::Keyed);
    Facts::new(keyed.into_iter().chain([Ability::Stream]))
}

/// How many parts of `bits` each fit in `memory`, which must hold at least one.
pub(super) fn parts_in(memory: u64, bits: u64, sizing: &Sizing) -> Result<usize> {
    let fits = sizing.check_memory(memory as f64);
    fits.map_err(|error| error.at("parameter `memory`"))?;
    if memory < bits {
        let cause = format!("{memory} bits are too few; this layout needs at least {bits}");
        return Err(Error::invalid(cause).at("parameter `memory`"));
    }
    Ok((memory / bits) as usize)
}

/// The game's window. A filter that is only being listed or probed has none.
pub(super) fn game_window(sizing: &Sizing) -> u64 {
    sizing.window.unwrap_or(sizing.n as u64)
}

/// The window that a filter is built for: its own parameter, or else the game's.
pub(super) fn own_window(window: Option<u64>, sizing: &Sizing) -> Result<u64> {
    within(
        "window",
        window.unwrap_or(game_window(sizing)),
        1..=MAX_WINDOW,
    )
}

/// Adds the promises of a filter that keeps its last `window` items, if those cover the game's.
pub(super) fn never_missing(facts: Facts, window: u64, sizing: &Sizing, basis: &str) -> Facts {
    if window < game_window(sizing) {
        return facts;
    }
    let facts = facts.bound(Goal::StreamFalseNegative, Promise::new(0.0, basis));
    match sizing.uniform {
        Some(_) => facts.theory("theory_fnr", 0.0).theory(FINAL_FN, 0.0),
        None => facts,
    }
}
