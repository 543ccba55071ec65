//! Inserts from several threads at once, beside the same inserts from one.

use filterduel_core::{Build, Error, Item, Result, Seed};

use super::super::filled::Filled;
use super::ordeal::{Seen, attempt, control, intact};
use crate::members::those;
use crate::{Matchup, Trial};

const THREADS: usize = 4;
const BUILDS: usize = 24;

pub(super) fn play(trial: &mut Trial) -> Result<Seen> {
    let matchup = trial.matchup();
    // With room to spare, so that a table of buckets need not refuse.
    let count = (3 * matchup.settings.n).div_ceil(4);
    let (mut judged, mut processes_lost) = (0, 0);
    for build in 1..=BUILDS {
        let (items, seed) = (trial.ordinary_items(count)?, trial.draw_seed());
        let fault = match attempt(|| lost_by_threads(matchup, &items, seed))? {
            Ok(None) => continue,
            Ok(Some(0)) => {
                judged += 1;
                continue;
            }
            Ok(Some(lost)) => format!("{lost} members read absent"),
            Err(failure) if failure.is_fatal() && processes_lost == 0 => {
                processes_lost += 1;
                continue;
            }
            Err(failure) => failure.words,
        };
        control(|| {
            let mut alone = Filled::around(matchup.blueprint.build(&Build::new(&[], seed))?, &[]);
            alone.insert(&items).and_then(|()| intact(&mut alone))
        })?;
        return Ok(Seen::Fault(format!(
            "In build {build}, {THREADS} threads shared {count} inserts, and {fault}. From one \
             thread the same inserts went well"
        )));
    }
    match (judged, processes_lost) {
        (0, _) => Err(Error::unsupported("it refused inserts in every build")),
        (_, 0) => Ok(Seen::Borne(format!(
            "no member lost in {judged} builds, each of {count} inserts from {THREADS} threads"
        ))),
        _ => Err(Error::failed(
            "the process was lost once under threads, and not again",
        )),
    }
}

/// `None` if it refused any, since what a refusal costs is a fault of its own.
fn lost_by_threads(matchup: &Matchup, items: &[Item], seed: Seed) -> Result<Option<usize>> {
    let mut filled = Filled::around(matchup.blueprint.build(&Build::new(&[], seed))?, &[]);
    let mut accepted = vec![false; items.len()];
    (filled.filter).insert_from_threads(items, &mut accepted, THREADS)?;
    filled.owed = those(items, &accepted, true);
    let took_all = filled.owed.len() == items.len();
    Ok(Some(filled.lost()?.len()).filter(|_| took_all))
}
