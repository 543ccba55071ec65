//! What `search --invent` needs of an adversary whose parameters are a program.
//! It is outside the compatibility promise.

use crate::{Briefing, Kind, Result, SeededRng, Spec};

/// Makes and changes the specs of one adversary.
#[doc(hidden)]
pub trait Breeder: Send + Sync {
    /// One that does nothing, and declares what all of them need.
    fn blank(&self) -> Spec;

    /// A random one for this game.
    fn draw(&self, briefing: &Briefing, rng: &mut SeededRng) -> Spec;

    /// One that differs a little from `parent`.
    fn mutate(&self, parent: &Spec, briefing: &Briefing, rng: &mut SeededRng) -> Result<Spec>;

    /// Those that are one step simpler, the simplest first.
    fn simpler(&self, spec: &Spec) -> Result<Vec<Spec>>;

    /// Its steps in plain words.
    fn explain(&self, spec: &Spec, briefing: &Briefing) -> Result<Vec<String>>;
}

impl Kind for dyn Breeder {
    const NOUN: &'static str = "breeder";
}
