//! What each filter on a fixed set declares, it does.

use filterduel_core::{Ability, Build, ErrorKind, Item, Seed};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::{answers, build, plan, positives, random_items, try_plan};

const SECRET: &[&str] = &[
    "keyed_bloom",
    "keyed_bloom(independent: true)",
    "keyed_bloom(key_bits: 40)",
    "keyed_blocked",
    "prp",
    "prp(inner: salted_bloom)",
    "prp(inner: keyed_cuckoo)",
    "keyed_cuckoo",
    "coin",
];
const OPEN: &[&str] = &["bloom", "bloom(hashes: 2)", "salted_bloom", "exact"];

fn any_filter() -> impl Strategy<Value = &'static str> {
    select([SECRET, OPEN, &["prp(inner: exact)"]].concat())
}

fn any_set() -> impl Strategy<Value = Vec<Item>> {
    btree_set(vec(any::<u8>(), 0..40), 0..300).prop_map(|set| set.iter().map(Item::new).collect())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_way_to_ask_agrees_and_no_member_is_lost(
        spec in any_filter(), members in any_set(), fpr in 0.001..0.6, seed: u64, others in 0..600_usize,
    ) {
        let plan = plan(spec, members.len().max(1), fpr);
        let mut filter = build(&*plan, &members, seed);
        let items = [members.clone(), random_items(others, seed)].concat();
        let batched = answers(&mut *filter, &items);
        prop_assert!(!batched[..members.len()].contains(&false));

        let mut loaded = plan.load(&filter.save()?)?;
        prop_assert_eq!(&answers(&mut *loaded, &items), &batched);
        let facts = plan.facts();
        for (item, answer) in items.iter().zip(batched) {
            prop_assert_eq!(filter.contains(item)?, answer);
            if facts.can(Ability::Timing) {
                prop_assert_eq!(filter.contains_counted(item)?.0, answer);
            }
            if facts.can(Ability::Locate) {
                let cells = filter.locate(item)?;
                prop_assert_eq!(cells.len() as f64, facts.public["hashes"]);
                let count = facts.public.get("cells").unwrap_or_else(|| &facts.public["bits"]);
                prop_assert!(cells.iter().all(|(cell, _)| (*cell as f64) < *count));
            }
        }
    }

    #[test]
    fn inserts_leave_the_state_that_a_build_does(
        spec in any_filter(), members in any_set(), n in 1..3000_usize, seed: u64,
    ) {
        let plan = plan(spec, n, 0.01);
        prop_assume!(plan.facts().can(Ability::Insert));
        let (singly, batched) = members.split_at(members.len() / 3);
        let mut filter = build(&*plan, &[], seed);
        for item in singly {
            prop_assert!(filter.insert(item)?);
        }
        filter.insert_batch(batched, &mut vec![false; batched.len()])?;
        prop_assert_eq!(filter.save()?, build(&*plan, &members, seed).save()?);
    }
}

#[test]
fn a_bloom_lookup_reads_its_cells_up_to_the_first_clear_one() {
    let mut filter = build(&*plan("keyed_bloom", 100, 0.05), &random_items(100, 1), 1);
    for item in random_items(500, 2) {
        let cells = filter.locate(&item).unwrap();
        let clear = cells.iter().position(|(_, bit)| *bit == 0);
        let read = clear.map_or(cells.len(), |index| index + 1) as u32;
        assert_eq!(filter.contains_counted(&item), Ok((clear.is_none(), read)));
    }
}

#[test]
fn a_revealed_state_holds_no_secret_key() {
    let (members, probes) = (random_items(100, 1), random_items(4000, 2));
    for spec in SECRET {
        let mut filter = build(&*plan(spec, 100, 0.1), &members, 1);
        let mut shown = filter.reveal(Seed::new(2)).unwrap();
        // A saved state starts with its key.
        let key = &filter.save().unwrap()[..5];
        assert!(!shown.save().unwrap().windows(5).any(|bytes| bytes == key));
        let (real, guessed) = (
            answers(&mut *filter, &probes),
            answers(&mut *shown, &probes),
        );
        let shared = real.iter().zip(guessed).filter(|(a, b)| **a && *b).count();
        assert!(shared < 80, "{spec} shares {shared}; chance gives 40");
    }
}

#[test]
fn a_state_without_secrets_is_revealed_whole() {
    for spec in OPEN {
        let mut filter = build(&*plan(spec, 100, 0.1), &random_items(100, 1), 1);
        assert_eq!(filter.reveal(Seed::new(2)).unwrap().save(), filter.save());
    }
}

#[test]
fn only_filters_that_declare_fresh_randomness_differ_between_builds() {
    let (members, probes) = (random_items(100, 1), random_items(1000, 2));
    for spec in [SECRET, OPEN].concat() {
        let plan = plan(spec, 100, 0.1);
        let [a, b] = [1, 2].map(|seed| answers(&mut *build(&*plan, &members, seed), &probes));
        assert_eq!(a != b, plan.facts().can(Ability::Keyed), "{spec}");
    }
}

#[test]
fn exactly_one_guess_at_a_short_key_gives_the_filter() {
    let (plan, members) = (
        plan("keyed_bloom(key_bits: 6)", 50, 0.1),
        random_items(50, 1),
    );
    assert_eq!(plan.facts().public["key_bits"], 6.0);
    let real = build(&*plan, &members, 1).save();
    let right = (0..64).filter(|key| {
        let mut order = Build::new(&members, Seed::new(2));
        order.key = Some(*key);
        plan.build(&order).unwrap().save() == real
    });
    assert_eq!(right.count(), 1);
}

