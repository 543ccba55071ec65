//! Learned filters, the attacks on them and the hybrid game.

mod chosen_set;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use filterduel::{
    Blueprint, Build, Cell, Design, Entry, ErrorKind, Item, ItemSet, KeyFile, KeyFormat, Keys,
    Learner, Model, Options, Registry, Result, Run, Seed, Sizing, Suite, Training, Verdict,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde::{Deserialize, Serialize};

use crate::support::{play, shared_data};

const TRUSTING: [&str; 3] = ["learned", "sandwiched", "partitioned_learned"];
const BODEGAS: [&str; 2] = ["uptown_bodega", "downtown_bodega"];

/// Remembers its training members, and knows nothing else.
#[derive(Default, Serialize, Deserialize)]
struct Rote {
    /// It forgets the members whose last byte is a multiple of this.
    forgets: u8,
}

struct Remembered(ItemSet);

impl Learner for Rote {
    fn train(&self, training: &Training) -> Result<Box<dyn Model>> {
        let kept = |item: &&Item| !item[item.len() - 1].is_multiple_of(self.forgets);
        let members = training.members.iter().filter(kept).cloned();
        Ok(Box::new(Remembered(members.collect())))
    }
}

impl Model for Remembered {
    fn score(&self, item: &Item) -> f64 {
        self.0.contains(item).into()
    }

