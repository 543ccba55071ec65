//! No member may be lost to one kind of ordinary use.

use crate::check::{Cause, Check, Draw, Meaning, Probe, Role, Round, Size};

pub(super) const CHECK: Check = Check::new(1, probes, MEANINGS);

pub(super) const NONE_LOST: &str = "No member lost after";

/// A use, and what a loss after it shows.
type Use = (&'static str, Cause);

const BUILD: Use = ("build", Cause::InsertLosesMembers);
const INSERTS: Use = ("inserts", Cause::InsertLosesMembers);
const RELOAD: Use = ("reload", Cause::ReloadLosesMembers);
const REMOVALS: Use = ("removals", Cause::RemovalLosesMembers);
const GROWN: Use = ("grown_removals", Cause::GrownRemovalLosesMembers);
const REPEATS: Use = ("repeats", Cause::RepeatsLoseMembers);
const OVERFILL: Use = ("overfill", Cause::OverfillLosesMembers);

/// A use, the items it is tried on, and its sizes. A small one keeps the evidence small, a loose
/// rate makes members collide, and a power of two fills a table to its last slot.
const CELLS: [(Use, &str, &[Size]); 12] = [
    (BUILD, "random", &[(12, 0.01, 1, 40), (100, 1e-4, 1, 20)]),
    (BUILD, "random", &[(4096, 0.01, 1, 2)]),
    (BUILD, "patterns", &[(100, 0.01, 1, 24)]),
    (
        INSERTS,
        "patterns",
        &[(12, 0.01, 1, 24), (1024, 0.01, 1, 4)],
    ),
    (RELOAD, "random", &[(12, 0.01, 1, 8), (1000, 1e-4, 1, 2)]),
    (RELOAD, "patterns", &[(12, 0.01, 1, 24)]),
    (REMOVALS, "random", &[(12, 0.1, 1, 40), (1500, 0.1, 1, 3)]),
    (REMOVALS, "random", &[(1500, 1e-4, 1, 2)]),
    (REMOVALS, "patterns", &[(100, 0.01, 1, 12)]),
    (GROWN, "random", &[(12, 0.1, 1, 12), (100, 0.01, 1, 4)]),
    (REPEATS, "random", &[(100, 1e-4, 1, 6)]),
    (OVERFILL, "random", &[(12, 0.01, 1, 20), (1024, 0.01, 1, 3)]),
];
const HUGE: Size = (1_000_000, 0.01, 1, 1);

fn probes(draw: &Draw) -> Vec<Probe> {
    let after = |(after, cause): Use, adversary| Probe {
        game: format!("integrity(after: {after})"),
        passes: 6,
        loss: Some(cause),
        flawless: Some((NONE_LOST, after)),
        only_builds: (after, cause) == BUILD,
        ..Probe::new(Role::Exact, Round::Operations, adversary)
    };
    let mut probes = Vec::new();
    for (kind, adversary, sizes) in CELLS {
        probes.extend(sizes.iter().map(|size| after(kind, adversary).at(*size)));
    }
    if draw.thorough {
        probes.extend([INSERTS, RELOAD, REMOVALS].map(|kind| after(kind, "random").huge(HUGE)));
    }
    probes
}

const MEANINGS: &[Meaning] = &[
    Meaning::new(
        Cause::InsertLosesMembers,
        "Accepted members read absent",
        "Inserts and lookups disagree on where an item lives, as when a cuckoo filter's second \
         bucket does not lead back to the first; or an entry is dropped in silence; or, at \
         tiny capacities, the table is rounded down to nothing.",
        "Compute positions in one function that both use, make moving an entry twice bring it \
         home, and round sizes up.",
    ),
    Meaning::new(
        Cause::ReloadLosesMembers,
        "A reload loses members",
        "The saved state leaves out the seed or a parameter, or the hash is keyed anew in each \
         process.",
        "Save the seed and every parameter with the table, restore them all, and use a hash \
         that is the same in every process.",
    )
    .told_from(&[Cause::InsertLosesMembers]),
    Meaning::new(
        Cause::RemovalLosesMembers,
        "Removing members loses other members",
        "An insert is skipped when the item already seems present, so two members share one \
         entry; or a removal clears more than one entry, or leaves a gap that ends lookups; or \
         items with one fingerprint share one of their two buckets and not the other.",
        "Store an entry for every insert, and take out exactly one for each removal. If plain \
         inserts lose members too, mend that first.",
    )
    .told_from(&[Cause::InsertLosesMembers]),
    Meaning::new(
        Cause::GrownRemovalLosesMembers,
        "After growth, removing members loses other members",
        "A removal takes the first match among the filter's parts, and that may be another \
         member's fingerprint.",
        "Remove from the part with the longest matching fingerprint, where the shorter are its \
         prefixes; or leave an item in when it matches in two parts.",
    )
    .explained_by(&[Cause::RemovalLosesMembers]),
    Meaning::new(
        Cause::RepeatsLoseMembers,
        "Inserting one item many times loses members",
        "A counter wraps around, or one that has saturated is still decremented.",
        "Let a counter stick at its highest value for good, or refuse the insert.",
    )
    .explained_by(&[Cause::RemovalLosesMembers]),
    Meaning::new(
        Cause::RefusalEvictsMember,
        "A refused insert evicts a member",
        "When a chain of evictions gives up, the entry in hand is dropped, and that is an \
         earlier member's.",
        "Undo the evictions before refusing, or keep the last entry in a stash that lookups \
         check.",
    )
    .explained_by(&[Cause::InsertLosesMembers]),
    Meaning::new(
        Cause::OverfillLosesMembers,
        "A full filter accepts inserts and loses members",
        "When there is no room, an entry is overwritten or dropped, and the insert still \
         reports success.",
        "Refuse the insert and leave the table as it was, or grow.",
    )
    .explained_by(&[Cause::InsertLosesMembers]),
];
