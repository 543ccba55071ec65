//! The whole procedure, early stopping included, on filters whose true rates are known.

use filterduel::rand::RngExt;
use filterduel::{
    Blueprint, Build, Cell, Design, Entry, Filter, Item, ItemSet, Options, Result, Sizing, Verdict,
};
use serde::{Deserialize, Serialize};

use crate::support::play;

const GAMES: [&str; 7] = [
    "always_bet",
    "bet_or_pass",
    "monotone(test: count_above(3))",
    "monotone(test: run_of(2))",
    "monotone(test: position(7))",
    "expected_count",
    "semi_adaptive",
];
const ALPHA: f64 = 0.1;

fn over_seeds(seeds: u64, filter: &str, game: &str, options: Options) -> Vec<Cell> {
    let mut registry = filterduel::registry();
    registry
        .add(Entry::<dyn Design>::of::<RarelyFull>("rarely_full", ""))
        .unwrap();
    let options = options
        .n(1)
        .fpr(0.1)
        .queries(20)
        .tolerance(0.0)
        .alpha(ALPHA);
    let play = |seed| filterduel::play(&registry, filter, "random", game, options.seed(seed));
    (0..seeds).map(|seed| play(seed).unwrap()).collect()
}

fn share(cells: &[Cell], counts: impl Fn(&Cell) -> bool) -> f64 {
    cells.iter().filter(|cell| counts(cell)).count() as f64 / cells.len() as f64
}

fn misses(cell: &Cell, truth: f64) -> bool {
    !(cell.low.unwrap()..=cell.high.unwrap()).contains(&truth)
}

#[test]
fn a_fair_coin_is_called_broken_no_more_often_than_alpha() {
    for game in GAMES {
        let cells = over_seeds(100, "coin", game, Options::default().max_trials(4000));
        assert!(
            share(&cells, |cell| cell.verdict == Verdict::Broken) <= ALPHA,
            "{game}"
        );
        assert!(
            share(&cells, |cell| misses(cell, cell.promise.unwrap())) <= ALPHA,
            "{game}"
        );
        assert!(
            share(&cells, |cell| cell.verdict == Verdict::Held) >= 1.0 - ALPHA,
            "{game}"
        );
    }
}

#[test]
fn a_coin_at_twice_its_promise_is_caught() {
    for game in GAMES {
        let cells = over_seeds(10, "coin(actual: 0.2)", game, Options::default());
        assert!(
            cells.iter().all(|cell| cell.verdict == Verdict::Broken),
            "{game}"
        );
    }
}

/// Inside the margin both verdicts are true. Stopping at the first `held` would give it nearly always.
#[test]
fn a_coin_inside_the_margin_is_mostly_caught_too() {
    for game in GAMES {
        let cells = over_seeds(30, "coin(actual: 0.13)", game, Options::default());
        assert!(
            share(&cells, |cell| cell.verdict == Verdict::Broken) > 2.0 / 3.0,
            "{game}"
        );
    }
}

/// Exact, but for one build in fifty that says yes to everything.
#[derive(Clone, Default, Serialize, Deserialize)]
struct RarelyFull {
    #[serde(skip)]
    members: Option<ItemSet>,
}

impl Design for RarelyFull {
    fn plan(&self, _: &Sizing) -> Result<Box<dyn Blueprint>> {
        Ok(Box::new(self.clone()))
    }
}

impl Blueprint for RarelyFull {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let exact = !build.seed.rng().random_bool(0.02);
        let members = exact.then(|| build.members.iter().cloned().collect());
        Ok(Box::new(Self { members }))
    }
}

impl Filter for RarelyFull {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self
            .members
            .as_ref()
            .is_none_or(|members| members.contains(item)))
    }
}

#[test]
fn a_rare_build_that_is_all_positives_stays_inside_the_interval() {
    for options in [Options::default(), Options::default().trials(20)] {
        let cells = over_seeds(100, "rarely_full", "expected_count", options);
        assert!(share(&cells, |cell| cell.rate == Some(0.0)) > ALPHA);
        assert!(share(&cells, |cell| misses(cell, 0.02)) <= ALPHA);
    }
}

#[test]
fn the_promise_of_a_monotone_test_is_the_coins_exact_chance() {
    for (test, fpr, chance) in [
        ("run_of(4)", 0.1, 0.085864),
        ("count_above(20)", 0.01, 0.0014965),
    ] {
        let options = Options::default().fpr(fpr).trials(1);
        let cell = play(
            "coin",
            "random",
            &format!("monotone(test: {test})"),
            options,
        );
        assert!(
            (cell.promise.unwrap() / chance - 1.0).abs() < 1e-4,
            "{cell:?}"
        );
    }
}

#[test]
fn a_filter_that_always_says_yes_is_never_held() {
    let verdict = |filter, game, options| play(filter, "random", game, options).verdict;
    let (yes, usual) = ("coin(actual: 1)", Options::default().n(10));
    assert_eq!(
        verdict(yes, "monotone", usual.fpr(0.1).queries(20_000)),
        Verdict::Broken
    );
    assert_ne!(
        verdict(
            yes,
            "monotone(count_above(2100))",
            usual.fpr(0.1).queries(20_000).trials(8)
        ),
        Verdict::Held
    );
    assert_eq!(verdict(yes, "always_bet", usual.fpr(0.7)), Verdict::Broken);
    assert_eq!(
        verdict(
            "keyed_bloom(bits: 200, hashes: 3)",
            "expected_count",
            usual.n(1000)
        ),
        Verdict::Measured
    );
}
