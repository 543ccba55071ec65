use filterduel_stats::{Interval, Tally, score, tails};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn assert_close(value: f64, expected: f64, relative: f64) {
    assert!(
        (value / expected - 1.0).abs() < relative,
        "{value} is not {expected}"
    );
}

#[test]
fn coin_tails_match_exact_arithmetic() {
    assert_close(tails::run(4, 1000, 0.1), 0.085864, 1e-5);
    assert_close(tails::at_least(21, 1000, 0.01), 0.0014965, 1e-4);
}

#[test]
fn tails_stay_exact_at_a_billion_coins() {
    // Three standard deviations up, where the normal tail is 0.00135.
    assert_close(
        tails::at_least(500_047_435, 1_000_000_000, 0.5),
        0.00135,
        1e-3,
    );
}

#[test]
fn clopper_pearson_matches_published_values() {
    let interval = Interval::of_wins(5, 20, 0.05);
    assert_close(interval.low, 0.086571, 1e-4);
    assert_close(interval.high, 0.491046, 1e-4);
    let none = Interval::of_wins(0, 1000, 0.05);
    assert_eq!(none.low, 0.0);
    assert_close(none.high, 1.0 - 0.025f64.powf(0.001), 1e-8);
    let all = Interval::of_wins(1000, 1000, 0.05);
    assert_close(all.low, 0.025f64.powf(0.001), 1e-8);
    assert_eq!(all.high, 1.0);
}

#[test]
fn the_score_is_the_share_of_bits_that_survive() {
    assert_close(score(0.1, 0.01), 50.0, 1e-12);
    assert_eq!(score(1.0, 0.01).to_string(), "0");
    assert_eq!(score(0.0, 0.01), 100.0);
    assert_eq!(score(0.001, 0.0), 0.0);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn tails_match_enumeration(coins in 1u32..11, wanted in 0u32..12, bias in 0.0..1.0f64) {
        let chance = |passes: &dyn Fn(u32) -> bool| -> f64 {
            let weight = |s: u32| bias.powi(s.count_ones() as i32) * (1.0 - bias).powi((coins - s.count_ones()) as i32);
            (0..1u32 << coins).filter(|s| passes(*s)).map(weight).sum()
        };
        let has_run = |s: u32| wanted == 0 || (1..wanted).fold(s, |left, _| left & left >> 1) != 0;
        let (k, t) = (u64::from(wanted), u64::from(coins));
        prop_assert!((tails::run(k, t, bias) - chance(&has_run)).abs() < 1e-12);
        prop_assert!((tails::at_least(k, t, bias) - chance(&|s| s.count_ones() >= wanted)).abs() < 1e-12);
        prop_assert!((tails::at_most(k, t, bias) - chance(&|s| s.count_ones() <= wanted)).abs() < 1e-12);
    }

    #[test]
    fn tallies_merge_in_any_order(counts in prop::collection::vec((0u64..5, 0u64..9), 0..12), cut in 0usize..12) {
        let (left, right) = counts.split_at(cut.min(counts.len()));
        let mut merged: Tally = right.iter().copied().collect();
        merged.merge(&left.iter().copied().collect());
        prop_assert_eq!(merged, counts.into_iter().collect::<Tally>());
    }

    #[test]
    fn an_interval_holds_its_own_mean(values in prop::collection::vec((0.0..=1.0f64, 1u64..1000), 1..6)) {
        let trials: u64 = values.iter().map(|v| v.1).sum();
        let mean = values.iter().map(|v| v.0 * v.1 as f64).sum::<f64>() / trials as f64;
        let Interval { low, high } = Interval::of_mean(&values, 0.01);
        prop_assert!(0.0 <= low && low <= mean && mean <= high && high <= 1.0);
    }
}
