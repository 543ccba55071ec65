//! Whether the cells rule out each rival of a cause.

use crate::Cause;
use crate::played::Played;
use crate::region::Region;

/// With fewer positives expected, one cell's rate is mostly chance.
const TELLING: f64 = 20.0;
/// Even with that many, chance moves it by about this factor.
const NOISE: f64 = 1.25;

/// Whether most full filters of ordinary size keep their rate. That takes at least one.
pub(crate) fn ordinary_rates_hold(cells: &[Played]) -> bool {
    let mut ordinary = Vec::from_iter(cells.iter().filter(|played| is_ordinary(played)));
    let is_telling = |played: &&Played| played.promise() * played.lookups() as f64 >= TELLING;
    if ordinary.iter().any(is_telling) {
        ordinary.retain(is_telling);
    }
    let holding = ordinary
        .iter()
        .filter(|p| p.rate() <= NOISE * p.tolerate(p.promise()));
    2 * holding.count() > ordinary.len()
}

pub(crate) fn is_ordinary(played: &Played) -> bool {
    played.is_plain() && played.lookups() > 0 && matches!(played.region(), Region::Middle { .. })
}

/// The rivals that sound cells rule out, and those that no cell does. Two kinds are in neither list:
/// one that takes an operation which the filter lacks, and one that was found beside sound cells.
pub(crate) fn weigh(cause: Cause, cells: &[Played], found: &[Cause]) -> [Vec<Cause>; 2] {
    let (meaning, mut ruled_out, mut open) = (cause.meaning(), Vec::new(), Vec::new());
    for &rival in meaning.explained_by.iter().chain(meaning.told_from) {
        let looks_for_it = |played: &&Played| match rival.meaning().control {
            Some(is_control) => is_control(played),
            None => [played.probe.loss, played.probe.excess].contains(&Some(rival)),
        };
        let controls = Vec::from_iter(cells.iter().filter(looks_for_it));
        if controls
            .iter()
            .any(|it| it.is_flawless() && !it.exceeds_promise())
        {
            ruled_out.extend(Some(rival).filter(|rival| !found.contains(rival)));
        } else if controls.is_empty() || controls.iter().any(|it| it.misfit.is_none()) {
            open.push(rival);
        }
    }
    [ruled_out, open]
}
