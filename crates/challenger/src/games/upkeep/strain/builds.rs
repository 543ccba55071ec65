//! Whole builds, which tend to fail where a table has least to spare.

use filterduel_core::vocabulary::{LOST, REFUSED, SHORT_BUILDS, TABLE_BITS};
use filterduel_core::{Ability, Error, Result};

use super::super::filled::Filled;
use super::super::script::own_words;
use super::ordeal::{Seen, control};
use crate::{Trial, guard};

/// A build that is made all at once fails as a whole, so a sample of its members shows it.
const SAMPLE: usize = 500;

pub(super) fn play(trial: &mut Trial) -> Result<Seen> {
    let matchup = trial.matchup();
    let members = trial.draw_set(matchup.settings.n)?;
    let mut filled = match guard(|| Filled::build(trial, &members)) {
        Err(error) if error.is_thrown() => {
            return Ok(Seen::Fault(format!(
                "The build threw ({})",
                own_words(&error)
            )));
        }
        built => built?,
    };
    trial.count(REFUSED.0, filled.refusals);
    trial.count(
        SHORT_BUILDS.0,
        u64::from(filled.is_short(matchup, members.len())),
    );
    if !matchup.facts.can(Ability::Insert) {
        filled.sample(SAMPLE);
    }
    // What a refusal costs is a fault of its own, which other games show.
    let lost = if filled.refusals == 0 {
        filled.lost()?.len()
    } else {
        0
    };
    filled.settle(trial);
    trial.count(LOST.0, lost as u64);
    Ok(match lost {
        0 => Seen::Borne("the builds kept their members".to_owned()),
        _ => Seen::Fault("The build lost members".to_owned()),
    })
}

pub(super) fn measure(trial: &mut Trial) -> Result<Seen> {
    let facts = &trial.matchup().facts;
    // A filter that is built all at once may size itself by its members.
    let members = trial.draw_set(match facts.can(Ability::Insert) {
        true => 1,
        false => trial.matchup().settings.n,
    })?;
    let bits = control(|| {
        let mut filter = trial.build(&members)?;
        match filter.bits() {
            Some(bits) => Ok(bits),
            None if facts.can(Ability::Save) => Ok(8 * filter.save()?.len() as u64),
            None => Err(Error::unsupported("it neither gives its `bits` nor saves")),
        }
    })?;
    trial.count(TABLE_BITS.0, bits);
    Ok(Seen::Borne("it gave its size".to_owned()))
}
