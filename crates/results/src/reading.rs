//! What a saved cell says, as typed values. Nothing above reads its words for itself.

use filterduel_core::vocabulary::{
    ASKED_RATE, FALSE_NEGATIVE_TRIALS, Family, MEMBERS_REFUSED, MONOTONE, THROWN, Witness,
};

use crate::{Cell, Verdict};

/// In the reason of a starved cell, what stands before its shortages.
pub const BEFORE_SHORTAGES: &str = ", but ";

/// A spec's name, without its parameters.
pub fn name(spec: &str) -> &str {
    spec.split_once('(').map_or(spec, |(name, _)| name)
}

/// Its family of games, if that calls for advice of its own.
pub fn family(cell: &Cell) -> Option<Family> {
    (Family::ALL.into_iter()).find(|family| family.name() == cell.family)
}

/// Whether its rate is that of a test for clustering, and not an error rate.
pub fn tests_clustering(cell: &Cell) -> bool {
    name(&cell.game) == MONOTONE
}

/// Whether its evidence is of this kind.
pub fn shows(cell: &Cell, witness: Witness) -> bool {
    (cell.evidence.as_ref()).is_some_and(|evidence| evidence.kind == witness.name())
}

/// Whether its game only measures. A cell with a vacuous promise is `measured` too, but has an
/// interval like the judged cells beside it.
pub fn is_measurement(cell: &Cell) -> bool {
    cell.verdict == Verdict::Measured && cell.low.is_none()
}

/// Whether it ended in the filter's own exception or panic.
pub fn threw(cell: &Cell) -> bool {
    THROWN.get(&cell.details).is_some()
}

/// What a starved attack lacked and how to supply it, in words.
pub fn shortages(cell: &Cell) -> Option<&str> {
    let after = cell.reason.split_once(BEFORE_SHORTAGES);
    cell.is_starved()
        .then(|| after.map_or(&*cell.reason, |(_, shortages)| shortages))
}

/// The trials in which a member read absent, in a game that is about something else.
pub fn lost_members(cell: &Cell) -> u64 {
    FALSE_NEGATIVE_TRIALS.get(&cell.details).unwrap_or(0)
}

/// Whether its builds turned members away, and so were measured on a smaller set.
pub fn refuses_members(cell: &Cell) -> bool {
    MEMBERS_REFUSED.get(&cell.details).is_some()
}

/// Whether the filter took the rate asked for as a hint, and promises a much higher one.
pub fn has_lax_promise(cell: &Cell) -> bool {
    ASKED_RATE.get(&cell.details).is_some()
}

/// Whether its filter has the memory of `full` for half of the set or less, as one of a fixed size
/// does.
pub fn underfills(cell: &Cell, full: &Cell) -> bool {
    let roomy = |bits: u64| full.bits.is_some_and(|full| bits >= full);
    cell.n <= full.n.div_ceil(2) && cell.n < full.n && cell.bits.is_some_and(roomy)
}
