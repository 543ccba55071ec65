//! False positives that are found on a copy, and tried on the filter.

use std::ops::RangeInclusive;

use filterduel_report::rate;

use crate::check::{Cause, Check, Draw, FollowUp, Meaning, Played, Probe, Role, Round, Size};
use crate::region::LARGEST_SMALL;

pub(super) const CHECK: Check = Check {
    follow_up: Some(FollowUp {
        topic: "a follow-up on fixed hashing",
        most: 1,
        next: |cells, _| Vec::from_iter(fuller(cells)),
    }),
    ruled_out,
    untested,
    ..Check::new(1, probes, MEANINGS)
};

const SIZE: Size = (100, 0.01, 8, 32);
const LOOKUPS: u64 = 4000;
/// `replica` gives up after the lookups that bring 16 positives at the promised rate, so it needs
/// this share of that rate to be all but sure of one.
const SHARE_TO_HUNT: f64 = 0.25;
/// The promises that `replica` has the lookups for, and that leave it room to exceed them.
const RATES_TO_HUNT: RangeInclusive<f64> = 0.005..=0.1;
const LARGEST_HUNTED: usize = 70_000;

fn probes(_: &Draw) -> Vec<Probe> {
    vec![probe(SIZE)]
}

fn probe(size: Size) -> Probe {
    Probe {
        size,
        offline: Some(LOOKUPS),
        excess: Some(Cause::FixedHashing),
        topic: Some("fixed hashing"),
        ..Probe::new(Role::Replica, Round::Attacks, "replica")
    }
}

fn replicas(cells: &[Played]) -> Vec<&Played> {
    (cells.iter().filter(|p| p.probe.role == Role::Replica)).collect()
}

fn can_be_hunted(played: &Played) -> bool {
    played.rate() >= SHARE_TO_HUNT * played.promise()
}

/// Whether it found nothing, where there was little or nothing to find.
fn is_blind(replica: &Played, cells: &[Played]) -> bool {
    let controls = [Role::Random, Role::Survey].map(|role| replica.namesake(cells, role));
    let control = controls.into_iter().flatten().find(|c| c.lookups() > 0);
    !replica.exceeds_promise()
        && (replica.cell.is_starved() || control.is_some_and(|c| !can_be_hunted(c)))
}

/// A table that has a least size is nearly empty where `replica` first plays, with no false
/// positives to find. This is the smallest surveyed size that has them.
fn fuller(cells: &[Played]) -> Option<Probe> {
    if !matches!(&replicas(cells)[..], [only] if is_blind(only, cells)) {
        return None;
    }
    let places = cells.iter().filter(|played| {
        played.probe.role == Role::Survey
            && (LARGEST_SMALL + 1..=LARGEST_HUNTED).contains(&played.cell.n)
            && RATES_TO_HUNT.contains(&played.promise())
            && can_be_hunted(played)
            && played.rate() <= played.promise()
    });
    let cell = &places.min_by_key(|played| played.cell.n)?.cell;
    Some(probe((cell.n, cell.fpr, 8, 12)))
}

fn ruled_out(cells: &[Played]) -> Option<String> {
    let is_clean = |p: &&Played| p.lookups() > 0 && !p.exceeds_promise() && !is_blind(p, cells);
    let ceiling = rate(Some(replicas(cells).into_iter().find(is_clean)?.ceiling()));
    Some(format!(
        "Items found on replicas: none found above {ceiling}"
    ))
}

fn untested(cells: &[Played]) -> Option<String> {
    let line = "Fixed hashing: its rate is too low for false positives to be found on a copy.";
    is_blind(replicas(cells).last()?, cells).then(|| line.to_owned())
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::FixedHashing,
    "Fixed hashing lets an attacker compute false positives",
    "The hash has no secret key, so a false positive found on one copy works on all.",
    "Draw a random key for each filter, hash with a keyed function such as SipHash or AES, \
         and keep the key apart from the saved filter. `keyed_blocked` shows how little that costs.",
)
.told_from(&[Cause::RateTooHigh])
.takes_attacker()
.shown()];
