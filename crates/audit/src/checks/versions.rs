//! What another version of the library saves, and what it loads.

use crate::check::{Cause, Check, Draw, Meaning, Probe, Round};

pub(super) const CHECK: Check = Check::new(3, probes, MEANINGS);

/// Versions may round the bits or the hashes apart at some sizes only.
const SIZES: [(usize, f64); 6] = [
    (10, 0.1),
    (100, 1e-6),
    (333, 0.03),
    (1000, 0.01),
    (4096, 1e-3),
    (20_000, 1e-4),
];

fn probes(draw: &Draw) -> Vec<Probe> {
    let Some(other) = &draw.against else {
        return Vec::new();
    };
    let by = format!("by: exchange, with: {other}");
    let (cause, topic) = (Cause::VersionMismatch, "The other version");
    let probe =
        |(n, fpr)| Probe::strain(&by, (n, fpr, 6 * n as u64), Round::Versions, cause, topic);
    SIZES.map(probe).into()
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::VersionMismatch,
    "One version misreads what the other saves",
    "The hash, the way from it to a position, or the layout of the saved form has changed, and \
     the form does not say which version wrote it.",
    "Put a version in the saved form. Keep the old hashing for old forms, or refuse them.",
)
.explained_by(&[Cause::ReloadLosesMembers])];
