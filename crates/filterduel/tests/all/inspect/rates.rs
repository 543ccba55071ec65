//! Each rate against plain lookups in the same bits.

use filterduel::Seed;
use filterduel::inspect::Warning;
use filterduel::rand::Rng;

use super::writers::{Classic, LIBRARIES, Library, Split, item};
use super::{inspect, only};

#[test]
fn small_tables_have_the_rate_of_their_own_hashing_within_their_intervals() {
    let mut rng = Seed::new(1).rng().bulk();
    let (mut missed, mut worst) = (0, 0.0_f64);
    for library in LIBRARIES {
        for (words, hashes, items) in [
            (1, 5, 6),
            (7, 1, 90),
            (16, 23, 30),
            (15, 9, 80),
            (150, 7, 1200),
        ] {
            let plain =
                Classic::new(library, words, hashes).with((0..items).map(|_| item(&mut rng)));
            let (filter, measured) = (
                only(inspect(&plain.saved())),
                plain.measured(8000, &mut rng),
            );
            assert!(
                (filter.rate / measured - 1.0).abs() < 0.08,
                "{measured} {filter:?}"
            );
            missed += usize::from(
                1.011 * measured < filter.rate_low || filter.rate_high < 0.989 * measured,
            );
            worst = worst.max(measured / filter.ideal_rate);
        }
    }
    assert!(missed <= 4, "{missed} of 35 intervals");
    assert!(worst > 1000.0, "fill^k is at most {worst} times too low");
}

/// With a step of 0, the odds of which are one in the table's bits, an item needs just one bit.
#[test]
fn a_rate_too_low_to_meet_by_lookups_still_has_its_floor() {
    for words in [1 << 14, 1 << 19] {
        let mut rng = Seed::new(2).rng().bulk();
        let plain =
            Classic::new(Library::Redis64, words, 10).with((0..100).map(|_| item(&mut rng)));
        let filter = only(inspect(&plain.saved()));
        let floor = filter.bits_set as f64 / (filter.bits as f64).powi(2);
        assert!(
            (0.8..1.25).contains(&(filter.rate / floor)),
            "{floor} {filter:?}"
        );
        assert!(filter.ideal_rate < 1e-29 && filter.rate_high < 1e-5);
    }
}

/// The larger table is too large to be held.
#[test]
fn keys_chosen_for_their_even_hashes_show_in_the_rate_and_are_uneven() {
    let mut rng = Seed::new(3).rng().bulk();
    for words in [500, 300_000] {
        let mut items = |mask: u64| {
            Vec::from_iter((0..5 * words).map(|_| item(&mut rng).map(|hash| hash & mask)))
        };
        let [honest, chosen] =
            [!0, !1].map(|mask| Classic::new(Library::Guava64, words, 7).with(items(mask)));
        for (plain, is_chosen) in [(honest, false), (chosen, true)] {
            let (filter, measured) = (
                only(inspect(&plain.saved())),
                plain.measured(5000, &mut rng),
            );
            assert!(
                (filter.rate / measured - 1.0).abs() < 0.06,
                "{measured} {filter:?}"
            );
            assert_eq!(filter.rate > 10.0 * filter.ideal_rate, is_chosen);
            assert_eq!(filter.warnings.contains(&Warning::Uneven), is_chosen);
        }
    }
}

#[test]
fn sparks_first_version_has_the_rate_of_the_bits_that_it_can_reach() {
    let mut rng = Seed::new(4).rng().bulk();
    let (words, reached) = (5_u32 << 23, 1 << 28);
    let mut saved = vec![0; 12 + 8 * words as usize];
    saved[..12].copy_from_slice([1, 7, words].map(u32::to_be_bytes).as_flattened());
    rng.fill_bytes(&mut saved[12..12 + reached]);
    let filter = only(inspect(&saved));
    assert!((filter.rate * 128.0 - 1.0).abs() < 0.01, "{filter:?}");
    assert!((filter.ideal_rate / 0.4f64.powi(7) - 1.0).abs() < 0.01);
    assert!(filter.warnings.is_empty() && filter.advice.contains("version 2"));
}

#[test]
fn an_empty_table_and_a_full_one_are_exact() {
    for library in LIBRARIES {
        let mut plain = Classic::new(library, 3, 4);
        let empty = only(inspect(&plain.saved()));
        assert_eq!((empty.rate_high, empty.items), (0.0, Some(0.0)));
        plain.words.fill(u64::MAX);
        let full = only(inspect(&plain.saved()));
        assert_eq!(
            (full.rate_low, full.items, &*full.warnings),
            (1.0, None, &[Warning::Overfull][..])
        );
    }
}

#[test]
fn split_blocks_have_the_rate_of_lookups_at_any_size() {
    let mut rng = Seed::new(5).rng().bulk();
    for blocks in [1, 129, 5000] {
        let plain = Split::of(blocks, (0..40 * blocks).map(|_| rng.next_u64()));
        let hits = (0..400_000)
            .filter(|_| plain.contains(rng.next_u64()))
            .count() as f64;
        let filter = only(inspect(&plain.bare()));
        assert!(
            (hits - 4e5 * filter.rate).abs() < 4.0 * hits.sqrt(),
            "{hits} {filter:?}"
        );
    }
}
