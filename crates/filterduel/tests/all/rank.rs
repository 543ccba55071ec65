//! `rank`: its scores, what it leaves unsettled, and its runs.

mod answer;
mod large;
mod skips;

use std::sync::LazyLock;

use filterduel::audit::Closures;
use filterduel::results::{Part, Standing};
use filterduel::{
    Adversary, Briefing, Budget, Entry, Error, ItemSet, Move, Options, Oracle, Registry, Result,
    Results, Verdict,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde::{Deserialize, Serialize};

use crate::support::{cli, complaint, results, text};

const COMPANY: [&str; 4] = ["keyed_bloom", "fastbloom", "xorf", "cuckoo"];

fn small() -> Options {
    Options::default().n(200).fpr(0.1)
}

static SMALL: LazyLock<Results> =
    LazyLock::new(|| filterduel::rank(&filterduel::registry(), &COMPANY, small()).unwrap());

fn entry<'a>(results: &'a Results, filter: &str, threat: &str) -> Option<&'a Standing> {
    (results.ranking.iter()).find(|entry| entry.filter == filter && entry.threat == threat)
}

fn said(results: &Results) -> String {
    let text = filterduel_report::terminal(results);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn each_known_weakness_shows_in_its_own_column() {
    let constant_time = "counting_bloom(constant_time: true)";
    let expected = [
        ("cuckoofilter", "honest", 0.0..=65.0),
        ("qfilter", "queries", 0.0..=2.0),
        ("salted_bloom", "queries", 90.0..=100.0),
        ("salted_bloom", "leak", 0.0..=2.0),
        ("keyed_bloom", "queries", 90.0..=100.0),
        ("keyed_bloom", "timing", 80.0..=99.0),
        ("keyed_bloom", "repeats", 0.0..=2.0),
        ("keyed_bloom", "leak", 90.0..=100.0),
        (constant_time, "removals", 0.0..=0.0),
    ];
    let filters = Vec::from_iter(expected.iter().map(|(filter, ..)| *filter));
    let options = Options::default().n(2000).fpr(0.001);
    let ranked = filterduel::rank(&filterduel::registry(), &filters, options).unwrap();
    for (filter, threat, scores) in expected {
        let entry = entry(&ranked, filter, threat).unwrap();
        assert!(entry.settled && scores.contains(&entry.score), "{entry:?}");
    }
    let mut judged =
        (ranked.cells.iter()).filter(|c| c.game == "expected_count" && !c.is_skipped());
    assert!(judged.all(|cell| cell.promise == Some(0.001)));
}

#[test]
fn a_missing_operation_is_empty_and_a_missing_adapter_unsettled() {
    assert_eq!(entry(&SMALL, "xorf", "inserts"), None);
    assert_eq!(entry(&SMALL, "keyed_bloom", "removals"), None);
    let timing = entry(&SMALL, "fastbloom", "timing").unwrap();
    assert_eq!((timing.settled, timing.score_high), (false, 0.0));
    assert_eq!(SMALL.cells[timing.doubt.unwrap()].adversary, "lookup_time");
    // Its saved form holds its key, and ours keeps the key apart.
    assert!(entry(&SMALL, "fastbloom", "leak").unwrap().score < 2.0);
    assert!(entry(&SMALL, "keyed_bloom", "leak").unwrap().score > 90.0);

    let said = filterduel_report::markdown(&SMALL, &[]).replace('\\', "");
    for phrase in [
        "Recommended against queries: fastbloom (score 100, 4.8 bits a key",
        "on xorf.",
        "crowding in lockout forced a refused insert on a half-empty cuckoo",
        "timing, for fastbloom: lookup_time was not played",
    ] {
        assert!(said.contains(phrase), "no {phrase:?} in {said}");
    }
}

#[test]
fn a_row_is_the_same_alone_and_in_company() {
    let alone = filterduel::rank(&filterduel::registry(), &["keyed_bloom"], small()).unwrap();
    assert_eq!(alone.ranking.len(), 6);
    for own in &alone.ranking {
        let other = entry(&SMALL, "keyed_bloom", &own.threat).unwrap();
        assert_eq!((own.n, own.settled), (other.n, other.settled));
        assert!((own.score - other.score).abs() < 4.0, "{own:?} {other:?}");
    }
}

fn outcome() -> impl Strategy<Value = (Verdict, f64, f64)> {
    use Verdict::{Broken, Error, Held, Inconclusive, NotApplicable};
    let verdicts = prop_oneof![
        200 => Just(Held),
        8 => Just(Broken),
        2 => Just(Inconclusive),
        1 => Just(NotApplicable),
        1 => Just(Error),
    ];
    (verdicts, 0.0..100.0, 0.0..1.0)
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_column_is_above_one_that_it_includes(outcomes in prop::collection::vec(outcome(), 400)) {
        let mut results = SMALL.clone();
        for (cell, (verdict, score, share)) in results.cells.iter_mut().zip(outcomes) {
            cell.verdict = verdict;
            cell.score = match verdict {
                Verdict::Broken => Some(score),
                Verdict::Held | Verdict::Inconclusive => Some(100.0),
                _ => None,
            };
            cell.score_high = cell.score.map(|score| score * share);
        }
        let results = Results::from_json(&results.to_json()).unwrap();
        for own in &results.ranking {
            let weaker = match own.threat.as_str() {
                "honest" => continue,
                "queries" => vec!["honest"],
                "repeats" | "inserts" => vec!["honest", "queries"],
                _ => vec!["honest", "queries", "inserts"],
            };
            for weaker in weaker.into_iter().filter_map(|t| entry(&results, &own.filter, t)) {
                prop_assert!(own.score <= weaker.score && own.score_high <= weaker.score_high);
                prop_assert!(weaker.settled || !own.settled || own.score <= 50.0);
            }
        }
        let column = results.ranking.iter().filter(|entry| entry.threat == "queries");
        prop_assert!(column.map(|e| (e.score as u32, e.settled)).rev().is_sorted());
    }
}

/// Needs more queries than any column gives by itself, and then does nothing with them.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Hungry;

impl Adversary for Hungry {
    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        Some(Budget::default().queries(25.0 * briefing.n as f64))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        Ok(Move::Bet(oracle.random_item()))
    }
}

