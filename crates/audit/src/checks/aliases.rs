//! Items that a careless conversion maps onto a member.

use crate::check::{Cause, Check, Draw, Meaning, Played, Probe, Role, Round, Size};

pub(super) const CHECK: Check = Check::new(1, probes, MEANINGS);

/// Each kind of `aliases`, with the mistake that it shows.
const KINDS: [(&str, &str); 9] = [
    ("low_bits", "an integer is cut to 32 bits"),
    (
        "mersenne",
        "integers are hashed modulo 2^61 - 1, as by Python's `hash`",
    ),
    (
        "folded_halves",
        "an integer's halves are folded together, as by Java's `hashCode`",
    ),
    ("double", "an integer is rounded to a double"),
    ("trailing_zeros", "trailing zero bytes are ignored"),
    ("after_zero", "an item is cut at its first zero byte"),
    ("long_prefix", "only the start of a long item is hashed"),
    (
        "polynomial",
        "text is hashed in base 31, as by Java's `hashCode`",
    ),
    ("invalid_text", "bytes that are not UTF-8 are replaced"),
];
pub(super) const KNOWN: &str = "known kinds of alias";
const SIZE: Size = (100, 1e-4, 50, 10);
/// True aliases nearly always work. Near misses that sometimes do are a weak hash.
const ALIAS_RATE: f64 = 0.5;
/// A collision that holds under every seed is aimed at one of two alignments.
pub(super) const SEEDLESS_RATE: f64 = 0.3;

fn probes(_: &Draw) -> Vec<Probe> {
    let known = |(kind, mistake)| alias(&format!("kind: {kind}"), mistake, KNOWN);
    KINDS.map(known).into()
}

/// The adversary with these parameters, which tries this, and is counted among `group`.
pub(super) fn alias(parameters: &str, tries: &str, group: &str) -> Probe {
    Probe {
        size: SIZE,
        excess: Some(Cause::Aliases),
        topic: Some("aliases"),
        tries: tries.to_owned(),
        sound: Some(group.to_owned()),
        ..Probe::new(
            Role::Attack,
            Round::Attacks,
            format!("aliases({parameters})"),
        )
    }
}

fn weak_hash(played: &Played, _: &[&Played], found: &[Cause]) -> Option<Cause> {
    (played.rate() < ALIAS_RATE && found.contains(&Cause::WeakHash)).then_some(Cause::WeakHash)
}

fn mistake(played: &Played) -> String {
    let tries = &played.probe.tries;
    match played.probe.excess {
        Some(Cause::SeedIsNoKey) if played.rate() < SEEDLESS_RATE => {
            format!("the known collisions of {tries} work on some items")
        }
        _ if played.probe.adversary.contains("thue_morse") => {
            format!("the known collisions of {tries} work")
        }
        Some(Cause::SeedIsNoKey) => "changes to its first bytes go unnoticed".to_owned(),
        _ => tries.clone(),
    }
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::Aliases,
    "Some items are always taken for a member",
    "Distinct items become the same before the filter's own hash sees them, in the library \
         or in the code that calls it",
    "Hash the whole item, with its length, and never through the language's own hash or a \
         conversion that loses bits.",
)
.told_from(&[Cause::RateTooHigh])
.takes_attacker()
.rival(weak_hash)
.naming(mistake)];
