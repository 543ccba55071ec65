use filterduel_core::{Ability, Build, ErrorKind, Item, Seed};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{answers, integers, plan};

const CRATES: [&str; 9] = [
    "fastbloom",
    "bloomfilter",
    "cuckoofilter",
    "xorf",
    "binary_fuse",
    "growable_bloom",
    "qfilter",
    "qfilter(growth: 8)",
    "sbbf",
];

#[test]
fn each_keeps_its_promise_on_honest_items() {
    let (members, probes) = (integers(0..6000), integers(6000..206_000));
    for name in CRATES {
        for fpr in [0.1, 0.01, 0.001] {
            let plan = plan(name, members.len(), fpr).unwrap();
            let promise = plan.facts().promise.map_or(fpr, |promise| promise.rate);
            let mut filter = plan.build(&Build::new(&members, Seed::new(1))).unwrap();
            let answers = answers(filter.as_mut(), &probes).unwrap();
            let positives = answers.iter().filter(|positive| **positive).count() as f64;
            let allowed = 1.1 * promise * probes.len() as f64;
            assert!(
                positives < allowed + 5.0 * allowed.sqrt(),
                "{name} at {fpr}: {positives}"
            );
            assert!(filter.bits().unwrap() as f64 > members.len() as f64 * -promise.log2());
        }
    }
}

#[test]
fn a_seed_matters_and_a_reveal_hides_it_only_where_keyed() {
    let (members, probes) = (integers(0..700), integers(700..20_000));
    for name in CRATES {
        let plan = plan(name, members.len(), 0.01).unwrap();
        let facts = plan.facts();
        let build = |seed| plan.build(&Build::new(&members, Seed::new(seed))).unwrap();
        let mut filter = build(1);
        let seen = answers(filter.as_mut(), &probes);
        let mut revealed = filter.reveal(Seed::new(9)).unwrap();
        let keyed = facts.can(Ability::Keyed);
        assert_eq!(answers(revealed.as_mut(), &probes) != seen, keyed, "{name}");
        if !facts.irreproducible {
            assert_eq!(answers(build(1).as_mut(), &probes), seen, "{name}");
            assert_eq!(answers(build(2).as_mut(), &probes) != seen, keyed, "{name}");
        }
    }
}

#[test]
fn extreme_sizes_are_built_or_refused() {
    for name in CRATES {
        for fpr in [1e-300, 1e-18, 1e-9, 0.5, 1.0 - 1e-15] {
            match plan(name, 1, fpr) {
                Ok(plan) => {
                    let member = Item::new([]);
                    let build = Build::new(std::slice::from_ref(&member), Seed::new(1));
                    assert_eq!(plan.build(&build).unwrap().contains(&member), Ok(true));
                }
                Err(error) => assert_eq!(error.kind(), ErrorKind::Unsupported, "{name}"),
            }
        }
        let error = plan(name, usize::MAX, 0.01).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Invalid, "{name}");
    }
    for growth in [0, u64::MAX] {
        let error = plan(&format!("qfilter(growth: {growth})"), 9, 0.01).err();
        assert_eq!(error.unwrap().kind(), ErrorKind::Invalid);
    }
}

#[test]
fn a_full_filter_names_the_members_it_refused() {
    let members = integers(0..200);
    for (name, room) in [
        ("cuckoofilter", 64),
        ("qfilter", 61),
        ("qfilter(growth: 8)", 200),
    ] {
        let plan = plan(name, 50, 0.01).unwrap();
        let filter = plan.build(&Build::new(&members, Seed::new(1))).unwrap();
        assert_eq!(members.len() - filter.refused().len(), room, "{name}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn members_survive_all_that_a_crate_can_do(
        keys in prop::collection::btree_set(prop::collection::vec(any::<u8>(), 0..40), 0..60),
    ) {
        let members: Vec<Item> = keys.iter().map(Item::new).collect();
        let visitor = Item::new([7; 50]);
        for name in CRATES {
            let plan = plan(name, 500, 0.01).unwrap();
            let mut filter = plan.build(&Build::new(&members, Seed::new(1))).unwrap();
            if plan.facts().can(Ability::Insert) {
                prop_assert!(filter.insert(&visitor)? && filter.contains(&visitor)?);
            }
            if plan.facts().can(Ability::Remove) {
                prop_assert!(filter.remove(&visitor)?);
            }
            let mut loaded = plan.load(&filter.save()?)?;
            prop_assert!(!answers(loaded.as_mut(), &members)?.contains(&false), "{}", name);
            prop_assert!(plan.load(b"junk").is_err());
        }
    }
}

/// What `rank` says of these crates, shown on their own calls with no adapter between.
#[test]
fn the_known_bugs_show_without_filterduel() {
    let rate = |is_positive: &dyn Fn(u64) -> bool| {
        (1 << 40..(1 << 40) + 20_000)
            .filter(|item| is_positive(*item))
            .count() as f64
            / 2e4
    };
    let growable = |asked, capacity, members: std::ops::Range<u64>| {
        let mut filter = growable_bloom_filter::GrowableBloom::new(asked, capacity);
        members.for_each(|item| _ = filter.insert(item));
        rate(&|item| filter.contains(item))
    };
    // Six full layers, whose rates are each 0.85 of the one before, add up to 4.2 times the first.
    assert!((0.025..0.045).contains(&growable(0.01, 1000, 0..63_000)));
    assert!(growable(0.01 / 7.0, 1000, 0..63_000) < 0.01);

    let mean = |rate: &dyn Fn(u64) -> f64| (0..50).map(rate).sum::<f64>() / 50.0;
    assert!(mean(&|build| growable(0.001, 100, 100 * build..100 * (build + 1))) > 0.00115);
    let small = mean(&|build| {
        let seed = std::array::from_fn(|index| (build as u8).wrapping_mul(37) ^ index as u8);
        let mut filter = bloomfilter::Bloom::new_for_fp_rate_with_seed(100, 1e-4, &seed).unwrap();
        (0..100u64).for_each(|item| filter.set(&item));
        rate(&|item| filter.check(&item))
    });
    assert!(small > 1.5e-4, "{small}");
}
