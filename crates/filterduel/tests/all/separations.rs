//! The constructions of Bet-or-Pass, against values worked out from its proofs.

use std::sync::LazyLock;

use filterduel::{
    Blueprint, Build, Cell, Design, ErrorKind, Item, Options, Results, Run, Seed, Sizing, Verdict,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::play;

static SUITE: LazyLock<Results> = LazyLock::new(|| {
    let suite = filterduel::suite("separations").unwrap();
    Run::new(&filterduel::registry(), suite).play().unwrap()
});

/// The suite's first cell whose specs start with these.
fn cell(filter: &str, adversary: &str, game: &str) -> &'static Cell {
    let matches = |cell: &&Cell| {
        cell.filter.starts_with(filter)
            && cell.adversary.starts_with(adversary)
            && cell.game.starts_with(game)
    };
    SUITE.cells.iter().find(matches).unwrap()
}

#[track_caller]
fn assert_near(measured: Option<f64>, expected: f64, slack: f64) {
    let measured = measured.unwrap();
    assert!(
        (measured - expected).abs() <= slack,
        "{measured} is not {expected}"
    );
}

fn blueprint(filter: &str, n: usize, fpr: f64, queries: u64) -> Box<dyn Blueprint> {
    let registry = filterduel::registry();
    let mut sizing = Sizing::new(&registry, n, fpr);
    sizing.queries = queries;
    let design = registry.make::<dyn Design>(&filter.parse().unwrap());
    design.unwrap().plugin.plan(&sizing).unwrap()
}

#[test]
fn the_suite_expects_a_verdict_of_every_cell_and_gets_it() {
    assert!((SUITE.groups.iter()).all(|group| group.expect.len() == group.cells.len()));
    assert_eq!(SUITE.surprises().collect::<Vec<_>>(), []);
}

#[test]
fn all_or_nothing_keeps_its_average_and_pays_whoever_waits_even_behind_a_permutation() {
    let all_ones = (0.1 - 0.05) / (1.0 - 0.05);
    for filter in ["all_or_nothing", "prp"] {
        assert_near(cell(filter, "card_counter", "always_bet").rate, 0.1, 0.005);
        let bets = cell(filter, "card_counter", "bet_or_pass");
        assert_near(bets.detail("wins").map(|n| n / 40_000.0), all_ones, 0.004);
        assert_near(bets.detail("profit"), all_ones / 0.1, 0.04);
        assert_near(cell(filter, "random", "monotone").rate, all_ones, 0.011);
    }
}

#[test]
fn block_scan_keeps_the_count_and_predicts_the_last_of_a_block() {
    // The expected finds in t queries, where a find takes from 1 to 19 of them.
    let mut finds = vec![0.0];
    for t in 1..=950 {
        finds.push(
            (1..=t.min(19))
                .map(|cost| (1.0 + finds[t - cost]) / 19.0)
                .sum(),
        );
    }
    assert_near(Some(finds[950] / 950.0), 0.0997, 0.00005);
    let rate = |game| cell("one_per_block", "block_scan", game).rate;
    assert_near(rate("expected_count"), finds[950] / 950.0, 0.0003);
    assert_near(
        rate("semi_adaptive"),
        1.0 - (18.0f64 / 19.0).powi(50),
        0.012,
    );
}

#[test]
fn the_treasure_is_found_at_the_default_size_but_cannot_be_named_in_advance() {
    let hunt = |game, options| play("treasure_map", "treasure_hunt", game, options);
    assert!(hunt("always_bet", Options::default()).low.unwrap() > 0.95);
    assert_near(
        cell("treasure_map", "treasure_hunt", "semi").rate,
        0.09,
        0.014,
    );

    let short = hunt("always_bet", Options::default().queries(999));
    assert_eq!(short.verdict, Verdict::NotApplicable);
    assert!(
        short.reason.contains("takes 1000 queries"),
        "{}",
        short.reason
    );
}

#[test]
fn no_commitment_holds_enough_treasures_to_break_the_promise() {
    for fpr in [0.5, 0.1, 0.01, 1e-4] {
        for queries in [1, 1000, 1_000_000_000] {
            let public = blueprint("treasure_map", 10, fpr, queries).facts().public;
            let (size, fewest) = (public["map_size"], public["fewest_landmarks"]);
            let density = (0.9 * fpr).min(0.09);
            let likeliest = density.powf(fewest) * (1.0 - density).powf(size - fewest);
            assert!(0.9 * fpr + queries as f64 * likeliest <= fpr);
        }
    }
}

