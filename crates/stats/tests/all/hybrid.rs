//! The readings of Table 1 in Bishop and Tirmazi's first paper.

use std::f64::consts::LN_2;

use filterduel_stats::hybrid::{Crossover, Rates, routed_rate};

const N: f64 = 1.7e6;
const MODEL_ADVANTAGE: f64 = 0.25;
/// Version 2's Q_N. Version 1 gives it no value.
const TRUE_NEGATIVES: f64 = 0.5;
const KEY_BITS: f64 = 128.0;

/// The paper's FPR(m), whose number of hashes need not be whole.
fn bloom(bits: f64, n: f64) -> f64 {
    let hashes = LN_2 * bits / n;
    (1.0 - (-hashes * n / bits).exp()).powf(hashes)
}

/// Downtown's rates and the classical one, where the backups hold these shares of the set.
fn table_1(megabyte: f64, held: [f64; 2]) -> (Rates, f64) {
    varied(megabyte, held, TRUE_NEGATIVES, 0.5)
}

/// The same with another Q_N, and this share of the adversary's queries sent to backup A.
fn varied(megabyte: f64, held: [f64; 2], true_negatives: f64, to_a: f64) -> (Rates, f64) {
    let [a, b] = held.map(|share| bloom(0.5 * megabyte, share * N));
    let accepted = MODEL_ADVANTAGE * bloom(megabyte, N);
    let downtown = Rates {
        benign: routed_rate([(accepted, a), ((1.0 - accepted) * true_negatives, b)]),
        attacked: routed_rate([(to_a, a), (1.0 - to_a, b)]),
    };
    (downtown, bloom(2.0 * megabyte + KEY_BITS, N))
}

fn assert_crosses_at((downtown, classical): (Rates, f64), expected: f64) {
    let Crossover::At(share) = downtown.crossover(classical) else {
        panic!("{downtown:?} never crosses {classical}");
    };
    assert!((share - expected).abs() < 0.0005, "{share}");
    assert!((downtown.mixed(share) - classical).abs() < 1e-12);
}

#[test]
fn with_the_whole_set_in_each_backup_the_classical_filter_always_wins() {
    let (downtown, classical) = table_1(8e6, [1.0, 1.0]);
    assert!((classical - 0.0109).abs() < 0.00005, "{classical}");
    assert!((downtown.mixed(0.0) - 0.166).abs() < 0.0005, "{downtown:?}");
    assert_eq!(downtown.crossover(classical), Crossover::RivalAlways);
}

#[test]
fn a_megabyte_of_a_million_bits_gives_a_crossover() {
    assert_crosses_at(table_1(1e6, [1.0, 1.0]), 0.148);
}

/// Version 2 shares the set but gives no proportion, so this one is ours.
#[test]
fn so_does_sharing_the_set_between_the_backups() {
    assert_crosses_at(table_1(8e6, [0.9, 0.1]), 0.025);
}

/// Version 2's Figures 7 and 8, at our proportion. The same formulas in Python gave the values.
#[test]
fn the_crossover_hangs_on_the_route_attacked_and_hardly_on_the_true_negatives() {
    let split = |true_negatives, to_a| varied(8e6, [0.9, 0.1], true_negatives, to_a);
    assert_crosses_at(split(0.0, 0.5), 0.0255);
    assert_crosses_at(split(1.0, 0.5), 0.0254);
    assert_crosses_at(split(0.5, 1.0), 0.0124);
    let (downtown, classical) = split(0.5, 0.0);
    assert_eq!(downtown.crossover(classical), Crossover::RivalNever);
}

#[test]
fn a_filter_that_is_better_under_attack_is_never_overtaken() {
    let (benign, attacked) = (0.001, 0.01);
    let crossover = Rates { benign, attacked }.crossover(0.02);
    assert_eq!(crossover, Crossover::RivalNever);
}
