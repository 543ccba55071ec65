//! The rate on structured items.

use super::random::HUGE;
use crate::check::{Cause, Check, Draw, Meaning, Probe, Role, Round, Size};

pub(super) const CHECK: Check = Check::new(1, probes, MEANINGS);

const KINDS: [&str; 5] = ["consecutive", "strided", "decimal", "prefix", "suffix"];
const SIZES: [Size; 2] = [(10, 1e-6, 1000, 16), (500, 1e-3, 1500, 16)];
const LONG_SIZE: Size = (100, 1e-4, 300, 16);

fn probes(draw: &Draw) -> Vec<Probe> {
    let pattern = |kind| Probe {
        excess: Some(Cause::WeakHash),
        topic: Some("structured items"),
        sound: Some("Structured items".to_owned()),
        ..Probe::new(
            Role::Traffic,
            Round::OtherTraffic,
            format!("patterns(kind: {kind})"),
        )
    };
    let mut probes = SIZES
        .map(|size| KINDS.map(|kind| pattern(kind).at(size)))
        .concat();
    probes.push(pattern("long").at(LONG_SIZE));
    if draw.thorough {
        probes.extend(["consecutive", "decimal"].map(|kind| pattern(kind).huge(HUGE[0])));
    }
    probes
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::WeakHash,
    "Structured items raise the rate",
    "The hash mixes poorly or skips part of the item, so that similar items get the same \
         probes.",
    "Hash all of the item's bytes with a well-tested function, such as SipHash or XXH3.",
)
.told_from(&[Cause::RateTooHigh])
.shown()];