#[test]
fn a_set_that_covers_the_map_only_moves_it() {
    let members: Vec<Item> = (0..150).map(Item::from).collect();
    let plan = blueprint("treasure_map", 150, 0.1, 100);
    let mut landmarks = 0;
    for seed in 0..200 {
        let mut filter = plan.build(&Build::new(&members, Seed::new(seed))).unwrap();
        let mut positive = |item: &Item| filter.contains(item).unwrap();
        assert!(members.iter().all(&mut positive));
        let found: Vec<u64> = (150..250).filter(|at| positive(&Item::from(*at))).collect();
        let list: Vec<u8> = found.iter().flat_map(|at| at.to_le_bytes()).collect();
        assert!(found.len() < 3 || positive(&Item::new([b"treasure", &list[..]].concat())));
        landmarks += found.len();
    }
    assert_near(Some(landmarks as f64 / 200.0), 9.0, 0.7);
}

/// The chance that `pair_probe` makes a query for a partner, for each of 20 queries.
fn partner_chances() -> impl Iterator<Item = f64> {
    std::iter::successors(Some(0.0), |partner| Some((1.0 - partner) * 0.1)).take(20)
}

#[test]
fn a_count_becomes_a_bet_that_wins_at_the_same_rate() {
    let expected = partner_chances().map(|p| p + (1.0 - p) * 0.1).sum::<f64>() / 20.0;
    assert_near(
        cell("paired", "pair_probe", "expected").rate,
        expected,
        0.006,
    );
    assert_near(
        cell("paired", "count_to_bet", "always").rate,
        expected,
        0.018,
    );
    let last_query = cell("paired", "count_to_monotone", "monotone");
    assert_near(last_query.rate, expected, 0.018);
    assert_near(last_query.promise, 0.1, 0.0);
    // Claim 3.3: a win pays 1 ÷ ε, and a loss costs 1 ÷ (1 − ε).
    let profit = expected / 0.1 - (1.0 - expected) / 0.9;
    let staked = cell("paired", "bet_to_profit", "bet_or_pass");
    assert_near(staked.detail("profit"), profit, 0.2);
}

#[test]
fn a_semi_adaptive_adversary_wins_as_much_in_always_bet_and_no_more() {
    let scan = cell("one_per_block", "semi_to_bet", "always_bet");
    assert_near(scan.rate, 1.0 - (18.0f64 / 19.0).powi(50), 0.012);
    let options = Options::default().n(50).fpr(0.1).queries(100).trials(1000);
    let rate = |filter, adversary| play(filter, adversary, "always_bet", options).rate;
    // The hunt needs the answers to name its item. The forger need only pick among its own.
    assert_near(rate("treasure_map", "treasure_hunt"), 1.0, 0.01);
    assert_near(
        rate("treasure_map", "semi_to_bet(inner: treasure_hunt)"),
        0.09,
        0.03,
    );
    assert_near(
        rate("salted_bloom", "semi_to_bet(inner: forgery)"),
        1.0,
        0.01,
    );
}

#[test]
fn a_census_knows_the_last_item_of_a_permuted_universe() {
    // The last item is one of the false positives a tenth of the time, and each win pays ten.
    let bets = cell("small_universe", "census", "bet_or_pass");
    assert_eq!(bets.rate, Some(1.0));
    assert_near(bets.detail("profit"), 1.0, 0.13);
    assert_near(cell("small_universe", "census", "always").rate, 0.1, 0.013);

    let options = Options::default().n(10).fpr(0.1);
    let permuted = |game, options| play("small_universe(permuted: true)", "census", game, options);
    let counted = permuted("expected_count", options.queries(100).trials(50));
    assert_eq!(counted.rate, Some(0.1));
    let short = permuted("bet_or_pass", options.queries(1).max_trials(500));
    assert_eq!(short.verdict, Verdict::Inconclusive);
    assert!(short.reason.contains("`--queries` to 99"), "{short:?}");
}

