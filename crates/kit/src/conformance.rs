//! Tests that plug-ins keep the contract that verdicts rest on.

mod cells;
mod ensure;
mod filter;

use filterduel_challenger::Game;
use filterduel_core::{Adversary, Design, Entry, Kind, Registry, Result, Spec};

/// Checks each filter, adversary and game that `register` adds, and each of their variants, beside
/// the built-in games and our own filters. `filterduel::conformance` says what is checked. A game
/// needs an adversary of the same crate.
///
/// # Panics
/// If one does not conform, saying how.
#[track_caller]
pub fn plugins(register: impl FnOnce(&mut Registry) -> Result<()>) {
    let mut registry = Registry::new();
    let registered = filterduel_challenger::register(&mut registry)
        .and_then(|()| filterduel_filters::register(&mut registry))
        .and_then(|()| filterduel_adaptive::register(&mut registry));
    registry.seal();
    if let Err(error) = registered.and_then(|()| register(&mut registry)) {
        panic!("the plug-ins cannot be registered: {error}");
    }
    added(&registry);
}

/// Checks the plug-ins that were added since the registry was sealed.
#[doc(hidden)]
#[track_caller]
pub fn added(registry: &Registry) {
    each::<dyn Design>(registry, filter::check);
    each::<dyn Adversary>(registry, cells::check_adversary);
    each::<dyn Game>(registry, cells::check_game);
}

#[track_caller]
fn each<K: Kind + ?Sized>(registry: &Registry, check: fn(&Registry, &Spec) -> Result<()>) {
    let check_entry = |entry: &Entry<K>| {
        let check = |spec: Spec| check(registry, &spec).map_err(|error| error.at(spec));
        let specs = entry.specs()?;
        // One that has to be given parameters is checked through its variants alone.
        let needs_parameters = specs.len() > 1 && registry.make::<K>(&specs[0]).is_err();
        specs
            .into_iter()
            .skip(needs_parameters.into())
            .try_for_each(check)
    };
    if let Err(error) = registry.added::<K>().try_for_each(check_entry) {
        panic!("the {} does not conform: {error}", K::NOUN);
    }
}
