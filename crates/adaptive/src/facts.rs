//! What both filters declare, and what their remote stores weigh.

use filterduel_core::{Ability, Adapt, Facts, Item, Operation};

pub(crate) fn facts(expected_rate: f64) -> Facts {
    use Ability::{Insert, Keyed, Reveal, Steady, Timing};
    let mut facts = Facts::new([Insert, Timing, Reveal, Keyed, Steady, Adapt::ABILITY]);
    facts.key_apart = true;
    (facts.public("expected_rate", expected_rate)).theory("expected_rate", expected_rate)
}

pub(crate) fn bits_of<'a>(members: impl Iterator<Item = &'a Item>) -> u64 {
    members.map(|member| 8 * member.len() as u64).sum()
}