fn with_hungry(fails: bool) -> Registry {
    #[derive(Clone, Default, Serialize, Deserialize)]
    struct Failing;
    impl Adversary for Failing {
        fn play(&mut self, _: &mut Oracle) -> Result<Move> {
            Err(Error::failed("a bug in the attack"))
        }
    }
    let mut registry = filterduel::registry();
    let entry = match fails {
        true => Entry::<dyn Adversary>::of::<Failing>("hungry", ""),
        false => Entry::of::<Hungry>("hungry", ""),
    };
    registry.add(entry).unwrap();
    registry
}

#[test]
fn a_plug_in_gets_what_it_needs_or_unsettles_its_column() {
    let rank = |fails, options| filterduel::rank(&with_hungry(fails), &["keyed_cuckoo"], options);
    let settled = |results: &Results| {
        ["honest", "queries", "leak"].map(|t| entry(results, "keyed_cuckoo", t).unwrap().settled)
    };
    let fed = rank(false, small()).unwrap();
    let hungry = Vec::from_iter(fed.cells.iter().filter(|cell| cell.adversary == "hungry"));
    assert!(hungry.len() == 5 && hungry.iter().all(|cell| cell.queries == 5000));
    assert_eq!(settled(&fed), [true; 3]);

    let starved = rank(false, small().queries(1000)).unwrap();
    assert_eq!(settled(&starved), [true, false, false]);
    assert!(said(&starved).contains("raise `--queries` to 5000"));

    let failed = rank(true, small()).unwrap();
    assert_eq!(settled(&failed), [true, false, false]);
    assert!(said(&failed).contains("No filter is recommended against queries"));
}

