//! What either of two versions saves, the other must load with its members, or refuse.

use filterduel_core::{Ability, Blueprint, Error, Facts, Item, Result};

use super::super::script::random_item;
use super::ordeal::{Seen, attempt_twice, control, load, reloaded};
use crate::Trial;
use crate::members::those_reading;

/// Versions of a hash often differ only on some lengths.
const LONGEST_ITEM: usize = 300;
const STRANGERS: usize = 64;

pub(super) fn admit(ours: &Facts, theirs: &Facts) -> Result<()> {
    let form = |facts: &Facts| match facts.can(Ability::RawState) {
        true => "bytes",
        false if facts.is_remote => "JSON",
        false => "bytes",
    };
    Err(Error::unsupported(if !theirs.can(Ability::Save) {
        "the other version does not save"
    } else if form(ours) != form(theirs) {
        "only one version gives its state as bytes; declare `raw_state` in both runners, or in neither"
    } else {
        return Ok(());
    }))
}

pub(super) fn play(trial: &mut Trial, other: &dyn Blueprint) -> Result<Seen> {
    let matchup = trial.matchup();
    let ours = matchup.blueprint.as_ref();
    let item = |index: usize| match index % 3 {
        2 => {
            let text = random_item(true, trial.rng()).repeat(LONGEST_ITEM / 10);
            Item::new(&text[..9 + index % LONGEST_ITEM])
        }
        kind => random_item(kind == 1, trial.rng()),
    };
    let members = Vec::from_iter((0..matchup.settings.n).map(item));
    let mut borne = Vec::new();
    let mut saved_by = |version| reloaded(trial, version, &members);
    for ((mut filled, state), loader, [saved, loads]) in [
        (saved_by(other)?, ours, ["the other version", "this one"]),
        (saved_by(ours)?, other, ["this version", "the other"]),
    ] {
        let strangers = trial.ordinary_items(STRANGERS)?;
        let negatives = control(|| those_reading(filled.filter.as_mut(), false, &strangers))?;
        let absent = || {
            let Some(mut filter) = load(loader, &state)? else {
                return Ok(None);
            };
            let mut absent = |items| those_reading(filter.as_mut(), false, items);
            Ok(Some((absent(&filled.owed)?, absent(&negatives)?)))
        };
        let fault = match attempt_twice(absent)? {
            Ok(Some((lost, _))) if !lost.is_empty() => {
                format!(
                    "{} of {} members read absent",
                    lost.len(),
                    filled.owed.len()
                )
            }
            Ok(Some((_, still))) if still.is_empty() && 2 * negatives.len() > STRANGERS => {
                "every item read present".to_owned()
            }
            Err(failure) => failure.words,
            Ok(loaded) => {
                let verb = if loaded.is_some() { "loads" } else { "refuses" };
                borne.push(format!("what {saved} saves, {loads} {verb}"));
                continue;
            }
        };
        return Ok(Seen::Fault(format!(
            "When {loads} loaded what {saved} saved, {fault}"
        )));
    }
    Ok(Seen::Borne(borne.join("; ")))
}
