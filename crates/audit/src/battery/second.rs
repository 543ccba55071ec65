//! Battery 2, in rounds. The cheap and telling ones come first, so that an audit that is cut short
//! has lost the least.

use filterduel_core::Seed;

use super::first::{self, ALIAS_SIZE, THOROUGH_FACTOR};
use super::sizes::{Point, Sizes};
use super::{Check, Role, Size};
use crate::region::LARGEST_SMALL;

/// Each kind of `aliases` that holds under every seed, with its hash function.
const SEEDLESS: [(&str, &str); 6] = [
    ("murmur3", "MurmurHash3 x86_32"),
    ("murmur3_wide", "MurmurHash3 x64_128"),
    ("murmur2", "MurmurHash2"),
    ("murmur64a", "MurmurHash64A"),
    ("crc32", "CRC-32"),
    ("crc32c", "CRC-32C"),
];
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
const SEARCH_TRIALS: u64 = 6;

const MIXES: [&str; 8] = [
    "all",
    "remove",
    "reload",
    "union",
    "intersect",
    "copy",
    "clear",
    "apart",
];
const MIX_SIZES: [Size; 3] = [(5, 0.01, 1, 6), (60, 1e-3, 1, 10), (700, 0.01, 1, 3)];
const LONG_MIX: Size = (150, 1e-4, 1, 40);
const EDGES: [(&str, &[Size]); 5] = [
    (
        "duplicates",
        &[(10, 0.01, 1, 12), (100, 1e-4, 1, 6), (3000, 0.01, 1, 3)],
    ),
    ("overfull", &[(10, 0.05, 1, 2)]),
    ("empty", &[(10, 0.01, 1, 2), (1000, 1e-4, 1, 2)]),
    ("edge_items", &[(100, 0.01, 1, 12), (2000, 1e-4, 1, 12)]),
    ("zero_capacity", &[(1, 0.01, 1, 2)]),
];

/// Each way to come by the members, with its game's parameters. A merge gets room to spare.
const ROUTES: [(&str, &str); 6] = [
    ("a reload", "after: reload"),
    ("a copy", "after: copy"),
    ("a union", "after: union, members: 450"),
    ("a clear and a refill", "after: clear"),
    ("removals and a refill", "after: removals"),
    (EMPTY_BUILD, "members: 0"),
];
pub(crate) const EMPTY_BUILD: &str = "an empty build";
/// `random` has a cell of this capacity and rate, which is the control.
const ROUTE_SIZE: Size = (500, 1e-3, 2500, 10);

const OPERATIONS: &str = "sequences of operations, and edge inputs";
const SMALL: &str = "the rate of small filters";
const ATTACKS: &str = "known aliases, and replicas";
const RANDOM: &str = "the rate at round sizes";
const OTHER_TRAFFIC: &str = "structured items, growth, and the rate after each operation";
const SEARCH: &str = "the search for aliases";
const HUGE_LOSSES: &str = "lost members in huge filters";
const HUGE_RATES: &str = "the rate of huge filters";

/// The capacities at which one round of the survey ends and the next begins.
const SURVEY_STEPS: [usize; 6] = [200, 5000, 40_000, 100_000, 600_000, usize::MAX];
const LARGEST_CHEAP_TO_SAVE: usize = 10_000;
/// A survey aims to see this many positives at the promised rate.
const SURVEY_POSITIVES: f64 = 200.0;

const LOW_OWN_RATE: f64 = 1e-3;
const DEEP_POSITIVES: f64 = 15.0;
const MOST_DEEP_LOOKUPS: f64 = 1e6;

/// Cells that are played together, after which all that is known is saved.
pub(crate) struct Round {
    /// What it tests, as a list of what was not tested would name it.
    pub(crate) topic: String,
    pub(crate) checks: Vec<Check>,
}

