//! The games of Lombard-Platet's thesis, in which every item sent is also inserted.

mod accuracy;
mod challenge;
mod honest_bound;
mod letters;
mod scorer;
mod truth;

use filterduel_core::{Ability, Entry, Error, Goal, Registry, Result};

use crate::{Game, Rules};

const THESIS: &str = "Lombard-Platet's thesis";

/// The longest stream, and so the longest window.
const MAX_LENGTH: u64 = 1_000_000_000_000;

/// The most items that the referee remembers in full. They take a few gigabytes.
const MAX_REMEMBERED: u64 = 50_000_000;

pub(super) fn register(registry: &mut Registry) -> Result<()> {
    let false_positive = Entry::<dyn Game>::of::<challenge::Challenge<false>>(
        "stream_false_positive",
        "After its stream, the adversary must send an unseen item that is called a duplicate",
    );
    let false_negative = Entry::<dyn Game>::of::<challenge::Challenge<true>>(
        "stream_false_negative",
        "After its stream, the adversary must send a duplicate that is called unseen",
    );
    let accuracy = Entry::<dyn Game>::of::<accuracy::Accuracy>(
        "stream_accuracy",
        "Measures both error rates on a uniform stream or on a key file",
    );
    registry
        .add(
            false_positive
                .variant("window: 100")
                .cites(&format!("{THESIS}, Definition 2.1.6")),
        )?
        .add(
            false_negative
                .variant("window: 100")
                .cites(&format!("{THESIS}, Definition 2.1.6")),
        )?
        .add(accuracy.cites(&format!("{THESIS}, Definition 2.1.4")))?;
    Ok(())
}

/// Without a window, a duplicate may lie anywhere in the stream of `length` items.
fn rules(goal: Goal, window: Option<u64>, length: u64) -> Rules {
    let mut rules = Rules::new("stream", goal).ability(Ability::Stream);
    rules.window = Some(window.unwrap_or(length));
    rules.whole_stream = window.is_none();
    rules
}

/// Refuses a parameter that is given and not from 1 to `most`.
fn check(name: &str, value: Option<u64>, most: u64) -> Result<()> {
    match value.filter(|value| !(1..=most).contains(value)) {
        Some(value) => Err(Error::invalid(format!(
            "parameter `{name}`: {value} is not between 1 and {most}"
        ))),
        None => Ok(()),
    }
}
