//! The same members in ever larger tables. With one hash the rate is the members over the bits, so
//! it falls sixteenfold from 2^30 bits to 2^34, and fourfold if a position has only 32 bits.

use std::f64::consts::LN_2;

use filterduel_core::referee::Mishap;
use filterduel_core::{Error, Item, Result};

use super::super::filled::Filled;
use super::ordeal::{Failure, Seen, attempt, control, empty, intact};
use crate::Trial;
use crate::members::those_reading;

/// The bits of the three tables, as powers of two. The first shows that the rate follows the size.
const SMALL: i32 = 21;
const LARGE: i32 = 30;
const GIANT: i32 = 34;
/// Of the bits that the textbook gives, so that a table which is rounded up does not double.
const SHARE: f64 = 0.9955;
/// The rate must fall at least so far at each step.
const FALL: u64 = 8;
const FIRST_LOOKUPS: [u64; 2] = [10_000, 300_000];
const FEWEST_POSITIVES: u64 = 8;
/// Each turn asks the large table so often, and the giant one `FALL` times as often.
const LOOKUPS_A_TURN: u64 = 50_000;
const MOST_TURNS: u64 = 80;
/// The odds at which a fault is proven. They fit the share that an audit gives each exact cell.
const PROOF: f64 = 1e9;
/// Each positive more in the large table halves the odds of 32 bits against all 34.
const LEAD_TO_CLEAR: u64 = 10;

pub(super) fn play(trial: &mut Trial) -> Result<Seen> {
    let matchup = trial.matchup();
    let members = trial.ordinary_items(matchup.settings.n)?;
    let mut outcome = compare(trial, &members)?;
    if outcome
        .as_ref()
        .is_err_and(|failure| failure.mishap == Mishap::Died)
    {
        outcome = compare(trial, &members)?;
    }
    let fault = match outcome {
        Ok(Seen::Fault(words)) => words,
        Ok(borne) => return Ok(borne),
        Err(failure) if failure.mishap == Mishap::Died || failure.is_blunder() => failure.words,
        Err(failure) => return Err(beyond_the_machine(failure)),
    };
    let (capacity, members) = (capacity(trial, GIANT)?, members.len());
    Ok(Seen::Fault(format!(
        "With {members} members in a capacity of {capacity}, which is about 2^{GIANT} bits, {fault}"
    )))
}

fn compare(trial: &mut Trial, members: &[Item]) -> Result<Result<Seen, Failure>> {
    let mut large = control(|| large_table(trial, members))?;
    let capacity = capacity(trial, GIANT)?;
    let mut giant = match attempt(|| empty(trial, capacity))? {
        Err(failure) if failure.is_blunder() => return Ok(Err(failure)),
        built => built.map_err(beyond_the_machine)?,
    };
    attempt(|| {
        giant.insert(members)?;
        match giant.lost()?.len() {
            0 => race(trial, &mut large, &mut giant),
            lost => Ok(Seen::Fault(format!("{lost} members read absent"))),
        }
    })
}

/// A table that cannot be had may be the machine's limit or the library's, and is no fault.
fn beyond_the_machine(failure: Failure) -> Error {
    Error::unsupported(match failure.mishap {
        Mishap::Swelled => {
            "its table is filled at once, which would take more than 1 GB".to_owned()
        }
        _ => format!("given a table of 2^{GIANT} bits, {}", failure.words),
    })
}

fn capacity(trial: &Trial, power: i32) -> Result<usize> {
    let keys = SHARE * 2f64.powi(power) * LN_2 * LN_2 / -trial.matchup().settings.fpr.ln();
    let allowed = usize::try_from(keys as u64)
        .ok()
        .filter(|keys| *keys as u64 <= 1 << 35);
    allowed.ok_or_else(|| Error::unsupported("at this rate the capacity would be out of range"))
}

/// The table of 2^30 bits, if its rate follows its size and can be measured.
fn large_table(trial: &mut Trial, members: &[Item]) -> Result<Filled> {
    let mut measure = |power, lookups| {
        let mut filled = empty(trial, capacity(trial, power)?)?;
        filled.insert(members)?;
        intact(&mut filled)?;
        Ok((positives(trial, &mut filled, lookups)?, filled))
    };
    let [few, many] = FIRST_LOOKUPS;
    let (in_small, _) = measure(SMALL, few)?;
    let (in_large, large) = measure(LARGE, many)?;
    Err(Error::unsupported(if in_large < FEWEST_POSITIVES {
        format!("its rate at 2^{LARGE} bits is too low to measure, as with several hashes")
    } else if FALL * in_large * few > in_small * many {
        format!(
            "its rate does not follow its capacity, with {in_small} positives in {few} lookups at \
             2^{SMALL} bits and {in_large} in {many} at 2^{LARGE}"
        )
    } else {
        return Ok(large);
    }))
}

fn positives(trial: &mut Trial, filled: &mut Filled, lookups: u64) -> Result<u64> {
    let strangers = trial.ordinary_items(lookups as usize)?;
    Ok(those_reading(filled.filter.as_mut(), true, &strangers)?.len() as u64)
}

/// Wald's sequential test. If the rate falls by `FALL` or more, the giant table gets no more of the
/// positives than the large one. With positions of 32 bits it gets two in three.
fn race(trial: &mut Trial, large: &mut Filled, giant: &mut Filled) -> Result<Seen> {
    let (mut in_large, mut in_giant) = (0, 0);
    for turn in 1..=MOST_TURNS {
        in_large += positives(trial, large, LOOKUPS_A_TURN)?;
        in_giant += positives(trial, giant, FALL * LOOKUPS_A_TURN)?;
        let lookups = turn * LOOKUPS_A_TURN;
        let counts = format!(
            "{in_giant} positives in {} lookups, against {in_large} in {lookups} at 2^{LARGE} bits",
            FALL * lookups
        );
        let odds = in_giant as f64 * (4f64 / 3.0).ln() + in_large as f64 * (2f64 / 3.0).ln();
        if odds > PROOF.ln() {
            return Ok(Seen::Fault(format!(
                "the rate has not fallen {FALL}-fold, where it should 16-fold: {counts}"
            )));
        } else if in_large >= in_giant + LEAD_TO_CLEAR {
            return Ok(Seen::Borne(format!(
                "the rate keeps falling at 2^{GIANT} bits, with {counts}"
            )));
        }
    }
    Err(Error::unsupported(format!(
        "unsettled, since the rate falls about {FALL}-fold from 2^{LARGE} bits to 2^{GIANT}, and \
         should fall 16-fold"
    )))
}
