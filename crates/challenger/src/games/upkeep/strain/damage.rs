//! The filter's own saved bytes, cut, extended or changed. It may refuse them, and it may miss a
//! change, since few formats have a checksum. It may not crash, hang, take a part for the whole, or
//! hide members that its table still holds.

use std::time::{Duration, Instant};

use filterduel_core::referee::Mishap;
use filterduel_core::vocabulary::HARM;
use filterduel_core::{Ability, Blueprint, Error, Item, Result};

use super::ordeal::{Seen, attempt, control, load, reloaded};
use crate::members::those_reading;
use crate::{Trial, guard};

/// Parameters stand before the table, or after it.
const HEAD: usize = 64;
const TAIL: usize = 40;
const STRANGERS: usize = 64;
/// Fewer members could all come back by chance.
const FEWEST_HIDDEN: usize = 50;
const LONGEST_QUOTED: usize = 48;
/// A changed count of hashes can make each of hundreds of states nearly as slow as a hang.
const LONGEST: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Damage {
    Cut,
    Extension,
    Change,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Harm {
    WrongAnswers = 1,
    Panic,
    Fatal,
}

/// A damaged state, and what was done to it in words.
type Damaged = (Vec<u8>, String);

pub(super) fn play(trial: &mut Trial, damage: Damage) -> Result<Seen> {
    let matchup = trial.matchup();
    let (blueprint, n) = (matchup.blueprint.as_ref(), matchup.settings.n);
    // An empty filter is often saved as a header alone, which no length contradicts.
    let inserts = matchup.facts.can(Ability::Insert);
    let empty = inserts.then_some(0);
    let (mut tried, mut refused, mut stray_deaths) = (0, 0, 0);
    let (start, mut is_whole) = (Instant::now(), true);
    let mut worst: Option<(Harm, String)> = None;
    'states: for count in [n.div_ceil(2)].into_iter().chain(empty) {
        let members = trial.ordinary_items(count)?;
        let (mut whole, state) = reloaded(trial, blueprint, &members)?;
        let strangers = trial.ordinary_items(STRANGERS)?;
        let asked = [&members[..], &strangers].concat();
        let positives = control(|| those_reading(whole.filter.as_mut(), true, &asked))?;
        for (bytes, what) in damage.of(&state) {
            if start.elapsed() > LONGEST {
                is_whole = false;
                break 'states;
            }
            trial.handled(asked.len() as u64);
            let mut outcome = attempt(|| answers(blueprint, &bytes, &asked))?;
            if let Some(first) = outcome.as_ref().err().filter(|first| first.is_fatal()) {
                stray_deaths += usize::from(first.mishap == Mishap::Died);
                outcome = attempt(|| answers(blueprint, &bytes, &asked))?;
            }
            tried += 1;
            refused += usize::from(matches!(outcome, Ok(None)));
            let harm = match &outcome {
                Err(failure) if failure.is_fatal() => Harm::Fatal,
                Err(failure) if !failure.is_clean() => Harm::Panic,
                _ if stray_deaths > 1 => Harm::Fatal,
                _ => Harm::WrongAnswers,
            };
            // Under any other change an insert could take ever so many hashes.
            let is_zeroed = (bytes.iter().zip(&state)).all(|(now, old)| now == old || *now == 0);
            let fault = match outcome {
                _ if worst.as_ref().is_some_and(|(worst, _)| *worst >= harm) => continue,
                Err(failure) if !failure.is_clean() => failure.words,
                Err(failure) if damage == Damage::Cut => {
                    format!("it loaded, and on a lookup {}", failure.words)
                }
                // A cut that changes no answer took only padding.
                Ok(Some(now)) if damage == Damage::Cut && now != positives => {
                    "it loaded with no error, and gave other answers".to_owned()
                }
                Ok(Some(now))
                    if now.is_empty()
                        && inserts
                        && is_zeroed
                        && hides(blueprint, &bytes, &members, &strangers) =>
                {
                    "it loaded with no error, and every member read absent until another item was \
                     inserted"
                        .to_owned()
                }
                // An earlier state may have corrupted the memory.
                _ if stray_deaths > 1 => "the process died, as it had on another state".to_owned(),
                _ => continue,
            };
            let quoted = match bytes.len() {
                1..=LONGEST_QUOTED => format!(" ({})", hex::encode(&bytes)),
                _ => String::new(),
            };
            let saved = format!("A filter of {count} members saved {} bytes", state.len());
            worst = Some((harm, format!("{saved}. Given {what}{quoted}, {fault}")));
            // Each further one would cost a process, or a time-out.
            if harm == Harm::Fatal {
                break 'states;
            }
        }
    }
    if let Some((harm, words)) = worst {
        trial.count(HARM.0, harm as u64);
        return Ok(Seen::Fault(words));
    }
    if stray_deaths > 0 {
        return Err(Error::failed(
            "the process died once on a damaged state, and not again",
        ));
    }
    if !is_whole {
        let seconds = LONGEST.as_secs();
        let cause = format!("the first {tried} did no harm, and used up the {seconds} seconds");
        return Err(Error::unsupported(cause));
    }
    Ok(Seen::Borne(format!(
        "it refused {refused} of {tried}, and none made it crash or hang"
    )))
}

