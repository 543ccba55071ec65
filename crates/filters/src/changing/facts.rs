//! What the filters that change declare.

use filterduel_core::{Ability, Facts, Promise};

/// The facts of a filter with this expected `rate`, which is its promise if the user sized it.
pub(super) fn facts(keyed: bool, rate: f64, sized_by_user: bool) -> Facts {
    use Ability::{Insert, Keyed, Locate, Remove, Reveal, Save, Steady, Timing};
    let always = [Insert, Remove, Save, Timing, Reveal, Locate, Steady];
    // A rate too small for a float is still not a promise of zero.
    let rate = rate.max(f64::MIN_POSITIVE);
    let mut facts = Facts::new(always.into_iter().chain(keyed.then_some(Keyed)));
    facts.key_apart = keyed;
    facts.promise = sized_by_user.then(|| Promise::new(rate, "the exact expected rate"));
    facts.theory("expected_rate", rate)
}
