//! Blueprints made of closures, which keep the sizes that a design's `plan` has worked out.

use filterduel_core::{Blueprint, Build, Facts, Filter, Result};

/// The blueprint of a filter that cannot be saved.
pub(crate) fn of<F: Filter + 'static>(
    facts: Facts,
    build: impl Fn(&Build) -> Result<F> + Send + Sync + 'static,
) -> Box<dyn Blueprint> {
    Box::new(Plan { facts, build })
}

/// The blueprint of a filter whose saved state `load` restores.
pub(crate) fn loadable<F: Filter + 'static>(
    facts: Facts,
    build: impl Fn(&Build) -> Result<F> + Send + Sync + 'static,
    load: impl Fn(&[u8]) -> Result<F> + Send + Sync + 'static,
) -> Box<dyn Blueprint> {
    let plan = Plan { facts, build };
    Box::new(Loadable { plan, load })
}

struct Plan<B> {
    facts: Facts,
    build: B,
}

impl<F: Filter + 'static, B: Fn(&Build) -> Result<F> + Send + Sync> Blueprint for Plan<B> {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        Ok(Box::new((self.build)(build)?))
    }

    fn facts(&self) -> Facts {
        self.facts.clone()
    }
}

struct Loadable<P, L> {
    plan: P,
    load: L,
}

impl<P: Blueprint, F: Filter + 'static, L> Blueprint for Loadable<P, L>
where
    L: Fn(&[u8]) -> Result<F> + Send + Sync,
{
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        self.plan.build(build)
    }

    fn facts(&self) -> Facts {
        self.plan.facts()
    }

    fn load(&self, state: &[u8]) -> Result<Box<dyn Filter>> {
        Ok(Box::new((self.load)(state)?))
    }
}
