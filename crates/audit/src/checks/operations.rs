//! Random sequences of operations against an exact set, and each operation once at many sizes.

use filterduel_challenger::upkeep::{Occasion, SlipKind, Slips};

use crate::check::{Cause, Check, Draw, Meaning, Played, Probe, Role, Round, Size};

pub(super) const CHECK: Check = Check::new(2, probes, MEANINGS);

/// Each mix of operations, with what its loss of a member would show.
const MIXES: [(&str, Option<Cause>); 7] = [
    ("remove", Some(Cause::RemovalLosesMembers)),
    ("reload", Some(Cause::ReloadLosesMembers)),
    ("union", Some(Cause::UnionLosesMembers)),
    ("intersect", Some(Cause::IntersectionLosesMembers)),
    ("copy", Some(Cause::CopyLosesMembers)),
    ("clear", None),
    ("apart", None),
];
const SIZES: [Size; 3] = [(5, 0.01, 1, 6), (60, 1e-3, 1, 10), (700, 0.01, 1, 3)];
const LONG_SIZE: Size = (150, 1e-4, 1, 40);
const LARGEST_CHEAP_TO_SAVE: usize = 10_000;
const AGREED: &str = "Agreed with an exact set in";

fn probes(draw: &Draw) -> Vec<Probe> {
    let all = Probe {
        flawless: Some((AGREED, "random sequences")),
        ..script("all")
    };
    let mut probes = vec![all.at(LONG_SIZE)];
    probes.extend(SIZES.map(|size| all.at(size)));
    for (mix, loss) in MIXES {
        probes.extend(SIZES.map(|size| Probe {
            loss,
            size,
            ..script(mix)
        }));
    }
    probes.extend(draw.sparse.iter().map(|&(n, fpr)| Probe {
        role: Role::Sparse,
        round: match n {
            ..=LARGEST_CHEAP_TO_SAVE => Round::SmallCapacities,
            _ => Round::LargeCapacities,
        },
        size: (n, fpr, 1, 1),
        ..script("once")
    }));
    probes
}

pub(super) fn script(mix: &'static str) -> Probe {
    Probe {
        game: format!("operations(mix: {mix})"),
        passes: 20,
        flawless: Some((AGREED, mix)),
        ..Probe::new(Role::Exact, Round::Operations, "random")
    }
}

/// What the slips of a script show.
pub(crate) fn cause_of(slips: Slips, probe: &Probe) -> Cause {
    match (slips.kind, slips.after, probe.edge) {
        (SlipKind::Count, ..) => Cause::WrongCount,
        (SlipKind::Shared, ..) => Cause::SharedState,
        (SlipKind::Lingers, ..) => Cause::ItemsLinger,
        (.., Some(Cause::ZeroCapacityFails)) => Cause::ZeroCapacityFails,
        (_, Occasion::Reload, _) => Cause::ReloadLosesMembers,
        (_, Occasion::Remove, _) => Cause::RemovalLosesMembers,
        (_, Occasion::GrownRemove, _) => Cause::GrownRemovalLosesMembers,
        (_, Occasion::Union, _) => Cause::UnionLosesMembers,
        (_, Occasion::Intersect, _) => Cause::IntersectionLosesMembers,
        (_, Occasion::Copy, _) => Cause::CopyLosesMembers,
        (_, Occasion::Refusal, _) => Cause::RefusalEvictsMember,
        (_, Occasion::Overfill, _) => Cause::OverfillLosesMembers,
        (_, Occasion::Growth, _) => Cause::GrowthLosesMembers,
        (_, Occasion::Sequence, _) => Cause::SequenceLosesMembers,
        (.., None | Some(Cause::OverfullFilterThrows)) => Cause::InsertLosesMembers,
        (.., Some(edge)) => edge,
    }
}

fn is_plain_script(played: &Played) -> bool {
    played.probe.edge.is_none() && Slips::among(&played.cell.details).is_some()
}

const MEANINGS: &[Meaning] = &[
    Meaning::new(
        Cause::SequenceLosesMembers,
        "A sequence of operations loses members",
        "An earlier step of the example leaves a field stale, or a table in a state that later \
         steps do not expect.",
        "Find the step that the example cannot do without, and have it restore every field.",
    )
    .explained_by(&[
        Cause::InsertLosesMembers,
        Cause::RemovalLosesMembers,
        Cause::GrownRemovalLosesMembers,
        Cause::GrowthLosesMembers,
    ]),
    Meaning::new(
        Cause::UnionLosesMembers,
        "A union loses members",
        "The tables are combined by the wrong operation or over the wrong length, part of the \
         other filter is skipped, or the two hash differently though they were made alike.",
        "Combine every cell of every part, and refuse two filters whose seeds or parameters \
         differ.",
    )
    .told_from(&[Cause::InsertLosesMembers]),
    Meaning::new(
        Cause::IntersectionLosesMembers,
        "An intersection loses common members",
        "The tables are combined by the wrong operation, or an item need not lie in the same \
         place in both, as in a cuckoo filter or one that grows in parts.",
        "Intersect cell by cell only where an item has one fixed set of cells, and refuse it \
         elsewhere.",
    )
    .told_from(&[Cause::InsertLosesMembers]),
    Meaning::new(
        Cause::CopyLosesMembers,
        "A copy loses members",
        "The copy leaves out the seed, a parameter or part of the table.",
        "Copy every field, and work none of them out again.",
    )
    .told_from(&[Cause::InsertLosesMembers]),
    Meaning::new(
        Cause::SharedState,
        "Two filters share their state",
        "A copy or a merge takes the table by reference, or the table belongs to the class and \
         not to the instance.",
        "Give each filter a table of its own, and copy it deeply.",
    )
    .told_from(&[Cause::InsertLosesMembers]),
    Meaning::new(
        Cause::ItemsLinger,
        "Items that were taken out stay",
        "The operation changes nothing, or only part of the table, or a copy of it; or the \
         saved form holds an older state.",
        "Apply it to every part of the table, in place.",
    )
    .told_from(&[Cause::RateTooHigh])
    .control(is_plain_script),
    Meaning::new(
        Cause::WrongCount,
        "The count is wrong",
        "The operation does not carry over or update the counter, or the estimate uses the \
         wrong formula.",
        "Update the counter in every operation. Where that cannot be exact, as in a union, \
         estimate it from the share of bits set: -(m / k) ln(1 - set / m).",
    ),
    Meaning::new(
        Cause::LookupThrows,
        "A lookup throws",
        "A position is out of range, a search for distinct positions never ends, or the item's \
         conversion fails, in the library or in the runner.",
        "Start from the message and the example. Bound every loop, and every position by the \
         table's size.",
    )
    .control(is_plain_script)
    .may_throw(),
    Meaning::new(
        Cause::OperationThrows,
        "An operation throws",
        "It assumes a size or a state that an ordinary filter need not have, in the library or \
         in the runner. If it never works, a dependency may have changed under it.",
        "Start from the message and the example.",
    )
    .control(is_plain_script)
    .may_throw(),
    Meaning::new(
        Cause::Crash,
        "The process dies on a valid request",
        "Memory is read or written out of bounds, a size is divided by zero, or an assertion \
         fails, in the library or in the runner.",
        "Run the example under a debugger or a sanitiser. Refuse with an error what the library \
         cannot do.",
    )
    .may_throw(),
];
