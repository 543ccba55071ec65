//! What the strains share: their outcome, and how they take a filter's failures.

use filterduel_core::referee::Mishap;
use filterduel_core::{Blueprint, Build, Error, Filter, Item, Result};

use super::super::filled::Filled;
use super::super::script::{is_blunder, own_words};
use crate::{Trial, guard};

/// What a trial showed, in words.
pub(super) enum Seen {
    Fault(String),
    Borne(String),
}

/// How the filter failed by itself.
pub(super) struct Failure {
    pub(super) mishap: Mishap,
    /// A clause, such as `it panicked (index out of bounds)`.
    pub(super) words: String,
}

impl Failure {
    /// Whether it was an error that a caller can handle.
    pub(super) fn is_clean(&self) -> bool {
        self.mishap == Mishap::Threw
    }

    pub(super) fn is_blunder(&self) -> bool {
        is_blunder(self.mishap, &self.words)
    }

    /// Whether the process was lost, which one time may be the machine's doing.
    pub(super) fn is_fatal(&self) -> bool {
        !matches!(self.mishap, Mishap::Threw | Mishap::Panicked)
    }
}

/// Makes the calls. The filter's own failure is an outcome, and any other is an error.
pub(super) fn attempt<T>(calls: impl FnOnce() -> Result<T>) -> Result<Result<T, Failure>> {
    let error = match guard(calls) {
        Ok(value) => return Ok(Ok(value)),
        Err(error) => error,
    };
    let (mishap, said) = (Mishap::of(&error), own_words(&error));
    let mishap = mishap.ok_or(error)?;
    let words = match mishap {
        Mishap::Threw => format!("it threw ({said})"),
        Mishap::Panicked => format!("it panicked ({})", said.trim_start_matches("panic: ")),
        _ => said,
    };
    Ok(Err(Failure { mishap, words }))
}

/// The same, but that a lost process counts only if a new one is lost too.
pub(super) fn attempt_twice<T>(mut calls: impl FnMut() -> Result<T>) -> Result<Result<T, Failure>> {
    match attempt(&mut calls)? {
        Err(failure) if failure.is_fatal() => attempt(calls),
        outcome => Ok(outcome),
    }
}

/// Makes calls of plain use. If even those fail, the strain could show nothing of its own.
pub(super) fn control<T>(calls: impl FnOnce() -> Result<T>) -> Result<T> {
    let failed = |failure: Failure| format!("even in plain use {}", failure.words);
    attempt(calls)?.map_err(|failure| Error::unsupported(failed(failure)))
}

/// Has the filter keep all that it owes, as part of a control.
pub(super) fn intact(filled: &mut Filled) -> Result<()> {
    match filled.lost()?.is_empty() {
        true => Ok(()),
        false => Err(Error::unsupported("even in plain use it loses members")),
    }
}

/// An empty filter with this capacity, whatever it was sized for.
pub(super) fn empty(trial: &mut Trial, capacity: usize) -> Result<Filled> {
    let mut order = Build::new(&[], trial.draw_seed());
    order.capacity = Some(capacity);
    Ok(Filled::around(trial.blueprint().build(&order)?, &[]))
}

/// A filter on these members, reloaded once, and the state that it came back from.
pub(super) fn reloaded(
    trial: &mut Trial,
    blueprint: &dyn Blueprint,
    members: &[Item],
) -> Result<(Filled, Vec<u8>)> {
    control(|| {
        let built = blueprint.build(&Build::new(members, trial.draw_seed()))?;
        let mut filled = Filled::around(built, members);
        let state = filled.filter.save()?;
        filled.filter = blueprint.load(&state)?;
        intact(&mut filled).map(|()| (filled, state))
    })
}

/// Loads bytes that it did not save. An error from the load itself is a refusal, and gives `None`.
pub(super) fn load(blueprint: &dyn Blueprint, state: &[u8]) -> Result<Option<Box<dyn Filter>>> {
    match guard(|| blueprint.load_untrusted(state)) {
        Err(error) if Mishap::of(&error) == Some(Mishap::Threw) => Ok(None),
        // A filter in this process refuses with an error of its own choice.
        Err(error) if Mishap::of(&error).is_none() && !blueprint.facts().is_remote => Ok(None),
        loaded => loaded.map(Some),
    }
}
