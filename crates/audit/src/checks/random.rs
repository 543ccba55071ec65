//! The rate on random items, at round sizes. `rivals` tells the causes of an excess apart.

use crate::check::{Cause, Check, Draw, Meaning, Played, Probe, Role, Round, Size};
use crate::controls::is_ordinary;
use crate::region::{LARGEST_SMALL, SMALLEST_LARGE};

pub(super) const CHECK: Check = Check::new(1, probes, MEANINGS);

/// At this rate the textbook gives 1,000 keys 2^15 bits. A table whose size is a power of two
/// sees only the low bits of each probe, where arithmetic on hashes is weakest.
const POWER_OF_TWO_RATE: f64 = 1.4546e-7;

/// Every other cell on a rate is compared with the one here that has its capacity and rate.
const SIZES: [Size; 13] = [
    (3, 0.1, 100, 200),
    (3, 1e-4, 1000, 40),
    (10, 0.01, 400, 100),
    (10, 1e-6, 2500, 40),
    (30, 1e-7, 2500, 40),
    (100, 0.01, 1000, 60),
    (100, 1e-4, 5000, 40),
    (300, 0.1, 400, 100),
    (500, 0.01, 2000, 100),
    (500, 1e-3, 4000, 32),
    (1000, POWER_OF_TWO_RATE, 3000, 32),
    (3000, 1e-5, 6000, 10),
    (20_000, 1e-4, 10_000, 6),
];
pub(super) const HUGE: [Size; 3] = [
    (200_000, 1e-6, 200_000, 6),
    (1_000_000, 0.01, 20_000, 12),
    (2_000_000, 1e-7, 500_000, 4),
];

fn probes(draw: &Draw) -> Vec<Probe> {
    let random = |round| Probe::new(Role::Random, round, "random");
    let mut probes = Vec::from(SIZES.map(|size| match size.0 {
        ..=LARGEST_SMALL => random(Round::SmallRates).at(size),
        _ => random(Round::PlainRates).at(size),
    }));
    if draw.thorough {
        probes.extend(HUGE.map(|size| probes[0].huge(size)));
    }
    probes
}

/// Whether its rate is below the share of all 32-bit hashes that its members would take.
fn outdoes_32_bits(played: &Played) -> bool {
    played.is_plain()
        && played.lookups() > 0
        && played.ceiling() < played.cell.n as f64 / 2f64.powi(32)
}

const TOO_HIGH: &str = "Too few bits or a size that is capped or rounded down; the wrong number of hashes; probes \
     that derive from two values, as in double hashing; or too short a hash or fingerprint.";
const LOWER_IT: &str = "Check the sizing first: a Bloom filter needs n ln(1/p) / (ln 2)^2 bits and log2(1/p) hashes, \
     a cuckoo filter log2(2b/p) bits a fingerprint for buckets of b. Then check that each probe \
     has fresh hash bits.";

const MEANINGS: &[Meaning] = &[
    Meaning::new(
        Cause::LaxRateMissed,
        "A rate of a half or more is missed",
        "The number of hashes or of bits is rounded down to none, so that every item reads \
         present; or it has several hashes where so few bits bear only one; or the filter \
         misses every rate.",
        "Use exactly one hash there, and at least one bit; or refuse such a rate.",
    )
    .explained_by(&[Cause::Undersized]),
    Meaning::new(
        Cause::RateTooHigh,
        "The rate is too high",
        TOO_HIGH,
        LOWER_IT,
    )
    .control(is_ordinary)
    .goes_by_size()
    .explained_by(&[
        Cause::RateSpikes,
        Cause::SizeCapped,
        Cause::ShortFingerprints,
        Cause::ShortHash,
    ]),
    Meaning::new(
        Cause::SmallFilter,
        "Small filters miss their rate",
        TOO_HIGH,
        LOWER_IT,
    )
    .told_from(&[Cause::RateTooHigh])
    .goes_by_size(),
    Meaning::new(
        Cause::Undersized,
        "The rate is too high at ordinary sizes",
        "The rate plunges with the load, so the table or a part of it is too full. It has too \
         few bits, as when a size is rounded down; or the number of hashes is wrong; or the \
         probes crowd together, as in blocks, or where they are correlated and the table's \
         size has small factors.",
        "Check the sizing: a Bloom filter needs n ln(1/p) / (ln 2)^2 bits and log2(1/p) \
         hashes, and one in blocks needs more. Round up, and draw each probe from fresh hash \
         bits, so that it can reach any bit.",
    )
    .control(is_ordinary)
    .goes_by_size()
    .explained_by(&[Cause::RateSpikes]),
    Meaning::new(
        Cause::RateSpikes,
        "The rate is too high at some sizes only",
        "The size is rounded down, or up to a power of two from a formula that leaves nothing \
         to spare; or the probes are correlated, or crowd into part of the table, where its \
         size has small factors.",
        "Round up from the exact rate of the layout. Draw each probe, and the choice of a \
         block, from fresh hash bits.",
    )
    .goes_by_size(),
    Meaning::new(
        Cause::CorrelatedProbes,
        "Low rates are missed at ordinary sizes",
        "An item's probes are not independent, as when all derive from two values by double \
         hashing. Some items then hit only a few bits, or the very bits of a member.",
        "Draw each probe from fresh hash bits, or pass each through a strong mixer before \
         reducing it to the table's size.",
    )
    .goes_by_size()
    .shown(),
    Meaning::new(
        Cause::ShortHash,
        "Large filters miss their rate",
        "Items pass through a hash that is too short. With b bits, n members give a rate of at \
         least n / 2^b, whatever the table's size.",
        "Use a hash of 64 bits or more, and keep positions that wide throughout.",
    )
    .control(outdoes_32_bits)
    .goes_by_size()
    .shown(),
    Meaning::new(
        Cause::SizeCapped,
        "The table stops growing with the capacity",
        "The table's size, or the part of it that probes can reach, has a ceiling, and a \
         larger request is cut to it in silence.",
        "Lift the ceiling and widen the positions, or refuse a capacity beyond it.",
    )
    .control(|played| played.is_plain() && played.cell.n >= SMALLEST_LARGE)
    .goes_by_size()
    .shown(),
    Meaning::new(
        Cause::ShortFingerprints,
        "Fingerprints are too short for the rate",
        "What is stored of an item has too few bits, so that the rate depends on the load \
         alone.",
        "Use log2(2b/p) bits a fingerprint for buckets of b, and log2(1/p) in a quotient or \
         xor filter. Round up, and refuse a rate that the widest cannot give.",
    )
    .goes_by_size()
    .shown(),
];