/// The items that read present, unless the state is refused.
fn answers(blueprint: &dyn Blueprint, state: &[u8], asked: &[Item]) -> Result<Option<Vec<Item>>> {
    let ask = |mut filter: Box<_>| those_reading(Box::as_mut(&mut filter), true, asked);
    load(blueprint, state)?.map(ask).transpose()
}

/// Whether one insert brings all the members back, as when a saved count of 0 is trusted. A table that
/// the damage has left tiny would give most strangers too.
fn hides(blueprint: &dyn Blueprint, state: &[u8], members: &[Item], strangers: &[Item]) -> bool {
    let come_back = || {
        let mut filter = blueprint.load_untrusted(state)?;
        filter.insert(&strangers[0])?;
        let mut reading = |answer, items| those_reading(filter.as_mut(), answer, items);
        Ok(reading(false, members)?.is_empty() && 4 * reading(true, strangers)?.len() < STRANGERS)
    };
    members.len() >= FEWEST_HIDDEN && guard(come_back).unwrap_or(false)
}

impl Damage {
    fn of(self, state: &[u8]) -> Vec<Damaged> {
        let length = state.len();
        let places =
            (0..length).filter(|at| *at < HEAD || at + TAIL >= length || *at == length / 2);
        match self {
            Self::Cut => (places.rev())
                .map(|end| (state[..end].to_vec(), format!("the first {end} of them")))
                .collect(),
            Self::Extension => [1, 8, 4096]
                .into_iter()
                .flat_map(|count| [vec![0; count], vec![0xff; count]])
                .chain([state.to_vec()])
                .map(|more| {
                    (
                        [state, &more].concat(),
                        format!("them and {} more", more.len()),
                    )
                })
                .collect(),
            Self::Change => places.flat_map(|at| changes(state, at)).collect(),
        }
    }
}

/// Values that make a field a little off, zero, negative or vast, in either byte order.
fn changes(state: &[u8], at: usize) -> impl Iterator<Item = Damaged> {
    let byte = state[at];
    let bytes = [
        byte.wrapping_add(1),
        byte.wrapping_sub(1),
        byte ^ 0x80,
        0,
        0x7f,
        0xff,
    ];
    let words = [[0; 8], [0xff; 8]].into_iter();
    let words = words.flat_map(|word| [word[..4].to_vec(), word.to_vec()]);
    let values = bytes.into_iter().map(|byte| vec![byte]).chain(words);
    values.filter_map(move |value| {
        let mut changed = state.to_vec();
        (changed.get_mut(at..at + value.len())?).copy_from_slice(&value);
        let what = format!("them with {} at offset {at}", hex::encode(&value));
        (changed != state).then_some((changed, what))
    })
}
