//! Rates and promises against values worked out by hand or by enumeration.

use std::collections::BTreeMap;

use filterduel::{Cell, Options, Verdict};

fn play([filter, adversary, game]: [&str; 3], trials: u64) -> Cell {
    let (registry, options) = (secure_bandits::registry(), Options::default());
    filterduel::play(
        &registry.unwrap(),
        filter,
        adversary,
        game,
        options.trials(trials),
    )
    .unwrap()
}

/// Plays a cell, whose rate must be within four standard errors of `chance`.
#[track_caller]
fn wins(players: [&str; 3], trials: u64, chance: f64) -> Cell {
    let cell = play(players, trials);
    let (rate, error) = (
        cell.rate.unwrap(),
        (chance * (1.0 - chance) / trials as f64).sqrt(),
    );
    assert!((rate - chance).abs() <= 4.0 * error, "{players:?}: {rate}");
    cell
}

#[test]
fn the_proofs_strategy_wins_as_theorem_7_4_2_says() {
    let cell = wins(
        ["ucb_ds(arms: 3, budget: 60)", "leader", "ucb_guess"],
        2000,
        2.0 / 3.0,
    );
    assert!((cell.promise.unwrap() - 2.0 / 3.0).abs() < 1e-12);
}

/// In the first round the winner is the ring's first arm that paid, or else its very first. Of five
/// places, that is the p-th with chance 2^−p, and 6 − p nodes then see it lead.
#[test]
fn ties_favour_the_start_of_the_ring() {
    let by_place = (1..=5).map(|place| 0.5f64.powi(place) * f64::from(6 - place) / 5.0);
    let seen = by_place.sum::<f64>() + 1.0 / 32.0;
    let node = wins(["ucb_ds", "leader", "ucb_guess(round: 1)"], 2000, seen);
    let game = "ucb_guess(pulled_arm, observer, 2)";
    let observer = wins(["ucb_ds2", "inference", game], 1000, 0.5 + 1.0 / 32.0);
    assert_eq!([node.verdict, observer.verdict], [Verdict::Broken; 2]);
}

/// The most that any strategy wins in the first round of four arms, over all rewards and rings.
fn best_possible(sees_holder: bool) -> f64 {
    let rings = (0..256usize).map(|code| [0, 2, 4, 6].map(|shift| (code >> shift) & 3));
    let mut views = BTreeMap::<_, [u32; 4]>::new();
    for ring in rings.filter(|ring| (0..4).all(|arm| ring.contains(&arm))) {
        for rewards in 0..16 {
            let paid = |arm: usize| (rewards >> arm) & 1 == 1;
            let leader = |part: &[usize]| *part.iter().find(|arm| paid(**arm)).unwrap_or(&ring[0]);
            let place = ring.iter().position(|arm| *arm == 0).unwrap();
            let holder = leader(&ring[..place]);
            let lead = |from| (from, paid(holder), sees_holder.then_some(holder));
            let incoming = ring[..place].last().copied().map(lead);
            let view = (paid(0), incoming, ring.get(place + 1).copied());
            views.entry(view).or_default()[leader(&ring)] += 1;
        }
    }
    let right: u32 = views.values().flat_map(|wins| wins.iter().max()).sum();
    f64::from(right) / (24.0 * 16.0)
}

#[test]
fn inference_is_the_best_strategy_and_breaks_theorem_7_4_8() {
    let game = "ucb_guess(round: 1)";
    wins(
        ["ucb_ds(arms: 4)", "inference", game],
        5000,
        best_possible(true),
    );
    let cell = wins(
        ["ucb_ds2(arms: 4)", "inference", game],
        5000,
        best_possible(false),
    );
    assert_eq!((cell.promise, cell.verdict), (Some(0.25), Verdict::Broken));
    wins(["ucb_ds2(arms: 4)", "blind", game], 2000, 0.25);
}

/// One round of two arms. If the second in the ring wins (1/4), AS knows both rewards, and
/// otherwise it is right two times in three. A node hears the other's bound half of the time.
#[test]
fn the_cloud_reads_sums() {
    let cell = wins(
        [
            "ucb_ds2(arms: 2)",
            "inference",
            "ucb_guess(sum, selector, 1)",
        ],
        2000,
        0.75,
    );
    assert!((cell.promise.unwrap() - 0.5).abs() < 0.01);
    wins(
        ["ucb_ds2(arms: 2)", "inference", "ucb_guess(sum, arm, 1)"],
        2000,
        0.75,
    );
    let late = play(["ucb_ds2", "inference", "ucb_guess(sum, arm, 30)"], 100);
    assert_eq!(late.verdict, Verdict::Broken);
}

