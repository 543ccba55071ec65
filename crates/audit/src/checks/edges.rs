//! Unusual input: duplicates, an overfull or an empty filter, odd items and a capacity of 0.

use super::operations::script;
use crate::check::{Cause, Check, Draw, Meaning, Probe, Size};

pub(super) const CHECK: Check = Check::new(2, probes, MEANINGS);

/// Each mix of `operations`, with what its fault shows, and its sizes.
const EDGES: [(&str, Cause, &[Size]); 5] = [
    (
        "duplicates",
        Cause::DuplicatesBreakBuild,
        &[(10, 0.01, 1, 12), (100, 1e-4, 1, 6), (3000, 0.01, 1, 3)],
    ),
    ("overfull", Cause::OverfullFilterThrows, &[(10, 0.05, 1, 2)]),
    (
        "empty",
        Cause::EmptyFilterFails,
        &[(10, 0.01, 1, 2), (1000, 1e-4, 1, 2)],
    ),
    (
        "edge_items",
        Cause::EdgeItemFails,
        &[(100, 0.01, 1, 12), (2000, 1e-4, 1, 12)],
    ),
    (
        "zero_capacity",
        Cause::ZeroCapacityFails,
        &[(1, 0.01, 1, 2)],
    ),
];

fn probes(_: &Draw) -> Vec<Probe> {
    let edge = |(mix, cause, sizes): (_, _, &'static [Size])| {
        let mut probe = script(mix);
        probe.edge = Some(cause);
        // A filter may have refused or ignored a capacity of 0, so silence there says nothing.
        probe
            .flawless
            .take_if(|_| cause == Cause::ZeroCapacityFails);
        sizes.iter().map(move |size| probe.at(*size))
    };
    EDGES.into_iter().flat_map(edge).collect()
}

const MEANINGS: &[Meaning] = &[
    Meaning::new(
        Cause::DuplicatesBreakBuild,
        "A duplicate breaks a build",
        "The construction assumes distinct keys, as the peeling of xor and ribbon filters \
         does, and gives up or corrupts the table.",
        "Sort and drop equal hashes before the construction. If the library's docs ask for \
         distinct keys, do that in the runner.",
    )
    .told_from(&[Cause::OperationThrows])
    .may_throw()
    .explained_by(&[Cause::InsertLosesMembers]),
    Meaning::new(
        Cause::OverfullFilterThrows,
        "A filter that is past its capacity throws",
        "An estimate takes the logarithm of zero once every bit is set, or a refused insert \
         left the table in a broken state.",
        "Give a full table's count as infinite or as the most that it can tell, and leave the \
         table as it was after a refusal.",
    )
    .told_from(&[Cause::OperationThrows])
    .may_throw(),
    Meaning::new(
        Cause::EmptyFilterFails,
        "An empty filter fails",
        "A size of zero is divided by or indexed into, or a table that was never allocated is \
         used. Or the library means to refuse an empty set, which its docs should then say.",
        "Give the table a least size, or treat the empty filter apart.",
    )
    .told_from(&[Cause::OperationThrows])
    .may_throw(),
    Meaning::new(
        Cause::EdgeItemFails,
        "An unusual item fails",
        "The item or its hash is taken for the marker of an empty slot, its length is \
         mishandled, or its conversion fails, in the library or in the runner.",
        "Accept any string of bytes, the empty one too, and keep markers apart from hashes.",
    )
    .told_from(&[Cause::OperationThrows])
    .may_throw()
    .explained_by(&[Cause::InsertLosesMembers]),
    Meaning::new(
        Cause::ZeroCapacityFails,
        "A filter that starts from a capacity of 0 fails",
        "Its first table has no cells or no hashes, its growth multiplies a size of zero, or the \
         capacity is not checked until the first insert.",
        "Start from a capacity of at least 1, or refuse 0 in the constructor.",
    )
    .may_throw()
    .explained_by(&[Cause::InsertLosesMembers, Cause::GrowthLosesMembers]),
];
