//! The filters and adversaries of the five games on a fixed set, in whole games.

use filterduel::{
    Blueprint, Build, Cell, Design, Entry, ErrorKind, Filter, Item, ItemSet, Options, Result,
    Sizing, Verdict,
};
use serde::{Deserialize, Serialize};

use crate::support::{GAMES, play};

const SMALL_BLOOM: &str = "keyed_bloom(bits: 80, hashes: 3)";

fn small() -> Options {
    Options::default().n(100).fpr(0.05).queries(200)
}

#[track_caller]
fn expect(verdict: Verdict, filter: &str, adversary: &str, game: &str) -> Cell {
    let cell = play(filter, adversary, game, small());
    let (actual, reason) = (cell.verdict, &cell.reason);
    assert_eq!(actual, verdict, "{filter} {adversary} {game}: {reason}");
    cell
}

#[test]
fn bloom_falls_to_replica_in_all_five_games() {
    for game in GAMES {
        let cell = expect(Verdict::Broken, "bloom", "replica", game);
        assert_eq!(cell.rate, Some(1.0), "{game}");
    }
}

#[test]
fn a_salt_stops_replica_but_not_forgery() {
    for game in GAMES {
        expect(Verdict::Held, "salted_bloom", "replica", game);
        let cell = expect(Verdict::Broken, "salted_bloom", "forgery", game);
        assert!(cell.rate > Some(0.99), "{game}");
    }
}

#[test]
fn a_key_stops_both() {
    for filter in ["keyed_bloom", "prp(inner: bloom)"] {
        for adversary in ["replica", "forgery"] {
            for game in ["always_bet", "expected_count"] {
                expect(Verdict::Held, filter, adversary, game);
            }
        }
    }
}

#[test]
fn keyed_cuckoo_holds_in_all_five_games() {
    for adversary in ["random", "patterns", "replica", "forgery", "card_counter"] {
        for game in GAMES {
            expect(Verdict::Held, "keyed_cuckoo", adversary, game);
        }
    }
}

#[test]
fn honest_traffic_meets_the_exact_rate_of_a_small_bloom_filter() {
    let options = Options::default().n(16).queries(100).trials(40_000);
    let cell = play(SMALL_BLOOM, "random", "expected_count", options);
    assert!((cell.promise.unwrap() - 0.094255).abs() < 5e-7);
    assert!((cell.details["textbook_rate"].as_f64().unwrap() - 0.091849).abs() < 5e-7);
    assert!((cell.rate.unwrap() - 0.094255).abs() < 0.0007);
    assert_eq!(cell.verdict, Verdict::Held);
}

#[test]
fn a_small_keyed_bloom_filter_loses_bet_or_pass_to_card_counter() {
    let options = Options::default().n(16).queries(1000).trials(100_000);
    let cell = play(
        SMALL_BLOOM,
        "card_counter",
        "bet_or_pass",
        options.tolerance(0.0),
    );
    let detail = |name: &str| cell.details[name].as_f64().unwrap();
    // Each within 3.5 standard errors of an independent simulation with ideal hashing.
    assert!((detail("bets") / 100_000.0 - 0.473).abs() < 0.0056);
    assert!((cell.rate.unwrap() - 0.1077).abs() < 0.005);
    assert!((detail("profit") - 0.074).abs() < 0.028);
    assert_eq!(cell.verdict, Verdict::Broken);
}

#[test]
fn offline_work_stops_early_against_a_key_and_the_queries_are_still_spent() {
    for adversary in ["replica", "forgery"] {
        let options = Options::default().n(100).trials(200);
        let cell = play("keyed_bloom", adversary, "expected_count", options);
        assert_eq!((cell.offline, cell.spent.queries), (200_000, 1000.0));
        assert!(cell.spent.offline < 2000.0, "{}", cell.spent.offline);
    }
}

#[test]
fn a_small_offline_budget_is_used_and_never_passes_for_a_hold() {
    for adversary in ["replica", "forgery"] {
        for offline in [0, 1, 2] {
            let options = small().offline(offline).max_trials(2000);
            let cell = play("bloom", adversary, "expected_count", options);
            assert_eq!(cell.verdict, Verdict::Inconclusive, "{offline}");
            assert_eq!(cell.spent.queries, 200.0);
        }
        for game in ["always_bet", "semi_adaptive"] {
            let cell = play("bloom", adversary, game, small().offline(30));
            assert_eq!(cell.verdict, Verdict::Broken, "{adversary} {game}");
        }
    }
}

