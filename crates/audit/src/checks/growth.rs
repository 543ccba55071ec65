//! The rate and the members of a filter that claims to grow, far past its capacity.

use super::integrity::NONE_LOST;
use crate::check::{Cause, Check, Draw, Meaning, Probe, Role, Round, Size};

pub(super) const CHECK: Check = Check::new(1, probes, MEANINGS);

const SIZES: [Size; 2] = [(10, 0.01, 500, 48), (100, 0.01, 1500, 20)];
const HUGE: Size = (20_000, 0.01, 20_000, 12);

fn probes(draw: &Draw) -> Vec<Probe> {
    let growth = Probe {
        game: "growth".to_owned(),
        passes: 100,
        excess: Some(Cause::GrowthBreaksRate),
        loss: Some(Cause::GrowthLosesMembers),
        topic: Some("growth"),
        tries: "grown fifty-fold".to_owned(),
        sound: Some("After growth".to_owned()),
        flawless: Some((NONE_LOST, "growth")),
        ..Probe::new(Role::Growth, Round::OtherTraffic, "random")
    };
    let huge = draw.thorough.then(|| growth.huge(HUGE));
    (SIZES.map(|size| growth.at(size)).into_iter().chain(huge)).collect()
}

const MEANINGS: &[Meaning] = &[
    Meaning::new(
        Cause::GrowthLosesMembers,
        "Growth loses members",
        "Entries are dropped or misplaced when the table is resized, or lookups skip an older \
         part.",
        "Carry every entry over, and look in every part.",
    )
    .explained_by(&[Cause::InsertLosesMembers]),
    Meaning::new(
        Cause::GrowthBreaksRate,
        "Growth breaks the promised rate",
        "The rates of the filter's parts add up to more than the promise, or fingerprints get \
         shorter as the table grows.",
        "Give part i a rate of p (1 - r) r^i for some r below 1, so that all sum to p.",
    )
    .told_from(&[Cause::RateTooHigh]),
];
