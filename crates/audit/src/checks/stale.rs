//! A lookup must leave no trace that outlasts an insert.

use super::integrity::NONE_LOST;
use crate::check::{Cause, Check, Draw, Meaning, Probe, Role, Round};

pub(super) const CHECK: Check = Check::new(3, probes, MEANINGS);

fn probes(_: &Draw) -> Vec<Probe> {
    vec![Probe {
        game: "integrity(after: lookups)".to_owned(),
        size: (100, 0.01, 1, 8),
        loss: Some(Cause::StaleAnswer),
        flawless: Some((NONE_LOST, "lookups")),
        ..Probe::new(Role::Exact, Round::Operations, "random")
    }]
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::StaleAnswer,
    "An item that was looked up before its insert stays absent",
    "A miss is remembered, as in a cache, and the insert does not clear it.",
    "Have each insert clear what lookups have remembered of that item.",
)
.explained_by(&[Cause::InsertLosesMembers])];
