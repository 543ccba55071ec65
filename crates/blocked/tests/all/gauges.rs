//! What a filter says of how full it is.

use filterduel_blocked::{Error, KeyedBlocked};

use crate::key;

#[test]
fn the_gauges_agree_with_what_can_be_counted() {
    let probes = Vec::from_iter(1 << 32..(1 << 32) + 200_000_u64);
    // Within the capacity, past it, and far past it with blocks of two rows.
    for (rate, items) in [(0.01, 10_000), (0.01, 20_000), (1e-6, 50_000)] {
        let mut filter = KeyedBlocked::with_key(10_000, rate, &key(1)).unwrap();
        filter.extend((0..items).chain(0..items));
        let (gauges, saved) = (filter.gauges(), filter.to_bytes());
        let set_bits: u32 = saved[16..saved.len() - 32]
            .iter()
            .map(|it| it.count_ones())
            .sum();
        assert_eq!(gauges.fill, f64::from(set_bits) / filter.bits() as f64);
        assert!(
            (gauges.estimated_count / items as f64 - 1.0).abs() < 0.02,
            "{gauges:?}"
        );

        let positives = filter
            .contains_batch(&probes)
            .into_iter()
            .filter(|yes| *yes)
            .count();
        let expected = gauges.rate * probes.len() as f64;
        assert!(expected > 1000.0, "{gauges:?}");
        assert!(
            (positives as f64 - expected).abs() < 3.5 * expected.sqrt(),
            "{positives}"
        );
    }
}

#[test]
fn the_gauges_of_an_empty_a_single_and_a_full_filter() {
    let mut filter = KeyedBlocked::with_key(1, 0.01, &key(1)).unwrap();
    let read = |filter: &KeyedBlocked| {
        let gauges = filter.gauges();
        [gauges.estimated_count, gauges.fill, gauges.rate]
    };
    assert_eq!(read(&filter).map(f64::to_bits), [0; 3]);
    filter.insert(0);
    assert_eq!(read(&filter), [1.0, 1.0 / 32.0, 32.0_f64.powi(-8)]);
    filter.extend(0..10_000);
    assert_eq!(read(&filter), [f64::INFINITY, 1.0, 1.0]);
}

#[test]
fn the_capacity_is_the_last_count_that_meets_the_rate() {
    // One block: (1 - (31/32)^n)^8 is 0.0099 at 26 items, and 0.0121 at 27.
    let tiny = KeyedBlocked::with_key(1, 0.01, &key(1)).unwrap();
    assert_eq!(
        [0.01, 1e-13].map(|rate| tiny.capacity(rate)),
        [Ok(26), Ok(0)]
    );
    assert_eq!(tiny.capacity(1.0), Err(Error::Rate(1.0)));
    for (asked, rate) in [(1000, 0.5), (1000, 1e-9), (1_000_000, 0.01)] {
        let filter = KeyedBlocked::with_key(asked, rate, &key(1)).unwrap();
        let capacity = filter.capacity(rate).unwrap();
        assert!((asked..asked + 100).contains(&capacity), "{capacity}");
        let [last, next] = [capacity, capacity + 1].map(|items| filter.expected_rate(items));
        assert!(last <= rate && rate < next);
    }
}
