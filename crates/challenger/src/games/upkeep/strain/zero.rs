//! A capacity of 0, which a constructor may refuse. If it does not, the filter must work.

use filterduel_core::referee::Mishap;
use filterduel_core::{Ability, Error, Result};

use super::super::filled::Filled;
use super::super::script::{is_blunder, own_words};
use super::ordeal::{Seen, attempt_twice, control, empty};
use crate::members::those_reading;
use crate::{Trial, guard};

const LOOKUPS: usize = 200;

pub(super) fn play(trial: &mut Trial) -> Result<Seen> {
    let n = trial.matchup().settings.n;
    if let Some(fault) = control(|| {
        let mut filled = empty(trial, n)?;
        first_use(trial, &mut filled)
    })? {
        return Err(Error::unsupported(format!("even in plain use {fault}")));
    }
    let mut refusal = None;
    let outcome = attempt_twice(|| match guard(|| empty(trial, 0)) {
        Err(error) if is_refusal(&error) => {
            refusal = Some(own_words(&error));
            Ok(None)
        }
        built => first_use(trial, &mut built?).map(|fault| fault.map(str::to_owned)),
    })?;
    Ok(
        match (
            outcome.unwrap_or_else(|failure| Some(failure.words)),
            refusal,
        ) {
            (Some(fault), _) => Seen::Fault(format!("Given a capacity of 0, {fault}")),
            (None, Some(words)) => Seen::Borne(format!("it is refused ({words})")),
            (None, None) => Seen::Borne("the filter gives no wrong answer".to_owned()),
        },
    )
}

fn is_refusal(error: &Error) -> bool {
    error.is_thrown() && !Mishap::of(error).is_some_and(|it| is_blunder(it, &own_words(error)))
}

/// What is wrong with the first lookups and the first insert, if anything is.
fn first_use(trial: &mut Trial, filled: &mut Filled) -> Result<Option<&'static str>> {
    let strangers = trial.ordinary_items(LOOKUPS)?;
    if those_reading(filled.filter.as_mut(), false, &strangers)?.is_empty() {
        return Ok(Some("it holds nothing, and every item reads present"));
    }
    let facts = &trial.matchup().facts;
    let grows = facts.can(Ability::Grow);
    if facts.can(Ability::Insert) {
        match guard(|| filled.insert(&strangers[..1])) {
            // It has no room, and may say so with an error, unless it claims to grow.
            Err(error) if Mishap::of(&error) == Some(Mishap::Threw) && !grows => {}
            inserted => inserted?,
        }
    }
    let is_lost = !filled.lost()?.is_empty();
    Ok(is_lost.then_some("it accepts an item, which then reads absent"))
}
