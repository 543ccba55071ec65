//! Inserts from several threads at once.

use filterduel_core::Ability;

use crate::check::{Cause, Check, Draw, Meaning, Probe, Round};

pub(super) const CHECK: Check = Check::new(3, probes, MEANINGS);

/// Large enough that the threads overlap, and small enough that they meet in the table.
const SIZE: (usize, f64, u64) = (20_000, 0.01, 720_000);

fn probes(_: &Draw) -> Vec<Probe> {
    let (cause, topic) = (Cause::LostUnderThreads, "Inserts from several threads");
    vec![Probe::strain("by: threads", SIZE, Round::Threads, cause, topic).needs(Ability::Threads)]
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::LostUnderThreads,
    "Inserts from several threads are not safe",
    "Two threads read and write one word, bucket or layer at once, and one of the writes is lost.",
    "Set bits with an atomic OR, or hold a lock over the whole insert. If the library does not \
     promise this, do not declare `threads`.",
)
.explained_by(&[Cause::InsertLosesMembers])];