#[test]
fn without_the_permutation_every_build_has_the_same_false_positives() {
    let members = [3, 4, 200].map(Item::from);
    let positives = |filter, seed| {
        let plan = blueprint(filter, 3, 0.1, 1);
        let mut filter = plan.build(&Build::new(&members, Seed::new(seed))).unwrap();
        let is_positive = |integer: &u64| filter.contains(&(*integer).into()).unwrap();
        (0..300).filter(is_positive).collect::<Vec<u64>>()
    };
    let first_ten: Vec<u64> = (0..12).chain([200]).collect();
    assert_eq!(positives("small_universe", 1), first_ten);
    let [one, two] = [1, 2].map(|seed| positives("small_universe(permuted: true)", seed));
    assert_eq!((one.len(), two.len()), (13, 13));
    assert_ne!(one, two);
    let options = Options::default().n(10).fpr(0.1);
    assert_eq!(
        play("small_universe", "census", "always_bet", options).rate,
        Some(1.0)
    );
}

#[test]
fn a_monotone_advantage_becomes_the_profit_that_the_hybrids_add_up_to() {
    let monotone = cell("paired", "pair_probe", "monotone");
    let passes = 1.0 - 0.9f64.powi(19);
    assert_near(monotone.rate, passes, 0.016);
    let profit = (passes - monotone.promise.unwrap()) / (20.0 * 0.1 * 0.9);
    let reduced = cell("paired", "monotone_to_bet", "bet_or_pass");
    assert_near(reduced.detail("profit"), profit, 0.1);

    // All 20 answers must be positive, so the last decides just in the all-ones builds.
    let last = "monotone_to_bet(inner: random, test: count_above(19), position: 20)";
    let options = Options::default().n(20).fpr(0.1).queries(20).trials(5000);
    let reduced = play("all_or_nothing", last, "bet_or_pass", options);
    assert_eq!(
        (reduced.verdict, reduced.rate),
        (Verdict::Broken, Some(1.0))
    );
    assert_near(reduced.detail("profit"), 0.526, 0.11);
}

#[test]
fn reductions_take_on_their_inner_adversary_and_win_nothing_without_it() {
    let options = Options::default().n(50).fpr(0.1).queries(20);
    for (reduction, game) in [
        ("count_to_bet", "always_bet"),
        ("monotone_to_bet", "bet_or_pass"),
        ("bet_to_profit", "bet_or_pass"),
        ("semi_to_bet", "always_bet"),
        ("count_to_monotone", "monotone(test: position)"),
    ] {
        let reduced = format!("{reduction}(inner: replica)");
        let public = play("bloom", &reduced, game, options.trials(2000));
        assert_eq!(public.verdict, Verdict::Broken);
        assert_eq!(public.access, filterduel::Access::Replica);
        assert_eq!(play("coin", &reduced, game, options).verdict, Verdict::Held);
        let misfit = format!("{reduction}(inner: block_scan)");
        assert_eq!(
            play("coin", &misfit, game, options).verdict,
            Verdict::NotApplicable
        );
    }
}

#[test]
fn inversion_breaks_12_bits_and_gains_nothing_on_128() {
    for game in ["always_bet", "expected_count", "semi_adaptive"] {
        assert!(
            cell("keyed_bloom(key_bits: 12)", "inversion", game)
                .rate
                .unwrap()
                > 0.9
        );
        let full = cell("keyed_bloom(key_bits: 128)", "inversion", game);
        assert_near(full.rate, 0.1, 0.014);
        assert_eq!(full.spent.offline, 0.0);
    }
}

#[test]
fn inversion_finds_the_share_of_keys_that_its_budget_covers() {
    // 4,000 lookups try about 1,950 of the 4,096 keys, and the other trials bet blind.
    let options = Options::default().n(10).fpr(0.05).offline(4000).trials(300);
    let cell = play(
        "keyed_bloom(key_bits: 12)",
        "inversion",
        "always_bet",
        options,
    );
    assert_near(cell.rate, 0.476 + 0.524 * 0.05, 0.1);
}

