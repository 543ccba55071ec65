//! The rate once the members have come by another way than a build.

use crate::check::{Cause, Check, Draw, Meaning, Probe, Role, Round, Size};

pub(super) const CHECK: Check = Check::new(2, probes, MEANINGS);

/// Each way, with its game's parameters. A merge gets room to spare.
const ROUTES: [(&str, &str); 5] = [
    ("a reload", "after: reload"),
    ("a copy", "after: copy"),
    ("a union", "after: union, members: 450"),
    ("a clear and a refill", "after: clear"),
    ("removals and a refill", "after: removals"),
];
/// `random` has a cell of this capacity and rate, which is the control.
const SIZE: Size = (500, 1e-3, 2500, 10);

fn probes(_: &Draw) -> Vec<Probe> {
    let route = |(route, parameters)| Probe {
        game: format!("fill({parameters})"),
        size: SIZE,
        excess: Some(Cause::OperationRaisesRate),
        tries: format!("after {route}"),
        sound: Some(format!("After {route}")),
        ..Probe::new(Role::Traffic, Round::OtherTraffic, "random")
    };
    let empty = Probe {
        excess: Some(Cause::EmptyFilterFails),
        edge: Some(Cause::EmptyFilterFails),
        sound: None,
        ..route(("an empty build", "members: 0"))
    };
    ROUTES.map(route).into_iter().chain([empty]).collect()
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::OperationRaisesRate,
    "An operation raises the rate",
    "The operation drops or rounds a parameter, such as the number of hashes or the \
         table's size, or leaves cells set that it should free.",
    "Carry every parameter over exactly, and free all that the departed items held.",
)
.told_from(&[Cause::RateTooHigh])
.explained_by(&[Cause::ItemsLinger])];
