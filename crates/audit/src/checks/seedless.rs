//! Collisions that hold under every seed of a hash function.

use super::aliases::{SEEDLESS_RATE, alias};
use crate::check::{Cause, Check, Draw, Meaning, Played, Probe};

pub(super) const CHECK: Check = Check::new(2, probes, MEANINGS);

/// Each kind of `aliases` with its hash function, in families that change the same few bytes.
const FAMILIES: [&[(&str, &str)]; 2] = [
    &[
        ("murmur3", "MurmurHash3 x86_32"),
        ("murmur3_wide", "MurmurHash3 x64_128"),
        ("murmur2", "MurmurHash2"),
        ("murmur64a", "MurmurHash64A"),
    ],
    &[("crc32", "CRC-32"), ("crc32c", "CRC-32C")],
];
/// Those that battery 3 adds.
pub(super) const LATER_FAMILIES: [&[(&str, &str)]; 5] = [
    &[("crc64", "CRC-64")],
    &[("xxh32", "xxHash32")],
    &[("xxh64", "xxHash64")],
    &[("wyhash", "wyhash")],
    &[("thue_morse", "FNV and polynomials modulo a power of two")],
];

fn probes(_: &Draw) -> Vec<Probe> {
    FAMILIES.concat().iter().map(probe).collect()
}

pub(super) fn probe((kind, hash): &(&str, &str)) -> Probe {
    let group = "collisions that hold under every seed";
    Probe {
        excess: Some(Cause::SeedIsNoKey),
        ..alias(&format!("kind: {kind}"), hash, group)
    }
}

/// Where the collisions of unrelated hash functions all work, part of an item is ignored.
fn mere_aliases(played: &Played, excesses: &[&Played], _: &[Cause]) -> Option<Cause> {
    let works = |kind| {
        let is_own = |other: &&&Played| other.probe.is_same(&probe(kind).at(other.probe.size));
        (excesses.iter().filter(is_own)).any(|other| other.rate() >= SEEDLESS_RATE)
    };
    let families = FAMILIES.iter().chain(&LATER_FAMILIES);
    let families = families.filter(|family| family.iter().any(works));
    // Where short text collides too, the polynomial has a known base, and so takes no seed.
    let is_plain_alias = |other: &&Played| {
        other.probe.excess == Some(Cause::Aliases) && other.rate() >= SEEDLESS_RATE
    };
    let has_known_base =
        played.probe.adversary.contains("thue_morse") && excesses.iter().any(is_plain_alias);
    (played.rate() < SEEDLESS_RATE || families.count() > 1 || has_known_base)
        .then_some(Cause::Aliases)
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::SeedIsNoKey,
    "Collisions hold under every seed",
    "A seed is not a key, and items that are known to collide under any seed do so here, \
         for",
    "Hash with a keyed function such as SipHash or AES. No seed, however secret, mends \
         this one.",
)
.told_from(&[Cause::RateTooHigh, Cause::Aliases])
.takes_attacker()
.shown()
.rival(mere_aliases)
.naming(|played| played.probe.tries.clone())];