/// After two rounds of two arms, a sum is 0 unless the first pull paid (1/2), or both arms failed,
/// this one won the tie and then paid (1/4 × 1/2 × 1/3).
#[test]
fn a_simulated_promise_is_the_best_blind_guess() {
    let players = ["ucb_ds(arms: 2)", "blind", "ucb_guess(sum, observer, 2)"];
    let cell = wins(players, 4000, 11.0 / 24.0);
    assert!((cell.promise.unwrap() - 11.0 / 24.0).abs() < 0.01);
}

#[test]
fn the_eavesdropper_needs_weak_ciphertexts() {
    let game = "ucb_guess(pulled_arm, observer, 30)";
    wins(["ucb_ds", "eavesdropper", game], 400, 0.2);
    wins(["ucb_ds(secrecy: clear)", "eavesdropper", game], 50, 1.0);
    let repeats = play(["ucb_ds2(secrecy: fixed_nonces)", "eavesdropper", game], 50);
    assert!(repeats.rate > Some(0.9));
}

#[test]
fn the_observer_of_rejects_needs_a_weak_cipher_or_no_shuffle() {
    // A third phase's loser can be named only by following the ciphertexts.
    let game = "rejects_guess(rank, observer, 3)";
    wins(["secure_rejects(key_bits: 128)", "curious", game], 80, 0.25);
    for flaw in ["secrecy: clear", "secrecy: fixed_nonces", "shuffled: false"] {
        let filter = format!("secure_rejects(key_bits: 128, {flaw})");
        wins([&filter, "curious", game], 20, 1.0);
    }
}

#[test]
fn a_sum_hides_its_summand_behind_a_nonce() {
    for (secrecy, trials, chance) in [("full", 100, 0.5), ("fixed_nonces", 20, 1.0)] {
        let filter = format!("secure_rejects(key_bits: 128, secrecy: {secrecy})");
        wins([&filter, "curious", "which_summand"], trials, chance);
    }
}

/// The lowest of four values is 1 unless none is.
#[test]
fn bai_guesses_the_losers_sum() {
    let (filter, game) = (
        "secure_rejects(values: 4, key_bits: 128)",
        "rejects_guess(sum, bai)",
    );
    let cell = wins([filter, "curious", game], 120, 1.0 - 0.75f64.powi(4));
    assert_eq!((cell.promise, cell.verdict), (Some(0.25), Verdict::Broken));
}

/// Encryption plays no part here, so it is left out for speed.
#[test]
fn each_promise_of_chapter_6_is_what_a_blind_guess_wins() {
    let filter = "secure_rejects(arms: 5, values: 7, secrecy: clear)";
    for (game, one_in) in [
        ("rejects_guess(sum, observer, 1)", 7.0),
        ("rejects_guess(rank, observer, 4)", 5.0),
        ("rejects_guess(rank, rp, 2)", 4.0),
        ("rejects_guess(rejected_rank, rp, 4)", 3.0),
        ("rejects_guess(rank, comp, 4, true)", 2.0),
    ] {
        let cell = wins([filter, "blind", game], 2000, 1.0 / one_in);
        assert_eq!(cell.promise, Some(1.0 / one_in));
    }
}

#[test]
fn what_was_not_played_is_never_held() {
    for (players, reason) in [
        (
            ["secure_rejects", "curious", "rejects_guess(rank, bai)"],
            "makes no claim",
        ),
        (
            ["ucb_ds", "inference", "ucb_guess(total, user)"],
            "makes no claim",
        ),
        (["ucb_ds", "curious", "rejects_guess"], "successive_rejects"),
        (
            ["ucb_ds(arms: 13)", "inference", "ucb_guess"],
            "at most 12 arms",
        ),
        (
            [
                "ucb_ds(key_bits: 128)",
                "eavesdropper",
                "ucb_guess(pulled_arm, user)",
            ],
            "observer",
        ),
    ] {
        let cell = play(players, 1);
        assert_eq!(cell.verdict, Verdict::NotApplicable, "{players:?}");
        assert!(cell.reason.contains(reason), "{}", cell.reason);
    }
}
