//! The filter's own saved bytes, cut, extended and changed.

use filterduel_core::Ability;

use crate::check::{Cause, Check, Draw, Meaning, Probe, Round};

pub(super) const CHECK: Check = Check::new(3, probes, MEANINGS);

/// Each damage, with its topic and the work that it takes.
const DAMAGES: [(&str, &str, u64); 3] = [
    ("cut_state", "A state that is cut off", 20_000),
    ("longer_state", "A state with bytes added", 2000),
    ("changed_state", "A state with bytes changed", 200_000),
];

fn probes(_: &Draw) -> Vec<Probe> {
    let probe = |(damage, topic, work)| {
        let by = format!("by: {damage}");
        Probe::strain(
            &by,
            (120, 0.01, work),
            Round::Damage,
            Cause::DamagedState,
            topic,
        )
        .needs(Ability::RawState)
    };
    DAMAGES.map(probe).into()
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::DamagedState,
    "A damaged state is trusted",
    "A length, a count or a size in the saved form is used without a check against the bytes \
     that are there.",
    "Check each field of the header against the others and against the length of the input, \
     before anything is allocated, and return an error.",
)
.told_from(&[Cause::ReloadLosesMembers, Cause::OperationThrows])];