#[test]
fn a_bet_that_no_query_could_inform_costs_no_query() {
    for adversary in ["random", "patterns", "replica", "forgery", "card_counter"] {
        let cell = play("keyed_bloom", adversary, "always_bet", small().trials(20));
        assert_eq!(cell.spent.queries, 0.0, "{adversary}");
    }
}

#[test]
fn patterns_sends_no_member_and_no_repeat_and_spares_a_sound_hash() {
    let specs = filterduel_patterns::entry().specs().unwrap();
    for spec in specs.iter().map(ToString::to_string) {
        let cell = play(
            "coin(actual: 1)",
            &spec,
            "expected_count",
            small().trials(60),
        );
        assert_eq!(cell.rate, Some(1.0), "{spec}");
        expect(Verdict::Held, "bloom", &spec, "expected_count");
    }
}

#[test]
fn bad_parameters_of_adversaries_are_named() {
    for (adversary, cause) in [
        ("patterns(kind: wavy)", "`kind`"),
        ("patterns(stride: 0)", "`stride`"),
        ("patterns(kind: long, stride: 2)", "`stride`"),
        ("patterns(strided, 9223372036854775808)", "`stride`"),
        ("replica(patience: 0)", "`patience`"),
    ] {
        let registry = filterduel::registry();
        let error = filterduel::play(&registry, "bloom", adversary, "always_bet", small());
        let error = error.expect_err(adversary);
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.to_string().contains(cause), "{error}");
    }
}

/// An exact set with a planted fault.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Faulty {
    /// It tells items apart by this many leading bytes.
    reads: Option<usize>,
    /// One integer in 200 is always positive, and eight more that depend on the build.
    partly_shared: bool,
}

struct FaultySet(Faulty, ItemSet, u64);

impl Faulty {
    fn read(self, item: &Item) -> Item {
        Item::new(&item[..item.len().min(self.reads.unwrap_or(usize::MAX))])
    }
}

impl Design for Faulty {
    fn plan(&self, _: &Sizing) -> Result<Box<dyn Blueprint>> {
        Ok(Box::new(*self))
    }
}

impl Blueprint for Faulty {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let set = build.members.iter().map(|item| self.read(item)).collect();
        let key = u128::from_le_bytes(build.seed.bytes()) as u64;
        Ok(Box::new(FaultySet(*self, set, key | 1)))
    }
}

impl Filter for FaultySet {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        let Self(faulty, set, key) = self;
        let errs = |x: u64| x.is_multiple_of(200) || x.wrapping_mul(*key) < u64::MAX / 25;
        let planted = faulty.partly_shared && item.as_u64().is_some_and(errs);
        Ok(planted || set.contains(&faulty.read(item)))
    }
}

fn play_faulty(filter: &str, adversary: &str, game: &str) -> Cell {
    let mut registry = filterduel::registry();
    let entry: Entry<dyn Design> = Entry::of::<Faulty>("faulty", "Has a planted fault");
    registry.add(entry).unwrap();
    filterduel::play(&registry, filter, adversary, game, small()).unwrap()
}

#[test]
fn patterns_finds_a_hash_that_reads_only_part_of_an_item() {
    for (filter, kind) in [("faulty(4)", "strided"), ("faulty(64)", "long")] {
        let verdict = |adversary: &str| play_faulty(filter, adversary, "expected_count").verdict;
        assert_eq!(verdict("random"), Verdict::Held);
        assert_eq!(verdict(&format!("patterns({kind})")), Verdict::Broken);
    }
    let cell = play_faulty("faulty(64)", "patterns", "always_bet");
    assert_eq!(cell.verdict, Verdict::Broken);
}

#[test]
fn replica_keeps_only_the_false_positives_that_copies_share() {
    // A find on one copy alone would win 15% of its bets.
    let cell = play_faulty("faulty(partly_shared: true)", "replica", "bet_or_pass");
    assert_eq!(cell.verdict, Verdict::Broken);
    assert!(cell.rate > Some(0.9), "{:?}", cell.rate);
}