#[test]
fn a_filter_that_turns_members_away_is_not_advised() {
    #[derive(Clone, Default, Serialize, Deserialize)]
    struct Choosy;
    impl filterduel::Design for Choosy {
        fn plan(&self, sizing: &filterduel::Sizing) -> Result<Box<dyn filterduel::Blueprint>> {
            let insert = |set: &mut ItemSet, item: &[u8]| {
                let has_room = set.len() < 50;
                set.extend(has_room.then(|| filterduel::Item::new(item)));
                has_room
            };
            let contains = |set: &ItemSet, item: &[u8]| set.contains(&filterduel::Item::new(item));
            Closures::new(|_, _, _| ItemSet::default(), insert, contains).plan(sizing)
        }
    }
    let mut registry = filterduel::registry();
    (registry.add(Entry::<dyn filterduel::Design>::of::<Choosy>("choosy", ""))).unwrap();
    let ranked = filterduel::rank(&registry, &["choosy"], small()).unwrap();
    assert!((ranked.ranking.iter()).all(|entry| !entry.settled || entry.score <= 50.0));
    assert!(said(&ranked).contains("a mean build refused 150 of the 200 members"));
}

#[test]
fn a_break_in_a_few_trials_settles_no_high_score() {
    let options = Options::default().n(200).fpr(0.01).trials(8);
    let rank = |options| {
        filterduel::rank(
            &filterduel::registry(),
            &["keyed_bloom(bits: 1000)"],
            options,
        )
    };
    let honest = &rank(options).unwrap().ranking[0];
    assert!(honest.score > 60.0 && !honest.settled, "{honest:?}");
    assert!(rank(options.promise(0.2)).is_err());
}

#[test]
fn a_thin_run_advises_nothing() {
    let thin = filterduel::rank(&filterduel::registry(), &["keyed_bloom"], small().trials(2));
    let thin = thin.unwrap();
    assert!((thin.ranking.iter()).all(|entry| !entry.settled || entry.score <= 50.0));
    assert!(said(&thin).contains("No filter is recommended"));
}

#[test]
fn a_filter_that_cannot_be_built_is_named_and_not_ranked() {
    #[derive(Clone, Default, Serialize, Deserialize)]
    struct Unbuildable;
    impl filterduel::Design for Unbuildable {
        fn plan(&self, sizing: &filterduel::Sizing) -> Result<Box<dyn filterduel::Blueprint>> {
            let build = |_, _, _| -> ItemSet { panic!("out of order") };
            Closures::new(build, |_, _| true, |_, _| true).plan(sizing)
        }
    }
    let mut registry = filterduel::registry();
    let design = Entry::<dyn filterduel::Design>::of::<Unbuildable>("unbuildable", "");
    registry.add(design).unwrap();
    let ranked = filterduel::rank(&registry, &["unbuildable"], small()).unwrap();
    assert!(ranked.ranking.is_empty());
    assert!(said(&ranked).contains("Not ranked: unbuildable: "));
}

#[test]
fn shards_merge_into_the_whole_ranking_and_show_none_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let rank = |more: &[&str]| {
        let command = ["rank", "keyed_cuckoo", "--filter", "sbbf", "--n", "0.2k"];
        cli(&[&command[..], &["--fpr", "10%", "--json"], more].concat())
    };
    let whole = results(&rank(&["--out", text(&path("whole"))]));
    for shard in ["0", "1"] {
        let part = format!("{shard}/2");
        let part = results(&rank(&["--shard", &part, "--out", text(&path(shard))]));
        assert!(part.ranking.is_empty() && !said(&part).contains("ecommended"));
    }
    let merged = results(&cli(&[
        "merge",
        text(&path("1")),
        text(&path("0")),
        "--json",
    ]));
    assert_eq!(
        (&merged.cells, &merged.ranking),
        (&whole.cells, &whole.ranking)
    );
    assert!(merged.costs.iter().all(|cost| cost.lookup_ns > Some(0.0)));
    assert_eq!(merged.costs.len(), 2);

    let resorted = rank(&["--out", text(&path("whole")), "--threat", "honest"]);
    assert_eq!(results(&resorted).cells, whole.cells);
    assert_eq!(results(&resorted).threat.unwrap(), "honest");
    assert!(complaint(&rank(&["--threat", "leek"]), 2).contains("`leak`"));

    // The command of a cell repeats it, a leak of the saved form included.
    let cell = whole.cells.iter().rfind(|cell| cell.trials > 0).unwrap();
    let command = whole.command(cell).replacen("filterduel", "\"$0\"", 1) + " --json";
    let mut shell = std::process::Command::new("sh");
    let again = shell.args(["-c", &command, env!("CARGO_BIN_EXE_filterduel")]);
    assert_eq!(&results(&again.output().unwrap()).cells[0], cell);
}

