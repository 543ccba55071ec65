//! The two ends of the capacity: none, and more than 32 bits can count.

use filterduel_core::Ability;
use filterduel_results::Verdict;

use crate::check::{Cause, Check, Draw, FollowUp, Meaning, Played, Probe, Round};

pub(super) const CHECK: Check = Check {
    follow_up: Some(FollowUp {
        topic: "giant tables at another rate",
        most: 0,
        next: with_fewer_hashes,
    }),
    ..Check::new(3, probes, MEANINGS)
};

/// So few members touch few pages of a giant table.
const MEMBERS: usize = 100_000;
const WORK: u64 = 1_000_000;
/// The textbook gives exactly one hash at the first rate, which some libraries round up to two.
const RATES: [f64; 2] = [0.5, 0.55];

fn probes(_: &Draw) -> Vec<Probe> {
    let (cause, topic) = (Cause::ZeroCapacityFails, "A capacity of 0");
    let zero = Probe::strain(
        "by: zero_capacity",
        (100, 0.01, 1000),
        Round::Damage,
        cause,
        topic,
    );
    vec![zero.needs(Ability::AnySize), giant(RATES[0])]
}

fn giant(rate: f64) -> Probe {
    let (size, topic) = ((MEMBERS, rate, WORK), "A table past 2^32 bits");
    Probe::strain(
        "by: giant_table",
        size,
        Round::Giant,
        Cause::ShortIndex,
        topic,
    )
    .needs(Ability::AnySize)
}

fn with_fewer_hashes(cells: &[Played], _: &[Cause]) -> Vec<Probe> {
    let [first, second] = RATES.map(giant);
    let was_in_vain = |played: &Played| {
        played.probe.is_same(&first)
            && played.cell.verdict == Verdict::NotApplicable
            && played.misfit.is_none()
    };
    Vec::from_iter(cells.iter().any(was_in_vain).then_some(second))
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::ShortIndex,
    "A giant table is used only in part",
    "A position, a size or the capacity passes through 32 bits; or the table's size is capped \
     in silence.",
    "Keep sizes and positions in 64 bits from the hash to the table, or refuse such a capacity.",
)
.explained_by(&[Cause::ShortHash, Cause::SizeCapped])];
