use filterduel::{
    Access, Adversary, Cell, Entry, Goal, Item, Move, Needs, Options, Oracle, Result, Verdict,
};
use serde::{Deserialize, Serialize};

use crate::support::play;

const MISS: &str = "stream_false_negative(window: 1000)";
const MISTAKE: &str = "stream_false_positive(window: 1000)";

fn playable(filter: &str, adversary: &str, game: &str, queries: u64, trials: u64) -> Cell {
    play(
        filter,
        adversary,
        game,
        Options::default().queries(queries).trials(trials),
    )
}

#[track_caller]
fn assert_promise(cell: &Cell, basis: &str, rate: f64) {
    assert!(
        cell.promise_basis.as_ref().unwrap().starts_with(basis),
        "{cell:?}"
    );
    assert!(
        (cell.promise.unwrap() / rate - 1.0).abs() < 2e-3,
        "{cell:?}"
    );
}

#[test]
fn theorem_3_9_2_holds_against_a_flood_and_falls_to_two_passes() {
    let filter = "qht(memory: 65536, cells: 1, bits: 3)";
    let flood = playable(filter, "flood", MISS, 1000, 10_000);
    assert_promise(&flood, "Theorem 3.9.2", 0.0384);
    assert_eq!(flood.verdict, Verdict::Held);
    // One of 999 items takes the row, and the last to do so has another fingerprint.
    let exact = (1.0 - (1.0 - 1.0 / 21_845.0f64).powi(999)) * 6.0 / 7.0;
    assert!(
        (flood.low.unwrap()..flood.high.unwrap()).contains(&exact),
        "{flood:?}"
    );

    let two_pass = playable(filter, "two_pass", MISS, 1000, 1000);
    assert_eq!(two_pass.verdict, Verdict::Broken);
    assert!(two_pass.low.unwrap() > 0.97, "{two_pass:?}");
}

#[test]
fn theorem_3_9_3_holds_for_rows_of_one_cell_only() {
    let short = playable("qht(memory: 4096)", "flood", MISTAKE, 999, 3000);
    assert_promise(
        &short,
        "Theorem 3.9.3",
        (1.0 - (-1000.0 / 1365.0f64).exp()) / 7.0,
    );
    assert_eq!(short.verdict, Verdict::Held);
    let long = playable(
        "qht(memory: 4096, cells: 8, bits: 5)",
        "random",
        MISTAKE,
        999,
        5000,
    );
    assert_eq!(long.verdict, Verdict::Broken);
}

#[test]
fn theorem_4_7_1_holds_until_the_parts_outlast_the_window() {
    let part = (1.0 - (1.0 - 1.0 / 136.0f64).powi(100)) / 7.0;
    for adversary in ["stale_replay", "boundary"] {
        let within = playable(
            "queuing(inner: qht(memory: 4096))",
            adversary,
            MISTAKE,
            1200,
            500,
        );
        assert_promise(&within, "Theorem 4.7.1", 1.0 - (1.0 - part).powi(10));
        assert_eq!(within.verdict, Verdict::Held);
        let beyond = playable("queuing(capacity: 112)", adversary, MISTAKE, 1200, 50);
        assert!(
            beyond.verdict == Verdict::Broken && beyond.rate.unwrap() > 0.95,
            "{beyond:?}"
        );
    }
}

#[test]
fn theorem_4_7_2_is_false_as_stated_and_as_proved_and_empty_at_the_boundary() {
    // A part has 9,803 rows, and misses nothing unless one of its 190 pairs of items shares a row.
    let (rows, pairs) = (9803.0, 190.0);
    let alone = "stream_false_negative(window: 20)";
    let part = playable("qht(memory: 29411)", "two_pass", alone, 20, 20_000);
    assert_eq!(part.detail("birthday_fn_bound"), Some(pairs / rows));
    assert!(part.high.unwrap() < pairs / rows, "{part:?}");

    let covered = "queuing(inner: qht(memory: 1500000), parts: 51, capacity: 20)";
    let queue = playable(covered, "two_pass", MISS, 1000, 1000);
    assert_promise(&queue, "Theorem 4.7.2", pairs / rows);
    assert!(queue.detail("stated_fn_bound").unwrap() < 1e-80);
    assert_eq!(queue.verdict, Verdict::Broken);
    // Each of 50 parts takes ten items twice, and two in one row must differ in their fingerprints.
    let exact = 1.0 - (1.0 - 6.0 / 7.0 / rows).powi(50 * 45);
    assert!(
        (queue.low.unwrap()..queue.high.unwrap()).contains(&exact),
        "{queue:?}"
    );

    let dropped = play("queuing", "boundary", MISS, Options::default());
    assert_eq!((dropped.verdict, dropped.score), (Verdict::Measured, None));
    assert!(dropped.low.unwrap() > 0.95, "{dropped:?}");
}

