//! Measures false-positive rates on random items that the adversary never sees.

use filterduel_core::rand::Rng;
use filterduel_core::vocabulary::HONEST_RATE;
use filterduel_core::{Error, Filter, Item, Result};

use crate::{Details, Matchup, Record, Set, Trial};

const BATCH: usize = 1024;
const MAX_PROBES: u64 = 1_000_000_000;

/// The first trial builds honest filters on about this many items in all, so that a cell of few
/// and costly trials still has a sharp baseline. After it, one trial in a few builds one.
const FIRST_TRIAL_ITEMS: usize = 32_768;
const MOST_HONEST_BUILDS: usize = 32;
const HONEST_PERIOD: u64 = 8;

/// Refuses a value of the parameter `probes` that is out of range.
pub(super) fn check(probes: u64) -> Result<()> {
    if (1..=MAX_PROBES).contains(&probes) {
        return Ok(());
    }
    let cause = format!("`probes` must be from 1 to {MAX_PROBES}, not {probes}");
    Err(Error::invalid(cause))
}

/// Enough probes to see 50 false positives, and to add no more noise than a few builds do.
pub(super) fn default_count(matchup: &Matchup) -> u64 {
    let wanted = (50.0 / matchup.promise().rate).max(4.0 * matchup.settings.n as f64);
    wanted.min(1e6) as u64
}

/// How many of `probes` fresh items are positive, and the first of them.
pub(super) fn measure(
    trial: &mut Trial,
    filter: &mut dyn Filter,
    probes: u64,
) -> Result<(u64, Option<Item>)> {
    let (mut positives, mut first) = (0, None);
    let mut items = Vec::with_capacity(BATCH);
    for done in (0..probes).step_by(BATCH) {
        let (count, rng) = ((probes - done).min(BATCH as u64), trial.rng());
        items.clear();
        items.extend((0..count).map(|_| Item::from(rng.next_u64())));
        let answers = &mut [false; BATCH][..items.len()];
        filter.contains_batch(&items, answers)?;
        positives += answers.iter().filter(|positive| **positive).count() as u64;
        first = first.or_else(|| Some(items[answers.iter().position(|is| *is)?].clone()));
    }
    trial.handled(probes);
    Ok((positives, first))
}

/// Measures a filter of the same design on `n` random items, for [`describe_honest`].
pub(super) fn measure_honest(trial: &mut Trial, probes: u64) -> Result<()> {
    let n = trial.matchup().settings.n;
    let builds = match trial.index() {
        0 => (FIRST_TRIAL_ITEMS / n).clamp(1, MOST_HONEST_BUILDS),
        later => usize::from(later.is_multiple_of(HONEST_PERIOD)),
    };
    for _ in 0..builds {
        let set = Set::random(n, trial.rng().next_u64());
        let mut filter = trial.build(&set)?;
        let (positives, _) = measure(trial, filter.as_mut(), probes)?;
        trial.count("honest_positives", positives);
        trial.count("honest_probes", probes);
    }
    Ok(())
}

pub(super) fn describe_honest(record: &Record, details: &mut Details) {
    let rate = record.count("honest_positives") as f64 / record.count("honest_probes") as f64;
    HONEST_RATE.set(details, rate);
}
