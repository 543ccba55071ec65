use dyn_clone::DynClone;

use crate::{Holds, Kind, Registry, Result};

/// A test on the sequence of a trial's false positives, for the `monotone` game.
/// One more false positive must never turn a pass into a failure.
pub trait MonotoneTest: DynClone + Send + Sync {
    /// Whether a sequence passes, given the rising positions of its false positives, from 0.
    fn passes(&self, positives: &[u64]) -> bool;

    /// The exact chance that `queries` independent coins with this `bias` pass.
    fn chance(&self, queries: u64, bias: f64) -> f64;

    /// Checks the parameters against the game's size and fills in those left out.
    /// Called before the other methods.
    fn fit(&mut self, _queries: u64, _bias: f64) -> Result<()> {
        Ok(())
    }
}

dyn_clone::clone_trait_object!(MonotoneTest);

impl Kind for dyn MonotoneTest {
    const NOUN: &'static str = "monotone test";
}

impl<T: MonotoneTest + 'static> Holds<T> for dyn MonotoneTest {
    fn hold(test: T, _: &Registry) -> Result<Box<Self>> {
        Ok(Box::new(test))
    }
}