#[test]
fn stream_filters_are_ranked_apart_at_equal_memory() {
    let flags = ["--window", "64", "--memory", "4k", "--json"];
    let ranked = results(&cli(
        &[&["rank", "qht", "block_decaying"][..], &flags].concat()
    ));
    assert!(ranked.ranking.is_empty());
    let rates = |filter: &str, error: &str| {
        let mut entries = ranked.stream_ranking.iter();
        let entry = entries.find(|e| e.filter.starts_with(filter) && e.error == error);
        entry.map(|entry| (entry.honest.unwrap(), entry.attacked))
    };
    assert_eq!(rates("block_decaying", "false_negative"), Some((0.0, 0.0)));
    let (honest, attacked) = rates("qht(memory: 4000)", "false_negative").unwrap();
    assert!(
        honest > 0.0 && attacked > 4.0 * honest,
        "{honest} {attacked}"
    );
    assert!(
        ranked.stream_ranking[0]
            .filter
            .starts_with("block_decaying")
    );
    let is_stream = |part: &Option<Part>| matches!(part, Some(Part::Stream { .. }));
    let mut played = ranked.groups.iter().filter(|group| !group.cells.is_empty());
    assert!(played.all(|group| is_stream(&group.part)));
}

#[test]
fn the_stream_heading_stays_whole_above_long_specs() {
    let filters = ["queuing(inner: stream_cuckoo)", "stream_cuckoo"];
    let options = Options::default().trials(2);
    let mut ranked = filterduel::rank(&filterduel::registry(), &filters, options).unwrap();
    for entry in &mut ranked.stream_ranking {
        entry.filter = format!("prp(inner: {})", entry.filter);
    }
    let text = filterduel_report::terminal(&ranked);
    let is_heading = |line: &str| line.contains("honest FP") && line.contains("worst FP");
    let mut lines = text.lines().skip_while(|line| !is_heading(line));
    assert!(lines.nth(1).unwrap().contains("prp(inner: "), "{text}");
}

#[test]
fn a_remote_store_counts_as_memory_between_equal_scores() {
    let (filters, options) = (["broom", "keyed_bloom"], Options::default().trials(1));
    let ranked = filterduel::rank(&filterduel::registry(), &filters, options).unwrap();
    let own = |filter| ranked.baseline(filter).unwrap().bits;
    assert!(own("broom") < own("keyed_bloom"));
    assert_eq!(ranked.ranking[0].filter, "keyed_bloom");
}

#[test]
fn a_row_that_failed_or_played_half_a_threat_says_so_in_latex() {
    let dead = r#"process(command: ["false"])"#;
    let line = "rank keyed_bloom keyed_cuckoo --n 20 --fpr 20% --max-trials 4 --json";
    let output = cli(&Vec::from_iter(line.split(' ').chain([dead])));
    let results = filterduel::Results::from_json(str::from_utf8(&output.stdout).unwrap()).unwrap();
    let latex = filterduel_report::latex(&results);
    for said in [
        "no score, since its cells ended in error or did not apply: process(",
        "For keyed\\_cuckoo, leak was played without inserts",
    ] {
        assert!(latex.contains(said), "{latex}");
    }
}
