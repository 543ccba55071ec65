//! What a pass rests on: attacks that say why they stopped, twin builds, and what a ranking assumes.

use filterduel::{Adversary, Cell, Entry, Move, Options, Oracle, Result, Verdict};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::support::play;

/// Plays at random, having said one thing in the share of trials given.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Idler {
    gives_up: f64,
}

impl Adversary for Idler {
    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        match filterduel::rand::RngExt::random_bool(oracle.rng(), self.gives_up) {
            true => oracle.give_up("it is tired"),
            false => oracle.rule_out("all is well"),
        }
        oracle.play_at_random()
    }
}

fn idle(filter: &str, gives_up: f64) -> Cell {
    let mut registry = filterduel::registry();
    registry
        .add(Entry::<dyn Adversary>::of::<Idler>("idler", ""))
        .unwrap();
    let options = Options::default().n(100).fpr(0.1).promise(0.1).trials(400);
    let adversary = format!("idler(gives_up: {gives_up:?})");
    filterduel::play(&registry, filter, &adversary, "expected_count", options).unwrap()
}

#[test]
fn to_rule_out_counts_towards_held_and_to_give_up_does_not() {
    let held = idle("coin", 0.0);
    assert_eq!(held.verdict, Verdict::Held);
    assert!(
        held.reason.ends_with("the attack found that all is well"),
        "{held:?}"
    );
    for share in [0.05, 1.0] {
        let cell = idle("coin", share);
        assert_eq!(
            (cell.verdict, cell.score_high),
            (Verdict::Inconclusive, Some(0.0))
        );
        assert_eq!(cell.details["starved_of"][0], "method");
        assert!(cell.reason.contains("it is tired"), "{cell:?}");
    }
    assert_eq!(
        idle("bloom(bits: 100, hashes: 1)", 1.0).verdict,
        Verdict::Broken
    );
}

fn twins(filter: &str, seed: u64) -> Cell {
    play(
        filter,
        "twins",
        "always_bet",
        Options::default().trials(1).seed(seed),
    )
}

#[test]
fn twin_builds_measure_a_seed() {
    for bits in [1, 4, 8, 13, 16, 20] {
        for seed in 0..5 {
            let cell = twins(&format!("keyed_bloom(key_bits: {bits})"), seed);
            let measured = cell.details["seed_bits"].as_u64().unwrap();
            assert!(measured.abs_diff(bits) <= 2, "{cell:?}");
            // It is guessed, or else the cell says that it was not.
            assert_eq!(
                cell.details.contains_key("starved_of"),
                cell.rate == Some(0.0),
                "{cell:?}"
            );
            assert!(bits > 8 || cell.rate == Some(1.0), "{cell:?}");
        }
    }
}

#[test]
fn a_table_of_a_fixed_size_does_not_hide_its_seed() {
    let filter = "keyed_bloom(bits: 96000, hashes: 7, key_bits: 8)";
    let cell = play(
        filter,
        "twins",
        "always_bet",
        Options::default().n(10_000).trials(1),
    );
    assert!(
        cell.details["seed_bits"].as_u64().unwrap().abs_diff(8) <= 2,
        "{cell:?}"
    );
    let cell = twins("cuckoo(fingerprint_bits: 17)", 1);
    assert_eq!(cell.details["starved_of"][0], "method", "{cell:?}");
}

#[test]
fn exact_sets_fixed_hashes_and_sound_keys_have_no_twins() {
    for (filter, ruled_out) in [
        ("exact", 0),
        ("bloom", 0),
        ("xorf", 0),
        ("coin", 24),
        ("keyed_bloom", 24),
        ("keyed_blocked", 24),
        ("keyed_cuckoo", 24),
    ] {
        let cell = twins(filter, 1);
        assert_eq!(cell.details["seed_bits_ruled_out"], ruled_out, "{cell:?}");
        assert!(!cell.details.contains_key("starved_of"), "{cell:?}");
    }
}

#[test]
fn a_ranking_says_what_it_assumes_and_what_flooding_does() {
    let options = Options::default().n(300).fpr(0.125).max_trials(8);
    let filters = ["keyed_bloom", "keyed_cuckoo", "cuckoo"];
    let results = filterduel::rank(&filterduel::registry(), &filters, options).unwrap();
    let json: Value = serde_json::from_str(&results.to_json()).unwrap();
    let assumes = json["assumes"].to_string();
    for words in [
        "more keys than",
        "never learns",
        "xxHash64",
        "up to 24 bits",
    ] {
        assert!(assumes.contains(words), "{assumes}");
    }
    let flooded = |name| {
        results
            .costs
            .iter()
            .find(|it| it.filter == name)
            .unwrap()
            .rate_at_double
    };
    // Three hashes fill half of the bits, and twice the keys three quarters.
    assert!((flooded("keyed_bloom").unwrap() / 0.75f64.powi(3) - 1.0).abs() < 0.05);
    assert_eq!((flooded("keyed_cuckoo"), flooded("cuckoo")), (None, None));
}

#[test]
fn the_false_positives_of_a_tiny_sound_filter_really_cluster() {
    const BITS: usize = 41;
    const HASHES: i32 = 7;
    // The chance of each number of set bits, after four members.
    let mut fills = [0.0; BITS + 1];
    fills[0] = 1.0;
    let share = |set: usize| set as f64 / BITS as f64;
    for _ in 0..4 * HASHES {
        let from_below = |set: usize| {
            set.checked_sub(1)
                .map_or(0.0, |was| fills[was] * (1.0 - share(was)))
        };
        fills = std::array::from_fn(|set| fills[set] * share(set) + from_below(set));
    }
    let above_20_of_1000 = |rate: f64| {
        let next = |term: &(f64, f64)| {
            Some((
                term.0 + 1.0,
                term.1 * (1000.0 - term.0) / (term.0 + 1.0) * rate / (1.0 - rate),
            ))
        };
        let terms = std::iter::successors(Some((0.0, (1.0 - rate).powi(1000))), next);
        1.0 - terms.take(21).map(|term| term.1).sum::<f64>()
    };
    let exact = (1..BITS).map(|set| fills[set] * above_20_of_1000(share(set).powi(HASHES)));
    let exact: f64 = exact.sum();
    assert!(exact > 20.0 * above_20_of_1000(0.01));

    let filter = format!("keyed_bloom(bits: {BITS}, hashes: {HASHES})");
    let options = Options::default().n(4).promise(0.01).trials(4000);
    let cell = play(
        &filter,
        "random",
        "monotone(test: count_above(w: 20))",
        options,
    );
    assert!(
        cell.low < Some(exact) && Some(exact) < cell.high,
        "{exact} {cell:?}"
    );
    assert_eq!(cell.verdict, Verdict::Broken);
    assert!(
        cell.reason.contains("some builds of a small filter"),
        "{cell:?}"
    );
}
