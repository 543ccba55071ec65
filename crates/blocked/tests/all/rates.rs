//! Sizes, and the rates that they promise and give.

use filterduel_blocked::{Error, KeyedBlocked, Shape};

use crate::key;

#[test]
fn a_filter_is_the_smallest_whose_exact_rate_meets_the_target() {
    // By bisection in Python at 120 digits, on another formula for b blocks of k words: the sum
    // over i of (-1)^i C(k, i) (1 - (1 - (31/32)^i) / b)^n.
    for (n, target, bits, exact) in [
        (1, 0.01, 256, 9.094947017729e-13),
        (24, 0.01, 256, 6.538362576419e-03),
        (100, 0.05, 768, 3.720811710513e-02),
        (1_000, 0.999, 1_024, 9.968658260125e-01),
        (1_000, 0.5, 3_328, 4.788234365055e-01),
        (1_000, 0.1, 6_144, 9.112528166945e-02),
        (1_000, 0.01, 10_752, 9.010424661607e-03),
        (1_000, 0.001, 16_896, 9.881132087637e-04),
        (1_000, 0.0001, 23_040, 9.597186129026e-05),
        (1_000, 1e-06, 39_424, 9.264335379092e-07),
        (1_000, 1e-09, 86_016, 9.986987963187e-10),
        (1_000, 1e-18, 1_952_256, 9.988511981572e-19),
        (3, 1e-24, 216_576, 9.952368384623e-25),
        (1_000_000, 0.01, 10_529_280, 9.999721811007e-03),
        (100_000_000, 1e-05, 3_017_050_112, 9.999991237607e-06),
    ] {
        let shape = Shape::for_rate(n, target).unwrap();
        assert_eq!(shape.bits(), bits, "{n} at {target}");
        let rate = shape.expected_rate(n);
        assert!(
            (rate / exact - 1.0).abs() < 1e-11,
            "{n} at {target}: {rate}"
        );
    }
}

#[test]
fn measured_rates_are_the_exact_ones() {
    let probes = Vec::from_iter(1 << 32..(1 << 32) + 10_000_u64);
    // One block, a few, many, and blocks of two rows that are filled past their capacity.
    for (capacity, target, n) in [
        (24, 0.01, 24),
        (100, 0.05, 100),
        (2000, 0.01, 2000),
        (100, 1e-6, 400),
    ] {
        let members = Vec::from_iter(0..n as u64);
        let empty = KeyedBlocked::with_key(capacity, target, &key(0)).unwrap();
        let rates = Vec::from_iter((0..400).map(|seed| {
            let mut filter = empty.rekeyed(&key(seed));
            filter.insert_batch(&members);
            let positives = filter
                .contains_batch(&probes)
                .into_iter()
                .filter(|yes| *yes);
            positives.count() as f64 / probes.len() as f64
        }));
        let (builds, exact) = (rates.len() as f64, empty.expected_rate(n));
        let mean = rates.iter().sum::<f64>() / builds;
        let error = rates
            .iter()
            .map(|rate| (rate - mean).powi(2))
            .sum::<f64>()
            .sqrt()
            / builds;
        assert!(error < 0.03 * exact, "{capacity}: too noisy to tell");
        assert!(
            (mean - exact).abs() < 3.5 * error,
            "{capacity}: {mean} for {exact}"
        );
    }
}

#[test]
fn the_rate_rises_from_zero_to_one() {
    for capacity in [0, 1000] {
        let filter = KeyedBlocked::with_key(capacity, 0.01, &key(1)).unwrap();
        let rates = [0, 1, 100, 10_000, 80_000, usize::MAX].map(|n| filter.expected_rate(n));
        assert!(
            rates.is_sorted() && rates[0] == 0.0 && rates[5] == 1.0,
            "{rates:?}"
        );
    }
}

#[test]
fn impossible_requests_are_errors() {
    for rate in [0.0, 1.0, -0.5, f64::NAN, f64::INFINITY] {
        assert!(matches!(KeyedBlocked::new(10, rate), Err(Error::Rate(_))));
    }
    for (capacity, rate) in [(usize::MAX, 0.5), (1, f64::MIN_POSITIVE), (1 << 30, 1e-18)] {
        assert_eq!(
            KeyedBlocked::new(capacity, rate).err(),
            Some(Error::TooLarge)
        );
    }
}
