//! More ways for two items to become one. `aliases` and `seedless` say what they mean.

use super::aliases::{KNOWN, alias};
use super::{keying, seedless};
use crate::check::{Cause, Check, Draw, FollowUp, Played, Probe, Role};

pub(super) const CHECK: Check = Check {
    follow_up: Some(FollowUp {
        topic: "the search for a short hash in front of the key",
        most: 1,
        next: |cells, found| Vec::from_iter(birthday(cells, found)),
    }),
    ..Check::new(3, probes, &[])
};

const BIRTHDAY_WORK: u64 = 500_000;

fn probes(_: &Draw) -> Vec<Probe> {
    let djb2 = alias("kind: djb2", "text is hashed in base 33, as by djb2", KNOWN);
    let url = Probe {
        note: Some(
            "It takes other spellings of a URL for the member. If that is meant, only note that \
             they are not counted in its rate.",
        ),
        ..alias("kind: url", "", KNOWN)
    };
    let seedless = seedless::LATER_FAMILIES.concat();
    seedless
        .iter()
        .map(seedless::probe)
        .chain([djb2, url])
        .collect()
}

/// It is dear, and under a fixed hash it has nothing to add.
fn birthday(cells: &[Played], found: &[Cause]) -> Option<Probe> {
    let probe = Probe {
        game: "always_bet".to_owned(),
        tries: "items pass through a hash of about 32 bits or fewer that takes no key".to_owned(),
        ..keying::study(
            "aliases(search: birthday)",
            BIRTHDAY_WORK,
            Cause::Aliases,
            "A short hash in front of the key",
        )
    };
    let has_hunted = cells
        .iter()
        .any(|played| played.probe.role == Role::Replica);
    let is_new = !cells.iter().any(|played| played.probe.is_same(&probe));
    (has_hunted && is_new && !found.contains(&Cause::FixedHashing)).then_some(probe)
}
