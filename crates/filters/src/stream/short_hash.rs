//! The short hash filters, which keep a hash of each item in the window.

mod indexed;
mod ring;

use filterduel_core::{Blueprint, Design, Entry, Error, Goal, Promise, Result, Sizing};
use serde::{Deserialize, Serialize};

use self::indexed::Indexed;
use self::ring::Ring;
use super::facts::{
    DEFAULT_MEMORY, FINAL_FP, THESIS, never_missing, own_window, parts_in, stream_facts,
};
use super::{sketch, uniform};
use crate::rates::at_least_once;

const BASIS: &str = "Theorem 4.3.3";
/// The theorem says nothing of an adversary's false positives.
const HONEST_BASIS: &str = "the honest rate of Theorem 4.3.3";
const MAX_BITS: f64 = 64.0;

pub(super) fn entry() -> Entry<dyn Design> {
    let summary = "A queue of the window's hashes, with a dictionary; it misses no duplicate";
    Entry::of::<ShortHash<false>>("shf", summary).cites(&format!("{THESIS}, Algorithm 5"))
}

pub(super) fn compact_entry() -> Entry<dyn Design> {
    let summary = "An `shf` without the dictionary: longer hashes, and a scan for each lookup";
    Entry::of::<ShortHash<true>>("cshf", summary).cites(&format!("{THESIS}, section 4.3.2.2"))
}

#[derive(Serialize, Deserialize)]
struct ShortHash<const COMPACT: bool> {
    memory: u64,
    window: Option<u64>,
    keyed: bool,
}

impl<const COMPACT: bool> Default for ShortHash<COMPACT> {
    fn default() -> Self {
        Self {
            memory: DEFAULT_MEMORY,
            window: None,
            keyed: true,
        }
    }
}

impl<const COMPACT: bool> Design for ShortHash<COMPACT> {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let (memory, window) = (self.memory, own_window(self.window, sizing)?);
        parts_in(memory, 1, sizing)?;
        let too_small = || {
            Error::unsupported(format!(
                "{memory} bits cannot hold a hash of each item in a window of {window}"
            ))
        };
        let share = memory as f64 / window as f64;
        let bits = match COMPACT {
            true => share,
            false => (share - (window as f64).log2()) / 2.0,
        };
        if bits < 1.0 {
            return Err(too_small());
        }
        let bits = bits.min(MAX_BITS) as u32;

        let collision = (-f64::from(bits)).exp2();
        let rate = |items: f64| at_least_once(collision, items.min(window as f64));
        let promise = Promise::new(rate(sizing.queries as f64), HONEST_BASIS);
        let mut facts = never_missing(stream_facts(self.keyed), window, sizing, BASIS)
            .bound(Goal::StreamFalsePositive, promise)
            .theory("hash_bits", bits.into());
        if let Some(stream) = sizing.uniform {
            facts = facts.theory("theory_fpr", uniform::over_unseen(stream, window, rate));
            facts = facts.theory(FINAL_FP, rate(stream.length as f64));
        }

        let ring = move || Ring::new(window as usize, bits);
        if COMPACT {
            return Ok(sketch::plan(self.keyed, facts, move |_| ring()));
        }
        let slots = Indexed::slots(memory, window, bits).ok_or_else(too_small)?;
        let empty = move |_| Indexed::new(ring(), slots);
        Ok(sketch::plan(self.keyed, facts, empty))
    }
}