#[test]
fn only_a_full_secret_key_takes_long_items_through_nh() {
    let long = [Item::new([7; 100])];
    for (spec, has_nh) in [
        ("keyed_bloom", true),
        ("keyed_bloom(key_bits: 127)", false),
        ("salted_bloom", false),
        ("bloom", false),
    ] {
        let plan = plan(spec, 1, 1e-9);
        let mut state = build(&*plan, &long, 1).save().unwrap();
        // After the key comes its length, and 128 there means CBC-MAC.
        state[16] = 128;
        assert_eq!(
            plan.load(&state).unwrap().contains(&long[0]),
            Ok(!has_nh),
            "{spec}"
        );
    }
}

#[test]
fn a_bloom_filter_of_any_shape_answers_batches_as_single_lookups() {
    let items = random_items(700, 1);
    // A byte for each bit, a packed array, and one that is prefetched.
    for (bits, most_hashes) in [(900, 8), (300_000, 3), (1 << 26, 2)] {
        for hashes in 1..=most_hashes {
            let plan = plan(
                &format!("keyed_bloom(bits: {bits}, hashes: {hashes})"),
                300,
                0.1,
            );
            let (mut batched, mut singly) =
                (build(&*plan, &items[..300], 1), build(&*plan, &[], 1));
            assert!(items[..300].iter().all(|item| singly.insert(item).unwrap()));
            let plain = Vec::from_iter(
                items
                    .iter()
                    .map(|item| singly.contains_counted(item).unwrap().0),
            );
            assert_eq!(answers(&mut *batched, &items), plain);
        }
    }
}

#[test]
fn a_removal_takes_out_one_copy() {
    for spec in ["exact", "coin(actual: 0)", "prp(inner: exact)"] {
        let [apple, pear] = ["apple", "pear"].map(Item::from);
        let mut filter = build(&*plan(spec, 2, 0.1), &[apple.clone(), pear.clone()], 1);
        filter.insert(&apple).unwrap();
        let mut removed = [false; 3];
        let items = [apple.clone(), pear.clone(), pear.clone()];
        filter.remove_batch(&items, &mut removed).unwrap();
        assert_eq!(removed, [true, true, false]);
        assert_eq!(answers(&mut *filter, &[apple, pear]), [true, false]);
    }
}

#[test]
fn a_stored_set_counts_as_memory() {
    for spec in ["exact", "coin"] {
        let filter = build(&*plan(spec, 10, 0.1), &random_items(10, 1), 1);
        assert_eq!(filter.bits(), Some(640));
    }
}

#[test]
fn keyed_cuckoo_places_every_full_set() {
    for n in [1, 2, 3, 8, 40, 200] {
        let (plan, members) = (plan("keyed_cuckoo", n, 1e-9), random_items(n, 1));
        for seed in 0..500 {
            assert_eq!(positives(&mut *build(&*plan, &members, seed), &members), n);
        }
    }
}

#[test]
fn bad_parameters_are_named() {
    for (spec, n, fpr, cause) in [
        ("bloom(bits: 0)", 10, 0.1, "`bits`"),
        ("bloom(bits: -1)", 10, 0.1, "`bits`"),
        ("bloom(bits: 1000000000000000)", 10, 0.1, "GiB"),
        ("salted_bloom(hashes: 0)", 10, 0.1, "`hashes`"),
        ("keyed_bloom(hashes: 65)", 10, 0.1, "`hashes`"),
        ("keyed_bloom(hashes: 1)", 100_000_000, 1e-18, "GiB"),
        ("keyed_bloom(key_bits: 0)", 10, 0.1, "`key_bits`"),
        ("keyed_bloom(key_bits: 129)", 10, 0.1, "`key_bits`"),
        ("keyed_bloom", usize::MAX, 0.1, "GiB"),
        ("keyed_blocked", usize::MAX, 0.1, "memory"),
        ("keyed_blocked", 100_000_000, 1e-15, "GiB"),
        ("keyed_blocked(bits: 255)", 10, 0.1, "`bits`"),
        ("keyed_blocked(bits_per_key: 10)", 10, 0.1, "`bits_per_key`"),
        ("keyed_cuckoo", usize::MAX, 0.1, "GiB"),
        ("keyed_cuckoo", 10, 1e-30, "fingerprints"),
        ("exact", usize::MAX, 0.1, "GiB"),
        ("coin(actual: 1.5)", 10, 0.1, "`actual`"),
        ("coin(actual: -0.1)", 10, 0.1, "`actual`"),
        ("prp(inner: blom)", 10, 0.1, "`bloom`"),
        ("prp(inner: bloom(hashes: 0))", 10, 0.1, "`hashes`"),
    ] {
        let error = try_plan(spec, n, fpr).err().expect(spec);
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.to_string().contains(cause), "{spec}: {error}");
    }
}

#[test]
fn a_truncated_state_is_refused() {
    for spec in [SECRET, OPEN].concat() {
        let plan = plan(spec, 20, 0.1);
        let state = build(&*plan, &random_items(20, 1), 1).save().unwrap();
        for length in [3, state.len() - 1] {
            assert!(plan.load(&state[..length]).is_err(), "{spec}");
        }
    }
}
