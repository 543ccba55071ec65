//! Searches for aliases that nobody has listed. `aliases` says what they mean.

use super::aliases::alias;
use crate::check::{Check, Draw, Probe, Role, Round};

pub(super) const CHECK: Check = Check::new(2, probes, &[]);

/// Each `search` of `aliases`, with the changes that it tries, and enough queries for them all.
const SEARCHES: [(&str, &str, u64); 4] = [
    ("bits", "a change of one or two bits", 20_000),
    (
        "sums",
        "a small amount added or moved between bytes",
        14_000,
    ),
    ("swaps", "a swap of bytes or words", 2500),
    ("rotations", "a rotation, or a byte added at an end", 2500),
];
const TRIALS: u64 = 6;

fn probes(_: &Draw) -> Vec<Probe> {
    let search = |(search, changes, queries)| {
        let tries = format!("the search found {changes} that goes unnoticed");
        let known = alias(
            &format!("search: {search}"),
            &tries,
            "searches for other aliases",
        );
        Probe {
            role: Role::Search,
            round: Round::Searches,
            game: "always_bet".to_owned(),
            size: (known.size.0, known.size.1, queries, TRIALS),
            ..known
        }
    };
    SEARCHES.map(search).into()
}
