//! The rules and limits that the stream games share.

use filterduel_core::vocabulary::Family;
use filterduel_core::{Ability, Error, Goal, Result};

use crate::{Details, Rules};

/// The longest stream, and so the longest window.
pub(super) const MAX_LENGTH: u64 = 1_000_000_000_000;

/// The most items that the referee remembers in full. They take a few gigabytes.
pub(super) const MAX_REMEMBERED: u64 = 50_000_000;

/// Without a window, a duplicate may lie anywhere in the stream of `length` items.
pub(super) fn rules(goal: Goal, window: Option<u64>, length: u64) -> Rules {
    let mut rules = Rules::new(Family::Stream.name(), goal).ability(Ability::Stream);
    rules.window = Some(window.unwrap_or(length));
    rules.whole_stream = window.is_none();
    rules
}

/// A filter is not told its game, so it predicts the honest rate of `stream_false_negative` in the
/// other two as well.
pub(super) fn drop_honest_fn(details: &mut Details) {
    details.retain(|name, _| !name.starts_with("theory_honest_fn"));
}

/// Refuses a parameter that is given and not from 1 to `most`.
pub(super) fn check(name: &str, value: Option<u64>, most: u64) -> Result<()> {
    match value.filter(|value| !(1..=most).contains(value)) {
        Some(value) => Err(Error::invalid(format!(
            "parameter `{name}`: {value} is not between 1 and {most}"
        ))),
        None => Ok(()),
    }
}
