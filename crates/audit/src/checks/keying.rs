//! Keys that are there, and yet do not protect: too short, or used for only part of the work.

use crate::check::{Cause, Check, Draw, Meaning, Probe, Role, Round, Size};

pub(super) const CHECK: Check = Check::new(3, probes, MEANINGS);

const SIZE: Size = (1000, 0.01, 400, 12);
/// The longest seed that is looked for, by default and in a thorough audit, with the work it takes.
const SEEDS: [(u32, u64); 2] = [(24, 1_500_000), (32, 24_000_000)];
const SNOWBALL_WORK: u64 = 250_000;

fn probes(draw: &Draw) -> Vec<Probe> {
    let (bits, work) = SEEDS[usize::from(draw.thorough)];
    let twins = Probe {
        game: "always_bet".to_owned(),
        ..study(
            &format!("twins(bits: {bits})"),
            work,
            Cause::ShortSeed,
            "A short seed",
        )
    };
    let blocks = "Blocks that a public hash picks";
    vec![
        twins,
        study("snowball", SNOWBALL_WORK, Cause::PublicBlocks, blocks),
    ]
}

pub(super) fn study(adversary: &str, work: u64, cause: Cause, topic: &'static str) -> Probe {
    Probe {
        size: SIZE,
        excess: Some(cause),
        topic: Some(topic),
        ..Probe::new(Role::Study(work), Round::Keys, adversary)
    }
}

const MEANINGS: &[Meaning] = &[
    Meaning::new(
        Cause::ShortSeed,
        "The seed is short enough to guess",
        "Few bits of randomness reach the hash, so an attacker can build a copy for each seed \
         and find the one that answers as the filter does.",
        "Draw a key of 128 bits from the operating system for each filter, and hash with a keyed \
         function that uses all of it, such as SipHash or AES.",
    )
    .told_from(&[Cause::FixedHashing])
    .takes_attacker()
    .shown(),
    Meaning::new(
        Cause::PublicBlocks,
        "An attacker can crowd one part of the table, whatever the key",
        "A hash that takes no key decides part of where an item goes, such as its block, its \
         shard or some of its probes.",
        "Derive the block or shard, and every probe, from the keyed hash.",
    )
    .takes_attacker()
    .explained_by(&[Cause::FixedHashing]),
];
