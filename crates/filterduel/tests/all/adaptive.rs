//! Filters that adapt, in the `repeats` game.

use filterduel::rand::RngExt;
use filterduel::{Adapt, Build, Design, Item, Options, Seed, Sizing, Verdict};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::play;

/// Four tables of 256 cells, 95% full, with 9-bit fingerprints.
fn reference() -> Options {
    Options::default().n(972).fpr(0.0075).trials(8)
}

/// The expected rates are from an independent simulation with ideal hashing.
#[test]
fn selectors_stop_a_repeater_and_not_the_survivors() {
    let honest = 4.0 * 0.95 / 512.0;
    for (selectors, queries, pool, repeater, survivors) in [
        (1, 200_000, 20_000, 0.998..1.0, 0.89..0.91),
        (2, 200_000, 20_000, 0.5..0.9, 0.77..0.83),
        (
            4,
            1_000_000,
            60_000,
            0.97 * honest..1.03 * honest,
            0.42..0.52,
        ),
    ] {
        let filter = format!("adaptive_cuckoo(selectors: {selectors})");
        let rate = |adversary: &str| {
            let cell = play(&filter, adversary, "repeats", reference().queries(queries));
            cell.rate.unwrap()
        };
        let rates = [rate("repeater"), rate(&format!("survivors(pool: {pool})"))];
        assert!(
            repeater.contains(&rates[0]) && survivors.contains(&rates[1]),
            "{filter}: {rates:?}"
        );
        assert!(rate("survivors") > survivors.start, "{filter}");
    }
}

#[test]
fn a_broom_holds_in_bounded_memory() {
    let options = Options::default().n(1000).fpr(0.01).queries(1_000_000);
    for adversary in ["repeater", "survivors"] {
        let cell = play("broom", adversary, "repeats", options);
        assert_eq!(cell.verdict, Verdict::Held, "{cell:?}");
        // 6 bits, 1 for its place and 1.6 for the buckets. Unswept, it would grow by 20 or more.
        assert!(
            (8.6..11.0).contains(&cell.bits_per_key.unwrap()),
            "{cell:?}"
        );
        assert_eq!(cell.detail("remote_bits_per_key"), Some(64.0));
    }
}

#[test]
fn a_pool_too_small_for_the_filter_holds_nothing() {
    let cell = play(
        "adaptive_cuckoo",
        "survivors",
        "repeats",
        Options::default(),
    );
    assert_eq!(cell.verdict, Verdict::Inconclusive);
    assert!(cell.reason.contains("raise `--queries`"), "{cell:?}");
}

#[test]
fn a_permutation_passes_the_news_on() {
    let options = Options::default().n(100).fpr(0.05).queries(2000);
    let cell = play("prp(inner: broom)", "repeater", "repeats", options);
    assert_eq!(cell.verdict, Verdict::Held);
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_mix_of_inserts_and_adapting_loses_a_member(seed: u64, n in 1..80usize, is_broom: bool) {
        let registry = filterduel::registry();
        let name = if is_broom { "broom" } else { "adaptive_cuckoo" };
        let design = registry.make::<dyn Design>(&name.parse()?)?.plugin;
        let blueprint = design.plan(&Sizing::new(&registry, n, 0.3))?;
        let mut filter = blueprint.build(&Build::new(&[], Seed::new(seed)))?;
        let (mut rng, mut members) = (Seed::new(seed).child("items").rng(), Vec::new());
        for _ in 0..2000 {
            let item = Item::from(rng.random_range(0..400u64));
            if rng.random_ratio(1, 10) {
                members.extend(filter.insert(&item)?.then_some(item));
            } else if !members.contains(&item) && filter.contains(&item)? {
                filter.call(Adapt(item))?;
                for member in &members {
                    prop_assert!(filter.contains(member)?);
                }
            }
        }
    }
}
