//! Promised, predicted and measured rates of the filters on a fixed set.

use crate::support::{build, plan, positives, random_items};

/// The positives of each of `builds` instances, on the same `probes` random items.
fn measure(spec: &str, n: usize, fpr: f64, builds: u64, probes: usize) -> Vec<f64> {
    let (plan, members, probes) = (
        plan(spec, n, fpr),
        random_items(n, 1),
        random_items(probes, 2),
    );
    let count = |seed| positives(&mut *build(&*plan, &members, seed), &probes) as f64;
    (0..builds).map(count).collect()
}

fn mean(counts: &[f64]) -> f64 {
    counts.iter().sum::<f64>() / counts.len() as f64
}

#[test]
fn an_explicit_size_promises_its_exact_rate() {
    // By Stirling numbers and inclusion-exclusion, in 400-digit arithmetic.
    for (bits, hashes, n, exact) in [
        (80_u64, 3, 16, 9.425492215767e-2),
        (10, 7, 1, 1.747057662010e-2),
        (3, 8, 1, 8.879336244914e-1),
        (9595, 7, 1000, 9.998877647652e-3),
        (9_592_954_719, 7, 1_000_000_000, 9.999999999516e-3),
        (86_000, 60, 1000, 1.144130311445e-18),
        (1_000_000_000, 20, 5, 9.999990986397e-141),
    ] {
        let spec = format!("keyed_bloom(bits: {bits}, hashes: {hashes})");
        let facts = plan(&spec, n, 0.5).facts();
        let promise = facts.promise.unwrap().rate;
        assert!((promise / exact - 1.0).abs() < 1e-11, "{spec}: {promise}");
        assert!(facts.theory["textbook_rate"] < promise);
    }
}

#[test]
fn the_default_size_is_the_smallest_that_meets_the_rate() {
    // By bisection on the same 400-digit rate, for every number of hashes.
    for (n, fpr, bits, hashes) in [
        (1, 0.01, 11.0, 6.0),
        (16, 0.1, 78.0, 3.0),
        (100, 1e-4, 1921.0, 13.0),
        (1000, 0.01, 9595.0, 7.0),
    ] {
        let facts = plan("keyed_bloom", n, fpr).facts();
        assert_eq!(
            [facts.public["cells"], facts.public["hashes"]],
            [bits, hashes]
        );
        assert_eq!(facts.promise, None);
    }
    for n in [1, 7, 1000, 10_000_000] {
        for fpr in [0.999, 0.5, 1e-3, 1e-18] {
            assert!(plan("bloom", n, fpr).facts().theory["expected_rate"] <= fpr);
        }
    }
}

#[test]
fn bits_alone_get_the_best_number_of_hashes() {
    let rate = |spec: &str| plan(spec, 3, 0.5).facts().promise.unwrap().rate;
    let each = (1..20).map(|hashes| rate(&format!("bloom(bits: 40, hashes: {hashes})")));
    assert_eq!(Some(rate("bloom(bits: 40)")), each.reduce(f64::min));
}

#[test]
fn the_mixer_and_independent_bits_both_match_theory_where_double_hashing_fails() {
    for independent in [false, true] {
        let spec = format!("keyed_bloom(bits: 1922, hashes: 13, independent: {independent})");
        let ratio = mean(&measure(&spec, 100, 0.5, 2000, 10_000)) / 0.992_689_6;
        // About 2,000 positives, so a standard error of 2.3%. Double hashing gives 2.2 or more.
        assert!((0.92..1.08).contains(&ratio), "{spec}: {ratio}");
    }
}

#[test]
fn a_tiny_filter_matches_the_exact_rate_and_not_the_textbook() {
    for spec in ["keyed_bloom(bits: 10, hashes: 7)", "prp(bloom(10, 7))"] {
        let rate = mean(&measure(spec, 1, 0.5, 20_000, 100)) / 100.0;
        assert!((rate / 0.017_470_6 - 1.0).abs() < 0.04, "{spec}: {rate}");
    }
}

#[test]
fn keyed_blocked_promises_and_gives_its_exact_rate() {
    // The sum over i of (-1)^i C(8, i) (1 - (1 - (31/32)^i) / 3)^60, in 120-digit arithmetic.
    let (spec, exact) = ("keyed_blocked(bits: 1000)", 3.408_952_514_659e-3);
    let promise = plan(spec, 60, 0.5).facts().promise.unwrap().rate;
    assert!((promise / exact - 1.0).abs() < 1e-11, "{promise}");
    let rate = mean(&measure(spec, 60, 0.5, 5000, 2000)) / 2000.0;
    assert!((rate / exact - 1.0).abs() < 0.04, "{rate}");
}

#[test]
fn no_instance_of_keyed_cuckoo_exceeds_its_bound() {
    // 16 members in two tables of 18 cells, with 15 fingerprints.
    let (bound, probes) = (16.0_f64 / 18.0 / 15.0, 40_000.0);
    assert_eq!(
        plan("keyed_cuckoo", 16, 0.06).facts().theory["worst_instance_rate"],
        bound
    );
    let counts = measure("keyed_cuckoo", 16, 0.06, 200, probes as usize);
    let limit = bound * probes + 4.0 * (bound * probes).sqrt();
    assert!(counts.iter().all(|count| *count < limit));
    assert!(mean(&counts) > 0.97 * bound * probes);
}

#[test]
fn a_coin_is_binomial() {
    let counts = measure("coin(actual: 0.2)", 10, 0.01, 10_000, 100);
    let squares = Vec::from_iter(counts.iter().map(|count| (count - 20.0).powi(2)));
    assert!((mean(&counts) - 20.0).abs() < 0.16);
    assert!((mean(&squares) - 16.0).abs() < 0.9);
    assert_eq!(measure("coin(actual: 1)", 10, 0.01, 1, 100), [100.0]);
    assert_eq!(measure("coin(actual: 0)", 10, 0.01, 1, 100), [0.0]);
}