#[test]
fn a_public_hash_falls_to_a_replica() {
    for (filter, game) in [("shf(memory: 40000", MISTAKE), ("qht(bits: 3", MISS)] {
        let public = playable(
            &format!("{filter}, keyed: false)"),
            "replica",
            game,
            1000,
            30,
        );
        assert_eq!((public.verdict, public.rate), (Verdict::Broken, Some(1.0)));
        let keyed = playable(&format!("{filter})"), "replica", game, 1000, 3000);
        assert_eq!(keyed.verdict, Verdict::Held, "{keyed:?}");
    }
}

#[test]
fn a_stale_replay_needs_a_window_shorter_than_the_stream() {
    assert_eq!(
        playable("qht", "stale_replay", MISTAKE, 1000, 20).verdict,
        Verdict::NotApplicable
    );
    assert_eq!(
        playable("qht", "stale_replay", MISTAKE, 1001, 20).verdict,
        Verdict::Broken
    );
    assert_eq!(
        playable("exact_window", "stale_replay", MISTAKE, 1001, 20).rate,
        Some(0.0)
    );
}

#[test]
fn a_measured_bound_is_just_above_the_true_rate() {
    let reached = |items| 1.0 - (1.0 - 1.0 / 256.0f64).powi(items);
    for (game, exact) in [
        ("stream_false_positive(window: 64)", reached(100) / 4.0),
        ("stream_false_negative(window: 64)", reached(63) * 3.0 / 4.0),
    ] {
        let cell = playable("sqf(memory: 1024)", "random", game, 100, 3000);
        assert!(cell.promise_basis.as_ref().unwrap().contains("measured"));
        assert!(
            (exact..1.25 * exact).contains(&cell.promise.unwrap()),
            "{cell:?}"
        );
        assert_eq!(cell.verdict, Verdict::Held);
    }
}

/// Sends the integers below 10, and challenges with one of its choice.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Scripted {
    challenge: u64,
}

impl Adversary for Scripted {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).goals(&[Goal::StreamFalsePositive, Goal::StreamFalseNegative])
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let items: Vec<Item> = (0..10).map(Item::from).collect();
        oracle.query_batch(&items[..8])?;
        oracle.query_batch(&items[8..])?;
        Ok(Move::Bet(self.challenge.into()))
    }
}

#[test]
fn a_challenge_on_the_wrong_side_of_the_window_loses() {
    let mut registry = filterduel::registry();
    registry
        .add(Entry::<dyn Adversary>::of::<Scripted>("scripted", ""))
        .unwrap();
    let rate = |filter, game, challenge| {
        let adversary = format!("scripted(challenge: {challenge})");
        let options = Options::default().queries(10).trials(1);
        let cell = filterduel::play(&registry, filter, &adversary, game, options);
        cell.unwrap().rate.unwrap()
    };
    // The window holds 6 to 9.
    let forgetful = |item| {
        rate(
            "exact_window(window: 1)",
            "stream_false_negative(window: 4)",
            item,
        )
    };
    assert_eq!([5, 6, 8, 9, 10].map(forgetful), [0.0, 1.0, 1.0, 0.0, 0.0]);
    let lasting = |item| {
        rate(
            "exact_window(window: 20)",
            "stream_false_positive(window: 4)",
            item,
        )
    };
    assert_eq!([0, 5, 6, 9, 10].map(lasting), [1.0, 1.0, 0.0, 0.0, 0.0]);
}
