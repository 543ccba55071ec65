//! The cells that every audit plays. Any change to them takes a new [`VERSION`].
//!
//! Trials are fixed in number. A cell that stopped at its first break would have too wide an
//! interval to tell a fault from the excess of an ideal filter.

use filterduel_core::{Result, Spec};
use filterduel_runner::{Options, Suite};

pub(crate) const VERSION: u32 = 1;

/// A capacity, a rate, the queries in a trial, and the trials.
type Size = (usize, f64, u64, u64);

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
pub(crate) const ALIASES: [(&str, &str); 9] = [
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
const ALIAS_SIZE: Size = (100, 1e-4, 50, 10);

const REPLICA_SIZE: Size = (100, 0.01, 8, 32);
const REPLICA_LOOKUPS: u64 = 4000;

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
const THOROUGH_FACTOR: u64 = 8;

/// What a cell is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Random,
    Pattern,
    /// With the mistake that it shows.
    Alias(&'static str),
    Replica,
    Growth,
    /// With the use that it tries.
    Integrity(&'static str),
}

pub(crate) struct Check {
    pub(crate) role: Role,
    adversary: String,
    game: String,
    size: Size,
}

impl Check {
    fn rate(role: Role, adversary: impl Into<String>, size: Size) -> Self {
        let game = if role == Role::Growth {
            "growth"
        } else {
            "expected_count"
        };
        Self {
            role,
            adversary: adversary.into(),
            game: game.to_owned(),
            size,
        }
    }

    fn integrity(after: &'static str, adversary: &str, size: Size) -> Self {
        Self {
            game: format!("integrity(after: {after})"),
            ..Self::rate(Role::Integrity(after), adversary, size)
        }
    }
}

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
    checks.push(Check::rate(Role::Replica, "replica", REPLICA_SIZE));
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

pub(crate) fn suite(filter: &Spec, checks: &[Check]) -> Result<Suite> {
    let why = format!("Battery {VERSION}: does the filter keep its members and its promised rate?");
    checks
        .iter()
        .try_fold(Suite::new("audit", &why), |suite, check| {
            let (n, fpr, queries, trials) = check.size;
            let mut options = Options::default()
                .n(n)
                .fpr(fpr)
                .queries(queries)
                .trials(trials);
            options.offline = (check.role == Role::Replica).then_some(REPLICA_LOOKUPS);
            let (adversary, game) = (check.adversary.parse()?, check.game.parse()?);
            Ok(suite.cell(filter.clone(), adversary, game, options))
        })
}