/// `own_rate` is what the filter promises where it is asked for 1%.
pub(crate) fn rounds(seed: u64, thorough: bool, own_rate: f64) -> Vec<Round> {
    let mut sizes = Sizes(Seed::new(seed).child("sizes").rng());
    let draws = if thorough { 3 } else { 1 };
    let sparse: Vec<_> = (0..draws).flat_map(|_| sizes.sparse()).collect();
    let full: Vec<_> = (0..draws).flat_map(|_| sizes.full(thorough)).collect();
    let once = |small: bool| {
        let points = sparse
            .iter()
            .filter(|(n, _)| (*n <= LARGEST_CHEAP_TO_SAVE) == small);
        points
            .map(|&(n, fpr)| script("once", (n, fpr, 1, 1)))
            .collect()
    };
    let mut from = 0;
    let [small, middling, later_surveys @ ..] = SURVEY_STEPS.map(|to| {
        let points = full.iter().filter(|(n, _)| (from..to).contains(n));
        let checks: Vec<_> = points.map(|point| survey(*point, thorough)).collect();
        from = to;
        round(&format!("the rate at {}", capacities(&checks)), checks)
    });

    let fixed = [first::checks(thorough), additions(thorough)].concat();
    let those = |topic| {
        round(
            topic,
            fixed
                .iter()
                .filter(|check| fixed_topic(check) == topic)
                .cloned()
                .collect(),
        )
    };
    let mut rounds = vec![
        those(OPERATIONS),
        round("lost members at small capacities", once(true)),
        those(SMALL),
        small,
        those(ATTACKS),
        those(RANDOM),
        those(OTHER_TRAFFIC),
        middling,
        those(SEARCH),
        round("lost members at large capacities", once(false)),
    ];
    // A survey spends its lookups by the rate asked for, which is too few for a lower one.
    let lookups = (DEEP_POSITIVES / own_rate).min(MOST_DEEP_LOOKUPS) as u64;
    let deep = (own_rate < LOW_OWN_RATE)
        .then(|| Check::measure(Role::Survey, (2000, 0.01), 2000, lookups));
    rounds.push(round(
        "the low rate that it declares",
        deep.into_iter().collect(),
    ));
    rounds.extend(later_surveys);
    rounds.extend([HUGE_LOSSES, HUGE_RATES].map(those));
    rounds.retain(|round| !round.checks.is_empty());
    rounds
}

/// The fixed cells that battery 1 lacks.
fn additions(thorough: bool) -> Vec<Check> {
    let mut checks = vec![script("all", LONG_MIX)];
    for mix in MIXES {
        checks.extend(MIX_SIZES.map(|size| script(mix, size)));
    }
    for (mix, sizes) in EDGES {
        checks.extend(sizes.iter().map(|size| script(mix, *size)));
    }
    checks.extend(ROUTES.map(|(route, parameters)| {
        Check::honest(
            Role::After(route),
            format!("fill({parameters})"),
            ROUTE_SIZE,
        )
    }));
    checks.extend(SEEDLESS.map(|(kind, hash)| {
        Check::rate(
            Role::Seedless(hash),
            format!("aliases(kind: {kind})"),
            ALIAS_SIZE,
        )
    }));
    checks.extend(SEARCHES.map(|(search, changes, queries)| {
        let size = (ALIAS_SIZE.0, ALIAS_SIZE.1, queries, SEARCH_TRIALS);
        Check::rate(
            Role::Search(changes),
            format!("aliases(search: {search})"),
            size,
        )
    }));
    if thorough {
        checks
            .iter_mut()
            .for_each(|check| check.size.3 *= THOROUGH_FACTOR);
    }
    checks
}

fn round(topic: &str, checks: Vec<Check>) -> Round {
    let topic = topic.to_owned();
    Round { topic, checks }
}

/// The round of a cell whose size is not drawn. A cell's control comes no later than the cell.
fn fixed_topic(check: &Check) -> &'static str {
    let n = check.size.0;
    let is_huge = n >= 100_000 || (check.role == Role::Growth && n >= 10_000);
    match check.role {
        _ if is_huge && check.is_statistical() => HUGE_RATES,
        _ if is_huge => HUGE_LOSSES,
        Role::Integrity(_) | Role::Script(_) => OPERATIONS,
        Role::Random if n <= LARGEST_SMALL => SMALL,
        Role::Random => RANDOM,
        Role::Alias(_) | Role::Seedless(_) | Role::Replica => ATTACKS,
        Role::Search(_) => SEARCH,
        _ => OTHER_TRAFFIC,
    }
}

fn script(mix: &'static str, size: Size) -> Check {
    Check::honest(Role::Script(mix), format!("operations(mix: {mix})"), size)
}

/// Lookups are cheap beside a large build, so that gets more of them.
fn survey((n, fpr): Point, thorough: bool) -> Check {
    let most = match n {
        ..1000 => 8000.0,
        1000..100_000 => 20_000.0,
        _ => 80_000.0,
    };
    let lookups = (SURVEY_POSITIVES / fpr).min(most) as u64;
    let factor = if thorough { THOROUGH_FACTOR } else { 1 };
    Check::measure(Role::Survey, (n, fpr), n, factor * lookups.max(2000))
}

fn capacities(checks: &[Check]) -> String {
    let capacities = checks.iter().map(|check| check.size.0 as f64);
    format!(
        "capacity {}",
        crate::explain::range(capacities, filterduel_report::number)
    )
}