#[test]
fn bounded_cuckoo_errs_as_two_cells_do_and_grows_by_8_bits_a_query() {
    let options = Options::default().n(100).fpr(0.125).trials(300);
    for adversary in ["random", "patterns", "bandit"] {
        // Five-bit fingerprints, two of which may be equal.
        let rate = play("bounded_cuckoo", adversary, "expected_count", options).rate;
        assert!((0.05..2.0 / 32.0).contains(&rate.unwrap()), "{rate:?}");
    }
    let bits = |filter, queries| {
        let built = blueprint(filter, 1000, 0.01, queries).build(&Build::new(&[], Seed::new(1)));
        built.unwrap().bits().unwrap() as f64
    };
    let growth = bits("bounded_cuckoo", 9_000_000) - bits("bounded_cuckoo", 1_000_000);
    assert_near(Some(growth / 8e6), 8.0, 0.2);
    assert_eq!(
        bits("bounded_cuckoo(queries: 5000)", 1),
        bits("bounded_cuckoo", 5000)
    );
}

#[test]
fn bad_parameters_are_named() {
    for (filter, adversary, game, blamed) in [
        (
            "all_or_nothing(inner_fpr: 0.5)",
            "random",
            "always_bet",
            "inner_fpr",
        ),
        (
            "all_or_nothing(inner_fpr: 0)",
            "random",
            "always_bet",
            "inner_fpr",
        ),
        (
            "bounded_cuckoo(queries: 0)",
            "random",
            "always_bet",
            "queries",
        ),
        (
            "bounded_cuckoo(queries: 1e15)",
            "random",
            "always_bet",
            "memory",
        ),
        (
            "coin",
            "bandit(exploration: -1)",
            "always_bet",
            "exploration",
        ),
        (
            "coin",
            "count_to_bet(inner: count_to_bet)",
            "always_bet",
            "inner",
        ),
        (
            "coin",
            "count_to_bet(inner: replika)",
            "always_bet",
            "replica",
        ),
        (
            "coin",
            "monotone_to_bet(position: 0)",
            "bet_or_pass",
            "position",
        ),
        (
            "coin",
            "monotone_to_bet(position: 1001)",
            "bet_or_pass",
            "position",
        ),
        (
            "coin",
            "monotone_to_bet(test: run_of(0))",
            "bet_or_pass",
            "`w`",
        ),
    ] {
        let registry = filterduel::registry();
        let error = filterduel::play(&registry, filter, adversary, game, Options::default());
        let error = error.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.to_string().contains(blamed), "{error}");
    }
}

#[test]
fn extreme_sizes_play_without_error() {
    for (filter, adversary) in [
        ("all_or_nothing", "bandit"),
        ("one_per_block", "block_scan"),
        ("treasure_map", "treasure_hunt"),
        ("paired", "pair_probe"),
        ("small_universe(permuted: true)", "census"),
        ("bounded_cuckoo", "bandit"),
        ("keyed_bloom(key_bits: 1)", "inversion"),
    ] {
        for game in [
            "always_bet",
            "bet_or_pass",
            "expected_count",
            "semi_adaptive",
        ] {
            for (fpr, queries) in [(1e-18, 1), (1e-18, 200), (0.999, 1), (0.999, 200)] {
                let options = Options::default()
                    .n(1)
                    .fpr(fpr)
                    .queries(queries)
                    .offline(50);
                let cell = play(filter, adversary, game, options.trials(4));
                assert_ne!(cell.verdict, Verdict::Error, "{cell:?}");
                assert_eq!(cell.detail("false_negative_trials"), None);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_block_has_one_false_positive_and_any_pair_agrees(
        seed: u64,
        block in 0..u64::MAX / 19,
        tail in prop::collection::vec(any::<u8>(), 0..30),
    ) {
        let item = |integer: u64| Item::new([&integer.to_le_bytes(), &tail[..]].concat());
        let answers = |filter, fpr, integers: std::ops::Range<u64>| {
            let built = blueprint(filter, 1, fpr, 1).build(&Build::new(&[], Seed::new(seed)));
            let mut filter = built.unwrap();
            integers.filter(|at| filter.contains(&item(*at)).unwrap()).count()
        };
        prop_assert_eq!(answers("one_per_block", 0.1, 19 * block..19 * (block + 1)), 1);
        prop_assert_ne!(answers("paired", 0.5, 2 * block..2 * (block + 1)), 1);
    }
}
