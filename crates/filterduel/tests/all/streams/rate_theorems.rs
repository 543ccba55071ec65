//! The thesis's theorems on honest rates, against values that are worked out here another way.

use std::f64::consts::LN_2;

use filterduel::{Cell, Options};

use super::accuracy::{assert_near, measure, percent};
use crate::support::play;

#[track_caller]
fn assert_detail(cell: &Cell, name: &str, expected: f64, share: f64) {
    assert_near(cell, cell.detail(name).unwrap(), expected, share * expected);
}

#[test]
fn theorem_3_4_1_a_saturated_filter_is_a_coin() {
    for kind in ["qht", "sqf", "stream_cuckoo", "stable_bloom", "a2"] {
        let filter = format!("{kind}(memory: 200)");
        let cell = measure(&filter, "length: 200000, alphabet_bits: 17", 1);
        assert_near(&cell, 100.0 * cell.rate.unwrap(), 100.0, 0.8);
    }
}

#[test]
fn theorem_3_6_3_leaves_no_value_for_an_empty_cell() {
    let stream = "length: 20000, alphabet_bits: 30";
    let sqf = measure("sqf(memory: 3072)", stream, 10);
    assert_eq!(sqf.detail("theory_qht_bits"), Some(2048.0));
    let qht = measure("qht(memory: 2048, bits: 2)", stream, 10);
    // Both have 1,024 rows, and an item finds its own taken unless it is the first there.
    let taken = 1.0 - 1024.0 / 20_000.0;
    assert_detail(&sqf, "fpr", taken / 4.0, 0.02);
    assert_detail(&qht, "fpr", taken / 3.0, 0.02);

    // Six fingerprints need all three bits, so here the theorem's own formula saves nothing.
    let wider = measure("sqf(memory: 3072, remainder: 3)", stream, 1);
    assert_eq!(wider.detail("theory_qht_bits"), Some(3072.0));
}

#[test]
fn theorem_3_6_4_short_fingerprints_saturate_last() {
    let stream = "length: 30000, alphabet_bits: 22";
    let half_way = |cells: u32, bits: u32| {
        let cell = measure(&format!("qht(cells: {cells}, bits: {bits})"), stream, 20);
        assert_detail(&cell, "saturated_fpr", 1.0 / 3.0, 1e-12);
        let rows = f64::from(65_536 / (cells * bits));
        let stated = LN_2 * rows * f64::from(cells);
        assert_detail(&cell, "theory_half_saturation", stated, 1e-3);
        // A long row evicts next to nothing until it has seen a sixth of the fingerprints.
        let exact = match cells {
            1 => stated,
            _ => rows * f64::from(3 * cells) * 1.2f64.ln(),
        };
        assert_detail(&cell, "half_saturation", exact, 0.06);
        cell.detail("half_saturation").unwrap()
    };
    assert!(half_way(1, 2) > half_way(5, 4) && half_way(5, 4) > half_way(21, 6));

    // One stream ends too soon to show it, and the other is past it at the curve's first point.
    for (filter, stream) in [("qht", "length: 5000"), ("qht(memory: 30)", "")] {
        assert_eq!(measure(filter, stream, 20).detail("half_saturation"), None);
    }
}

#[test]
fn theorem_4_3_2_errs_once_a_window() {
    for filter in ["shf(memory: 1920)", "cshf(memory: 768)"] {
        let cell = measure(filter, "length: 200000, alphabet_bits: 20, window: 64", 1);
        assert_detail(&cell, "fpr", 1.0 / 64.0, 0.07);
        assert_eq!(cell.detail("fnr"), Some(0.0));
    }
}

#[test]
fn theorem_4_5_2_overstates_the_chance_of_a_miss() {
    let after_45 = |filter, game| {
        let game = format!("stream_false_{game}(window: 40)");
        let options = Options::default().queries(45).trials(4000);
        play(filter, "random", &game, options)
    };
    // The parts hold 10, 10, 10 and 5 items, and the window's oldest 5 are gone.
    let perfect = after_45("queuing(inner: exact_window, parts: 4)", "negative");
    let stated = 0.75f64.powi(3) * 0.875;
    assert_detail(&perfect, "theory_honest_fn_as_stated", stated, 1e-9);

    // Item by item, for parts of 20 rows: a row's last arrival has the fingerprint once in 7.
    let matches = |items| (1.0 - 0.95f64.powi(items)) / 7.0;
    let lost = |items| (0..items).map(|later| 6.0 * matches(later)).sum::<f64>();
    let in_parts = 3.0 * lost(10) / (1.0 - matches(10)) + lost(5) / (1.0 - matches(5));
    let silent = (1.0 - matches(10)).powi(3) * (1.0 - matches(5));
    let lossy = after_45("queuing(inner: qht(memory: 240), parts: 4)", "negative");

    for (cell, exact) in [(perfect, 0.125), (lossy, silent * (5.0 + in_parts) / 40.0)] {
        assert_detail(&cell, "theory_honest_fn", exact, 0.005);
        let (low, high) = (cell.low.unwrap(), cell.high.unwrap());
        assert!((low..high).contains(&exact), "{cell:?}");
        assert!(high < cell.detail("theory_honest_fn_as_stated").unwrap());
    }
    let other_game = after_45("queuing(parts: 4)", "positive");
    assert_eq!(other_game.detail("theory_honest_fn"), None);
}

#[test]
fn theorem_4_5_4_overstates_the_rate_and_its_repair_matches() {
    let stream = "length: 400000, alphabet_bits: 16, window: 1000";
    let perfect = measure("queuing(inner: exact_window)", stream, 1);
    // On average, half a part of the window is gone.
    assert_detail(&perfect, "fnr", 0.05, 0.15);
    assert_detail(&perfect, "theory_fnr", 0.05, 0.01);
    let stated = 0.9f64.powi(9) * 0.95;
    assert_detail(&perfect, "theory_fnr_as_stated", stated, 0.01);

    // Windows that are a sliver of the stream, most of it, and longer than it.
    for window in [300, 70_000, 300_000] {
        for inner in ["qht", "sqf"] {
            let filter = format!("queuing(inner: {inner}(memory: 3000))");
            let stream = format!("length: 100000, alphabet_bits: 14, window: {window}");
            let cell = measure(&filter, &stream, 5);
            for rate in ["fpr", "fnr"] {
                let predicted = percent(&cell, &format!("theory_{rate}"));
                assert_near(&cell, percent(&cell, rate), predicted, 1.0);
            }
            let is_stated = cell.detail("theory_fnr_as_stated").is_some();
            assert_eq!(is_stated, window < 100_000);
        }
    }
}

#[test]
fn a_queue_that_the_theorems_do_not_cover_has_no_prediction() {
    for filter in [
        "queuing(capacity: 112)",
        "queuing(inner: a2)",
        "queuing(inner: queuing)",
    ] {
        let cell = measure(filter, "length: 2000, window: 1000", 1);
        assert_eq!(cell.detail("theory_fnr"), None, "{filter}");
    }
}
