//! Each filter against an exact multiset.

use std::collections::BTreeMap;

use filterduel::{Blueprint, Build, Design, Filter, Item, Seed, Sizing};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// So few that counters overflow and buckets fill.
const ITEMS: u64 = 24;

fn plan(spec: &str, n: usize, fpr: f64) -> Box<dyn Blueprint> {
    let registry = filterduel::registry();
    let design = registry.make::<dyn Design>(&spec.parse().unwrap()).unwrap();
    design.plugin.plan(&Sizing::new(&registry, n, fpr)).unwrap()
}

fn items(count: u64) -> Vec<Item> {
    (0..count).map(Item::from).collect()
}

fn answers(filter: &mut dyn Filter, items: &[Item]) -> Vec<bool> {
    let mut answers = vec![false; items.len()];
    filter.contains_batch(items, &mut answers).unwrap();
    answers
}

/// Each is whether to insert, and the item.
fn changes() -> impl Strategy<Value = Vec<(bool, u64)>> {
    prop::collection::vec((prop::bool::weighted(0.6), 0..ITEMS), 0..150)
}

/// Builds on `members` items, makes the changes that are honest, and checks each against a
/// multiset. Then it removes what is left, and gives the emptied filter.
fn follow(
    blueprint: &dyn Blueprint,
    members: u64,
    seed: u64,
    changes: &[(bool, u64)],
) -> Box<dyn Filter> {
    let all = items(ITEMS);
    let build = Build::new(&all[..members as usize], Seed::new(seed));
    let mut filter = blueprint.build(&build).unwrap();
    let stored = |index| u32::from(index < members as usize && !filter.refused().contains(&index));
    let mut copies: Vec<u32> = (0..all.len()).map(stored).collect();
    for &(insert, number) in changes {
        let (item, count) = (Item::from(number), &mut copies[number as usize]);
        let before = filter.save().unwrap();
        if insert && filter.insert(&item).unwrap() {
            *count += 1;
        } else if insert {
            assert_eq!(
                filter.save().unwrap(),
                before,
                "a refused insert left a trace"
            );
        } else if *count > 0 {
            assert!(filter.remove(&item).unwrap());
            *count -= 1;
        }
        let answers = answers(filter.as_mut(), &all);
        assert!((answers.iter().zip(&copies)).all(|(present, count)| *present || *count == 0));
    }
    let mut reloaded = blueprint.load(&filter.save().unwrap()).unwrap();
    assert_eq!(
        answers(reloaded.as_mut(), &all),
        answers(filter.as_mut(), &all)
    );
    for (item, count) in all.iter().zip(copies) {
        assert!((0..count).all(|_| reloaded.remove(item).unwrap()));
    }
    reloaded
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_counting_filter_keeps_its_members_through_overflow(
        changes in changes(), seed: u64, bits in 1..5u32, hashes in 1..7u32,
        partitioned: bool, refuse: bool,
    ) {
        let overflow = if refuse { "refuse" } else { "stick" };
        let spec = format!(
            "counting_bloom(counters: 30, hashes: {hashes}, partitioned: {partitioned}, \
             counter_bits: {bits}, overflow: {overflow})"
        );
        let mut emptied = follow(plan(&spec, 8, 0.1).as_ref(), 8, seed, &changes);
        for item in items(ITEMS) {
            for (_, count) in emptied.locate(&item).unwrap() {
                prop_assert!(count == 0 || (!refuse && count == (1 << bits) - 1));
            }
        }
    }

    /// Single-bit fingerprints and few kicks leave much of the build in the stash.
    #[test]
    fn a_cuckoo_filter_keeps_its_members_when_it_is_full(
        changes in changes(), seed: u64, bits in prop_oneof![1..6u32, 56..65u32],
        kicks in 0..30u32, pairs in 2..5u64,
    ) {
        let spec = format!("cuckoo(buckets: {}, fingerprint_bits: {bits}, kicks: {kicks})", 2 * pairs);
        let mut emptied = follow(plan(&spec, 16, 0.1).as_ref(), 16, seed, &changes);
        prop_assert!(!answers(emptied.as_mut(), &items(200)).contains(&true));
    }

    #[test]
    fn counters_follow_their_overflow_rule(
        changes in changes(), seed: u64, constant_time: bool,
        rule in prop::sample::select(&["stick", "wrap"][..]),
    ) {
        let spec = format!(
            "counting_bloom(counters: 40, hashes: 3, counter_bits: 2, overflow: {rule}, \
             constant_time: {constant_time})"
        );
        let mut filter = plan(&spec, 8, 0.1).build(&Build::new(&[], Seed::new(seed))).unwrap();
        let mut model: BTreeMap<usize, u64> = (0..40).map(|cell| (cell, 0)).collect();
        for (insert, number) in changes {
            let item = Item::from(number);
            let cells = filter.locate(&item).unwrap();
            prop_assert!(cells.iter().all(|(cell, count)| model[cell] == *count));
            let zero = cells.iter().position(|(_, count)| *count == 0);
            let reads = zero.filter(|_| !constant_time).map_or(3, |index| index as u32 + 1);
            prop_assert_eq!(filter.contains_counted(&item).unwrap(), (zero.is_none(), reads));
            let done = if insert { filter.insert(&item) } else { filter.remove(&item) }.unwrap();
            prop_assert_eq!(done, insert || zero.is_none());
            for (cell, _) in cells.into_iter().filter(|_| done) {
                model.insert(cell, match model[&cell] {
                    3 if rule == "stick" => 3,
                    count if insert => (count + 1) % 4,
                    count => count.saturating_sub(1),
                });
            }
        }
    }
}

#[test]
fn a_size_left_out_meets_the_rate_asked_for() {
    for spec in [
        "counting_bloom",
        "counting_bloom(partitioned: true)",
        "cuckoo",
    ] {
        for (n, fpr) in [
            (1, 0.9),
            (1, 0.01),
            (200, 0.05),
            (100_000, 1e-9),
            (9, 1e-18),
        ] {
            let rate = plan(spec, n, fpr).facts().theory["expected_rate"];
            assert!(rate <= fpr, "{spec} has {rate} at {n}, {fpr}");
        }
    }
}

#[test]
fn a_cuckoo_filter_takes_the_inserts_that_it_is_sized_for() {
    for (n, builds) in [(1, 20), (20, 200), (200, 50), (50_000, 1)] {
        let blueprint = plan("cuckoo", n, 0.3);
        for seed in 0..builds {
            let mut filter = blueprint.build(&Build::new(&[], Seed::new(seed))).unwrap();
            assert!(
                items(n as u64)
                    .iter()
                    .all(|item| filter.insert(item).unwrap())
            );
        }
    }
}
