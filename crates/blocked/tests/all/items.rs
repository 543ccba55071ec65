//! What goes in reads present, however it is asked.

use filterduel_blocked::{Error, KeyedBlocked};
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
fn each_new_filter_has_a_key_of_its_own_and_does_not_show_it() {
    let [mut a, b] = [(); 2].map(|()| KeyedBlocked::new(10, 0.01).unwrap());
    assert_ne!(a.key().to_bytes(), b.key().to_bytes());
    assert_eq!(a.union(&b), Err(Error::Mismatch));
    let larger = KeyedBlocked::with_key(1000, 0.01, a.key()).unwrap();
    assert_eq!(a.union(&larger), Err(Error::Mismatch));
    assert_eq!(
        format!("{a:?} {:?}", a.key()),
        "KeyedBlocked { bits: 256, .. } Key(..)"
    );
}