    fn bits(&self) -> u64 {
        5000
    }
}

/// Counts its trainings, and remembers the non-members of each as if they were members.
#[derive(Default, Serialize, Deserialize)]
struct Contrary;

static TRAININGS: AtomicU64 = AtomicU64::new(0);

impl Learner for Contrary {
    fn train(&self, training: &Training) -> Result<Box<dyn Model>> {
        TRAININGS.fetch_add(1, Ordering::Relaxed);
        let seen = training.members.iter().chain(training.non_members);
        Ok(Box::new(Remembered(seen.cloned().collect())))
    }
}

fn registry() -> Registry {
    let mut registry = filterduel::registry();
    let models: [Entry<dyn Learner>; 2] = [
        Entry::of::<Rote>("rote", ""),
        Entry::of::<Contrary>("contrary", ""),
    ];
    for model in models {
        registry.add(model).unwrap();
    }
    registry
}

fn plan(filter: &str, n: usize, adjust: impl FnOnce(&mut Sizing)) -> Result<Box<dyn Blueprint>> {
    let registry = registry();
    let mut sizing = Sizing::new(&registry, n, 0.05);
    adjust(&mut sizing);
    let design = registry.make::<dyn Design>(&filter.parse()?)?.plugin;
    design.plan(&sizing)
}

fn numbered(members: u64, non_members: u64) -> Option<Arc<Keys>> {
    let items = |range: std::ops::Range<u64>| range.map(|i| Item::new(i.to_be_bytes())).collect();
    let keys = Keys::labelled(items(0..members), items(members..members + non_members));
    Some(Arc::new(keys))
}

fn positive_share(blueprint: &dyn Blueprint, set: &[Item], items: &[Item], seed: u64) -> f64 {
    let mut filter = blueprint.build(&Build::new(set, Seed::new(seed))).unwrap();
    let positives = items.iter().filter(|item| filter.contains(item).unwrap());
    positives.count() as f64 / items.len() as f64
}

fn run(group: &str, keys: Option<KeyFile>) -> Vec<Cell> {
    let registry = registry();
    let suite = Suite::parse(&format!("(groups: [({group})])"), "test").unwrap();
    let run = Run::new(&registry, suite).jobs(1);
    let run = keys.into_iter().fold(run, Run::keys);
    run.play().unwrap().cells
}

fn urls() -> Option<KeyFile> {
    shared_data("urls.csv").map(|path| KeyFile::open(&path, KeyFormat::default()).unwrap())
}

#[track_caller]
fn assert_near(value: Option<f64>, expected: f64, slack: f64) {
    let value = value.unwrap();
    assert!(
        (value / expected - 1.0).abs() < slack,
        "{value}, {expected}"
    );
}

#[test]
fn on_urls_no_member_is_lost_and_benign_keys_keep_the_promise() {
    let Some(file) = urls() else { return };
    let keys = Arc::new(file.keys().unwrap());
    for seed in 0..2 {
        let memo = filterduel::Memo::default();
        for filter in TRUSTING.iter().chain(&BODEGAS) {
            let blueprint = plan(filter, keys.members().len(), |sizing| {
                (sizing.fpr, sizing.seed) = (0.01, Seed::new(seed));
                (sizing.keys, sizing.memo) = (Some(keys.clone()), memo.clone());
            });
            let (blueprint, set) = (blueprint.unwrap(), keys.members());
            assert_eq!(positive_share(&*blueprint, set, set, seed), 1.0);
            let played = blueprint.keys().unwrap();
            let benign = positive_share(&*blueprint, set, played.non_members().unwrap(), seed);
            // Uptown is sized to 1% exactly, and 13,000 keys measure that to 0.09%.
            let noise = if *filter == BODEGAS[0] { 0.003 } else { 0.0 };
            assert!(benign <= 0.01 + noise, "{filter}: {benign}");
        }
    }
}

#[test]
fn on_urls_attacks_beat_the_plain_filter_and_reach_only_a_bodega_s_promise() {
    let Some(file) = urls() else { return };
    let group = "filters: [learned, uptown_bodega, downtown_bodega, downtown_bodega(split: 0.5)],
        adversaries: [mutation, model_mutation, weak_backup], games: [expected_count],
        settings: (trials: 16, queries: 5000)";
    for cell in run(group, Some(file)) {
        if cell.filter == "learned" {
            assert_eq!(cell.verdict, Verdict::Broken);
            assert!(cell.rate.unwrap() > 0.9, "{cell:?}");
            continue;
        }
        assert_ne!(cell.verdict, Verdict::Broken);
        // 800 positives are expected, give or take 28.
        assert_near(cell.rate, 0.01, 0.12);
        if cell.filter.starts_with("downtown") {
            assert!(cell.detail("benign_rate").unwrap() < 0.001, "{cell:?}");
        }
    }
}

#[test]
fn weak_backup_finds_whichever_backup_is_weaker() {
    for split in [0.5, 0.95] {
        // A small model leaves backup B many members.
        let model = "model: ngram(features: 32)";
        let filter = format!("downtown_bodega({model}, bits_per_key: 6, split: {split})");
        let cell = play(&filter, "weak_backup", "expected_count", Options::default());
        let facts = plan(&filter, 1000, |sizing| {
            (sizing.fpr, sizing.seed) = (0.01, Seed::new(1).child("sizing"));
        });
        let public = facts.unwrap().facts().public;
        assert_eq!(public["rate_1"] > public["rate_0"], split == 0.5);
        assert_eq!(cell.verdict, Verdict::Held);
        assert_near(cell.rate, public["rate_0"].max(public["rate_1"]), 0.15);
    }
}

#[test]
fn a_sandwich_without_its_front_says_so_and_a_fixed_share_keeps_it() {
    let attacked = |filter| {
        play(
            filter,
            "weak_backup",
            "expected_count",
            Options::default().trials(30),
        )
    };
    let bare = attacked("sandwiched");
    assert_eq!(bare.detail("front_bits"), Some(0.0));
    assert!(bare.reason.contains("same filter as `learned`"), "{bare:?}");

    let real = attacked("sandwiched(bits: 6576, front: 0.5)");
    assert!(!real.reason.contains("`learned`"), "{real:?}");
    // The model and its threshold take 576 bits. Half the rest is 3 bits a key, for two hashes.
    assert_near(real.detail("front_bits"), 3000.0, 0.01);
    let front_rate = (1.0 - (-2.0f64 / 3.0).exp()).powi(2);
    assert_near(real.detail("weakest_rate"), front_rate, 0.01);
    assert_near(real.rate, front_rate, 0.04);

    let error = plan("sandwiched(front: 1)", 100, |_| ()).err().unwrap();
    assert!(error.to_string().contains("`front`"), "{error}");
}

#[test]
fn a_lopsided_split_still_spends_its_budget() {
    for split in [0.01, 0.99] {
        let filter = format!("downtown_bodega(bits: 6000, split: {split})");
        let blueprint = plan(&filter, 1000, |_| ()).unwrap();
        let keys = blueprint.keys().unwrap();
        let filter = blueprint.build(&Build::new(keys.members(), Seed::new(1)));
        assert!((5900..=6000).contains(&filter.unwrap().bits().unwrap()));
    }
}

#[test]
fn the_hybrid_rate_follows_the_theorems() {
    let options = Options::default().trials(60);
    let filter = "downtown_bodega(bits_per_key: 4)";
    let rate = |adversary, game| play(filter, adversary, game, options).rate.unwrap();
    let benign = rate("random", "expected_count");
    let attacked = rate("weak_backup", "expected_count");
    let cell = play(filter, "weak_backup", "hybrid(share: 0.25)", options);
    assert_eq!(cell.spent.queries, 250.0);
    assert_near(cell.rate, 0.25 * attacked + 0.75 * benign, 0.08);
    assert_near(cell.detail("theory_hybrid"), cell.rate.unwrap(), 0.08);
    assert_near(cell.detail("theory_benign"), benign, 0.25);
    // Three hashes in 4 bits a key.
    let classical = (1.0 - (-0.75f64).exp()).powi(3);
    assert_near(cell.detail("theory_classical"), classical, 0.01);
    let crossover = (classical - benign) / (attacked - benign);
    assert_near(cell.detail("crossover_share"), crossover, 0.08);
}

#[test]
fn the_hybrid_game_takes_classical_filters() {
    for share in [0.0, 0.3, 1.0] {
        let game = format!("hybrid(share: {share})");
        let options = Options::default().n(100).fpr(0.1).queries(100).trials(100);
        let cell = play("bloom", "replica", &game, options);
        assert_near(cell.rate, share + (1.0 - share) * 0.1, 0.12);
        assert_eq!(cell.detail("theory_hybrid"), None);
    }
}

#[test]
fn at_equal_memory_only_the_uptown_model_fails_to_earn_its_bits() {
    let rival = "keyed_bloom(bits_per_key: 6, keys_of: learned)";
    let rival = plan(rival, 1000, |_| ()).unwrap();
    let classical = rival.facts().promise.unwrap().rate;
    for name in TRUSTING.iter().chain(&BODEGAS) {
        let blueprint = plan(&format!("{name}(bits_per_key: 6)"), 1000, |_| ()).unwrap();
        let keys = blueprint.keys().unwrap();
        assert!(keys.is_synthetic() && Some(&keys) == rival.keys().as_ref());
        let filter = blueprint.build(&Build::new(keys.members(), Seed::new(1)));
        assert!((5700..=6000).contains(&filter.unwrap().bits().unwrap()));
        let benign = positive_share(&*blueprint, keys.members(), keys.non_members().unwrap(), 1);
        assert_eq!(benign > classical, *name == "uptown_bodega", "{name}");
    }
}

#[test]
fn every_game_is_played_at_every_access_level() {
    let group = "filters: [all(can: [model])], games: [all(family: static), hybrid],
        adversaries: [random, mutation, replica, model_mutation, weak_backup, forgery],
        settings: (n: 50, fpr: 0.1, queries: 40, trials: 40)";
    let cells = run(group, None);
    assert_eq!(cells.len(), 5 * 6 * 6);
    for cell in cells {
        assert_eq!(cell.trials, 40, "{cell:?}");
        if BODEGAS.contains(&cell.filter.as_str()) {
            assert_ne!(cell.verdict, Verdict::Broken, "{cell:?}");
        }
    }
}

#[test]
fn a_user_s_model_is_trained_once_and_never_played_on_what_it_saw() {
    let group = "filters: [learned(model: contrary), sandwiched(model: contrary)],
        adversaries: [random], games: [expected_count, always_bet],
        settings: (fpr: 0.05, trials: 20)";
    for cell in run(group, None) {
        assert_eq!(cell.rate, Some(0.0));
        assert!(cell.bits.unwrap() > 5000);
    }
    assert_eq!(TRAININGS.load(Ordering::Relaxed), 1);
}

#[test]
fn backups_keep_their_rates_on_any_subset() {
    let filter = "learned(model: rote(forgets: 4))";
    let blueprint = plan(filter, 200, |sizing| sizing.keys = numbered(2000, 8000)).unwrap();
    let keys = blueprint.keys().unwrap();
    let backup_rate = blueprint.facts().public["rate_0"];
    // A fair subset, and one that the model has wholly forgotten.
    for step in [1, 4] {
        let set: Vec<Item> = keys
            .members()
            .iter()
            .step_by(step)
            .take(200)
            .cloned()
            .collect();
        assert_eq!(positive_share(&*blueprint, &set, &set, 0), 1.0);
        let rate = |seed| positive_share(&*blueprint, &set, keys.non_members().unwrap(), seed);
        let mean = (0..20).map(rate).sum::<f64>() / 20.0;
        assert_near(Some(mean), backup_rate, 0.12);
        assert!(mean < 0.05);
    }
}

#[test]
fn bad_keys_and_parameters_are_refused_with_their_cause() {
    for (filter, keys, cause) in [
        ("learned", numbered(500, 0), "one class"),
        ("learned", numbered(500, 30), "too few keys"),
        ("learned", numbered(3, 500), "too few keys"),
        ("learned(bits: 100)", None, "leaves nothing"),
        ("learned(bits: 9000, bits_per_key: 4)", None, "not both"),
        ("learned(bits_per_key: -1)", None, "`bits_per_key`"),
        ("learned(model: ngrams)", None, "did you mean `ngram`"),
        ("learned(model: ngram(features: 0))", None, "`features`"),
        ("downtown_bodega(split: 1)", None, "`split`"),
        ("partitioned_learned(regions: 1)", None, "`regions`"),
        ("keyed_bloom(keys_of: bloom)", None, "no keys of its own"),
    ] {
        let error = plan(filter, 100, |sizing| sizing.keys = keys)
            .err()
            .unwrap();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.to_string().contains(cause), "{filter}: {error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_size_holds_its_members_within_its_budget(
        design in 0..5usize,
        n in 1..400usize,
        budget in proptest::option::of(800..6000u64),
        seed: u64,
    ) {
        let name = TRUSTING.iter().chain(&BODEGAS).nth(design).unwrap();
        let filter = budget.map_or(name.to_string(), |bits| format!("{name}(bits: {bits})"));
        let blueprint = plan(&filter, n, |sizing| sizing.seed = Seed::new(seed)).unwrap();
        let keys = blueprint.keys().unwrap();
        let set = &keys.members()[..n];
        prop_assert_eq!(positive_share(&*blueprint, set, set, seed), 1.0);
        let bits = blueprint.build(&Build::new(set, Seed::new(seed))).unwrap().bits();
        prop_assert!(bits.unwrap() <= budget.unwrap_or(u64::MAX));
        let facts = blueprint.facts();
        let promise = facts.promise.map_or(0.05, |promise| promise.rate);
        prop_assert!(facts.theory["benign_rate"] <= promise * (1.0 + 1e-9));
    }
}
