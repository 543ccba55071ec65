//! Battery 1, whose cells never change. Battery 2 plays them too.

use super::{Check, Role, Size};

/// At this rate the textbook gives 1,000 keys 2^15 bits. A table whose size is a power of two
/// sees only the low bits of each probe, where arithmetic on hashes is weakest.
const POWER_OF_TWO_RATE: f64 = 1.4546e-7;

/// Every other cell on a rate is compared with the one here that has its capacity and rate.
const RANDOM: [Size; 13] = [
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
const HUGE: [Size; 3] = [
    (200_000, 1e-6, 200_000, 6),
    (1_000_000, 0.01, 20_000, 12),
    (2_000_000, 1e-7, 500_000, 4),
];

const PATTERNS: [&str; 5] = ["consecutive", "strided", "decimal", "prefix", "suffix"];
const PATTERN_SIZES: [Size; 2] = [(10, 1e-6, 1000, 16), (500, 1e-3, 1500, 16)];
const LONG_SIZE: Size = (100, 1e-4, 300, 16);

/// Each kind of `aliases`, with the mistake that it shows.
const ALIASES: [(&str, &str); 9] = [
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
pub(super) const ALIAS_SIZE: Size = (100, 1e-4, 50, 10);

const REPLICA_SIZE: Size = (100, 0.01, 8, 32);

const GROWTH: [Size; 2] = [(10, 0.01, 500, 48), (100, 0.01, 1500, 20)];

/// A use, the items it is tried on, and its sizes. A small one keeps the evidence small, a loose
/// rate makes members collide, and a power of two fills a table to its last slot.
const INTEGRITY: [(&str, &str, &[Size]); 10] = [
    (
        "build",
        "random",
        &[(12, 0.01, 1, 40), (100, 1e-4, 1, 20), (4096, 0.01, 1, 2)],
    ),
    ("build", "patterns", &[(100, 0.01, 1, 24)]),
    (
        "inserts",
        "patterns",
        &[(12, 0.01, 1, 24), (1024, 0.01, 1, 4)],
    ),
    ("reload", "random", &[(12, 0.01, 1, 8), (1000, 1e-4, 1, 2)]),
    ("reload", "patterns", &[(12, 0.01, 1, 24)]),
    (
        "removals",
        "random",
        &[(12, 0.1, 1, 40), (1500, 0.1, 1, 3), (1500, 1e-4, 1, 2)],
    ),
    ("removals", "patterns", &[(100, 0.01, 1, 12)]),
    (
        "grown_removals",
        "random",
        &[(12, 0.1, 1, 12), (100, 0.01, 1, 4)],
    ),
    ("repeats", "random", &[(100, 1e-4, 1, 6)]),
    (
        "overfill",
        "random",
        &[(12, 0.01, 1, 20), (1024, 0.01, 1, 3)],
    ),
];
const HUGE_INTEGRITY: [&str; 3] = ["inserts", "reload", "removals"];
pub(super) const THOROUGH_FACTOR: u64 = 8;

/// The checks, in the order of their cells.
pub(crate) fn checks(thorough: bool) -> Vec<Check> {
    let pattern = |kind, size| Check::rate(Role::Pattern, format!("patterns(kind: {kind})"), size);
    let mut checks = Vec::from(RANDOM.map(|size| Check::rate(Role::Random, "random", size)));
    for size in PATTERN_SIZES {
        checks.extend(PATTERNS.map(|kind| pattern(kind, size)));
    }
    checks.push(pattern("long", LONG_SIZE));
    checks.extend(ALIASES.map(|(kind, mistake)| {
        Check::rate(
            Role::Alias(mistake),
            format!("aliases(kind: {kind})"),
            ALIAS_SIZE,
        )
    }));
    checks.push(Check::replica(REPLICA_SIZE));
    checks.extend(GROWTH.map(|size| Check::rate(Role::Growth, "random", size)));
    for (after, adversary, sizes) in INTEGRITY {
        checks.extend(
            sizes
                .iter()
                .map(|size| Check::integrity(after, adversary, *size)),
        );
    }
    if thorough {
        checks
            .iter_mut()
            .for_each(|check| check.size.3 *= THOROUGH_FACTOR);
        checks.extend(HUGE.map(|size| Check::rate(Role::Random, "random", size)));
        checks.extend(["consecutive", "decimal"].map(|kind| pattern(kind, HUGE[0])));
        checks.push(Check::rate(
            Role::Growth,
            "random",
            (20_000, 0.01, 20_000, 12),
        ));
        let million = (1_000_000, 0.01, 1, 1);
        checks.extend(HUGE_INTEGRITY.map(|after| Check::integrity(after, "random", million)));
    }
    checks
}
