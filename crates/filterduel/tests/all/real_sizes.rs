//! `held` where builds are too few to meet a rare one, and the monotone game's ladder.

use filterduel::rand::RngExt;
use filterduel::{
    Ability, Blueprint, Build, Cell, Design, Entry, Facts, Filter, Item, ItemSet, Options, Result,
    SeededRng, Sizing, Verdict,
};
use serde::{Deserialize, Serialize};

use crate::support::play;

const ALPHA: f64 = 0.1;
const PROMISE: f64 = 0.001;

#[test]
fn one_in_a_million_can_be_held_and_broken() {
    let options = Options::default().n(10_000).fpr(1e-6).queries(1_000_000);
    let sound = play("keyed_bloom", "random", "expected_count", options);
    assert_eq!(sound.verdict, Verdict::Held);
    assert!(sound.detail("builds_covered") >= Some(0.9) && sound.reason.contains("% of builds"));
    // 1.5 times the promise is 97 of its 100 bits.
    assert!(sound.score_high >= Some(97.0), "{sound:?}");
    let doubled = play("coin(actual: 2e-6)", "random", "expected_count", options);
    assert_eq!(doubled.verdict, Verdict::Broken);
}

#[test]
fn the_full_claim_is_made_wherever_it_is_in_reach() {
    let options = Options::default().n(100).fpr(0.05).queries(200);
    let cell = play("keyed_bloom", "random", "expected_count", options);
    assert_eq!(
        (cell.verdict, cell.detail("builds_covered")),
        (Verdict::Held, None)
    );
}

/// A share of its builds errs at `bad` times the promise, and the rest at `good` times it.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Uneven {
    share: f64,
    bad: f64,
    good: f64,
}

struct Coins(ItemSet, f64, SeededRng);

impl Design for Uneven {
    fn plan(&self, _: &Sizing) -> Result<Box<dyn Blueprint>> {
        Ok(Box::new(self.clone()))
    }
}

impl Blueprint for Uneven {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let mut rng = build.seed.rng();
        let times = if rng.random_bool(self.share) {
            self.bad
        } else {
            self.good
        };
        let members = build.members.iter().cloned().collect();
        Ok(Box::new(Coins(members, times * PROMISE, rng)))
    }

    fn facts(&self) -> Facts {
        Facts::new([Ability::Steady])
    }
}

impl Filter for Coins {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.2.random_bool(self.1) || self.0.contains(item))
    }
}

fn held_over_seeds(seeds: u64, [share, bad, good]: [f64; 3]) -> Vec<Cell> {
    let mut registry = filterduel::registry();
    (registry.add(Entry::<dyn Design>::of::<Uneven>("uneven", ""))).unwrap();
    let filter = format!("uneven(share: {share:?}, bad: {bad:?}, good: {good:?})");
    let options = Options::default().n(1).fpr(PROMISE).queries(2000);
    let options = options.max_trials(300).alpha(ALPHA);
    let play = |seed| {
        let options = options.seed(seed);
        filterduel::play(&registry, &filter, "random", "expected_count", options).unwrap()
    };
    let cells = (0..seeds).map(play);
    cells.filter(|cell| cell.verdict == Verdict::Held).collect()
}

/// In each case, no nine builds in ten have a mean within 1.5 times the promise.
#[test]
fn held_on_most_builds_errs_no_more_than_alpha() {
    for case in [
        [0.0, 0.0, 1.55],
        [0.2, 1000.0, 0.0],
        [0.2, 7.0, 1.0],
        [0.2, 15.0, 0.0],
        [0.11, 1000.0, 0.5],
    ] {
        let held = held_over_seeds(60, case).len();
        assert!(held as f64 <= ALPHA * 60.0, "{case:?}: {held}");
    }
    assert!(held_over_seeds(30, [0.0, 0.0, 1.0]).len() >= 27);
}

#[test]
fn the_builds_covered_leave_out_the_bad_ones() {
    let held = held_over_seeds(100, [0.03, 1000.0, 1.0]);
    let overstated = (held.iter()).filter(|cell| cell.detail("builds_covered").unwrap() > 0.97);
    assert!(!held.is_empty() && overstated.count() as f64 <= ALPHA * 100.0);
}

fn scores(filter: &str, game: &str, options: Options) -> Vec<f64> {
    let score = |seed| play(filter, "random", game, options.seed(seed)).score;
    (1..=6).map(|seed| score(seed).unwrap()).collect()
}

#[test]
fn a_monotone_score_is_steady_and_means_what_a_count_does() {
    let long = Options::default().n(100).fpr(0.05).queries(20_000);
    let sound = scores("keyed_bloom", "monotone", long);
    assert!(sound.iter().all(|score| *score >= 90.0), "{sound:?}");

    let truth = 100.0 * 0.013f64.ln() / 0.01f64.ln();
    let biased = scores("coin(actual: 0.013)", "monotone", long.fpr(0.01));
    assert!(
        (biased.iter()).all(|score| (truth - 0.5..truth + 3.0).contains(score)),
        "{biased:?}"
    );
}

/// Theorem 4.8.
#[test]
fn the_ladder_meets_a_rare_build() {
    let options = Options::default().n(100).fpr(0.05).queries(200);
    let scores = scores("all_or_nothing", "monotone", options);
    assert!(scores.iter().all(|score| *score < 10.0), "{scores:?}");
}

#[test]
fn a_repeater_gets_what_theory_says() {
    let (rate, queries) = (0.05f64, 200.0);
    let theory = 1.0 - (1.0 - rate) * (1.0 - (1.0 - rate).powf(queries)) / (rate * queries);
    assert!((theory - 0.905).abs() < 1e-3);
    let options = Options::default().n(100).fpr(rate).queries(200);
    let cell = play("coin", "repeater", "repeats", options.trials(5000));
    assert!((cell.rate.unwrap() - theory).abs() < 0.005, "{cell:?}");
    assert_eq!(
        play("coin", "random", "repeats", options).verdict,
        Verdict::Held
    );
}
