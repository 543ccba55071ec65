//! What goes in reads present, however it is asked.

use filterduel_blocked::{BlockedView, Hashed, KeyedBlocked, SharedBlocked};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::key;

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn batches_unions_and_reloads_act_as_single_calls(
        items in vec(vec(any::<u8>(), 0..80), 0..600), rate in select(&[0.5, 0.01, 1e-9][..]), seed: u64,
    ) {
        let members = &items[..items.len() / 2];
        let empty = KeyedBlocked::with_key(members.len(), rate, &key(seed))?;
        let [mut singly, mut left, mut right] = [(); 3].map(|()| empty.clone());
        members.iter().for_each(|member| singly.insert(member));
        left.insert_batch(&members[..members.len() / 3]);
        right.insert_batch(&members[members.len() / 3..]);
        left.union(&right)?;
        prop_assert_eq!(left.to_bytes(), singly.to_bytes());

        let answers = KeyedBlocked::from_bytes(&left.to_bytes(), left.key())?.contains_batch(&items);
        prop_assert!(!answers[..members.len()].contains(&false));
        prop_assert_eq!(answers, Vec::from_iter(items.iter().map(|item| singly.contains(item))));
        left.clear();
        prop_assert_eq!(left.to_bytes(), empty.to_bytes());
        left.extend(members);
        prop_assert_eq!(left.to_bytes(), singly.to_bytes());
    }

    /// The few letters make items come twice, and the filter is overfull at the higher rates.
    #[test]
    fn an_insert_that_checks_is_a_lookup_and_then_an_insert(
        items in vec(prop_oneof![vec(0..3_u8, 0..5), vec(any::<u8>(), 0..80)], 0..600),
        rate in select(&[0.5, 0.01, 1e-9][..]), seed: u64,
    ) {
        let empty = KeyedBlocked::with_key(100, rate, &key(seed))?;
        let [mut plain, mut singly, mut batched] = [(); 3].map(|()| empty.clone());
        let [shared_singly, shared_batched] = [(); 2].map(|()| SharedBlocked::from(empty.clone()));
        let mut expected = Vec::new();
        for item in &items {
            expected.push(plain.contains(item));
            plain.insert(item);
        }
        for answers in [
            Vec::from_iter(items.iter().map(|item| singly.check_and_insert(item))),
            Vec::from_iter(items.iter().map(|item| shared_singly.check_and_insert(item))),
            batched.check_and_insert_batch(&items),
            shared_batched.check_and_insert_batch(&items),
        ] {
            prop_assert_eq!(&answers, &expected);
        }
        for filter in [singly, batched, shared_singly.snapshot()?, shared_batched.into()] {
            prop_assert_eq!(filter.to_bytes(), plain.to_bytes());
        }
        shared_singly.clear();
        prop_assert_eq!(shared_singly.snapshot()?.to_bytes(), empty.to_bytes());
    }

    #[test]
    fn a_view_at_any_address_and_a_shared_filter_answer_as_the_plain_one(
        capacity in select(&[0, 60, 100, 300_000][..]), rate in select(&[0.3, 1e-6][..]),
        offset in 0..64_usize, seed: u64,
    ) {
        let mut plain = KeyedBlocked::with_key(capacity, rate, &key(seed))?;
        plain.extend(0..300);
        let probes = Vec::from_iter(0..1000);
        let expected = plain.contains_batch(&probes);
        let bytes = [vec![0; offset], plain.to_bytes()].concat();
        let view = BlockedView::from_bytes(&bytes[offset..], plain.key())?;
        let shared = SharedBlocked::from(plain.clone());
        for answers in [
            Vec::from_iter(probes.iter().map(|probe| view.contains(probe))),
            Vec::from_iter(probes.iter().map(|probe| shared.contains(probe))),
            view.contains_batch(&probes),
            shared.contains_batch(&probes),
        ] {
            prop_assert_eq!(&answers, &expected);
        }
        prop_assert_eq!([view.gauges(), shared.gauges()], [plain.gauges(); 2]);
    }
}

#[test]
fn only_an_items_bytes_count() {
    let mut filter = KeyedBlocked::with_key(1, 1e-12, &key(1)).unwrap();
    filter.insert("eight by");
    assert!(filter.contains(b"eight by") && filter.contains(String::from("eight by")));
    assert!(filter.contains(u64::from_le_bytes(*b"eight by")));
    assert!(!filter.contains("eight by\0") && !filter.contains(""));
}

#[test]
fn a_hashed_value_is_all_the_bytes_that_it_feeds_a_hasher() {
    let mut filter = KeyedBlocked::with_key(2, 1e-12, &key(1)).unwrap();
    filter.insert(Hashed::new((1_u8, 0x0302_u16, -2_i32, 5_usize, -3_isize)));
    assert!(filter.contains(
        b"\x01\x02\x03\xfe\xff\xff\xff\x05\0\0\0\0\0\0\0\xfd\xff\xff\xff\xff\xff\xff\xff"
    ));

    let long = "x".repeat(1000);
    filter.insert(Hashed::new((&long, "ab", "c")));
    let probes = [("ab", "c"), ("a", "bc"), ("ab", "d")].map(|(a, b)| Hashed::new((&long, a, b)));
    assert_eq!(filter.contains_batch(&probes), [true, false, false]);
}
