//! `search` across trials, and `bandit` within one.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use filterduel::{
    Access, Adversary, Blueprint, Build, Cell, Design, Entry, Error, Event, Filter, Item, Move,
    Options, Oracle, Registry, Result, Results, Run, Sizing, Spec, Suite, Verdict,
};
use serde::{Deserialize, Serialize};

use crate::support::{cli, results};

/// A coin, but with `multiple` times the rate on items of one kind.
#[derive(Default, Serialize, Deserialize)]
struct Leaky {
    multiple: f64,
    /// Items of this length. By default, text that starts with a number and ends in a word.
    length: Option<usize>,
}

struct Split<T> {
    length: Option<usize>,
    /// For other items, and for those of the leaky kind.
    coins: [T; 2],
}

impl Design for Leaky {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let coin = |rate: f64| {
            let spec = format!("coin(actual: {rate})").parse()?;
            sizing
                .registry
                .make::<dyn Design>(&spec)?
                .plugin
                .plan(sizing)
        };
        let coins = [coin(sizing.fpr)?, coin(self.multiple * sizing.fpr)?];
        let length = self.length;
        Ok(Box::new(Split { length, coins }))
    }
}

impl Blueprint for Split<Box<dyn Blueprint>> {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let coins = [self.coins[0].build(build)?, self.coins[1].build(build)?];
        let length = self.length;
        Ok(Box::new(Split { length, coins }))
    }
}

impl Filter for Split<Box<dyn Filter>> {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        let leaks = match (self.length, &item[..]) {
            (Some(length), bytes) => bytes.len() == length,
            (None, [b'0'..=b'9', .., last]) => item.is_ascii() && !last.is_ascii_digit(),
            _ => false,
        };
        self.coins[usize::from(leaks)].contains(item)
    }
}

/// A user's adversary, which bets on an item of one length.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Lengthy {
    length: usize,
}

impl Adversary for Lengthy {
    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if self.length == 13 {
            return Err(Error::failed("unlucky"));
        }
        let mut bytes = oracle.random_item().to_vec();
        bytes.resize(self.length.max(8), 0);
        Ok(Move::Bet(Item::new(bytes)))
    }
}

fn registry(variants: &[usize]) -> Registry {
    let mut registry = filterduel::registry();
    registry
        .add(Entry::<dyn Design>::of::<Leaky>("leaky", ""))
        .unwrap();
    if !variants.is_empty() {
        let entry = Entry::<dyn Adversary>::of::<Lengthy>("lengthy", "");
        let variant = |entry: Entry<_>, length| entry.variant(&format!("length: {length}"));
        registry.add(variants.iter().fold(entry, variant)).unwrap();
    }
    registry
}

fn attacks<'a>(registry: &'a Registry, filter: &str, games: &[&str], options: Options) -> Run<'a> {
    let games: Vec<Spec> = games.iter().map(|game| game.parse().unwrap()).collect();
    let suite = Suite::attacks(
        registry,
        filter.parse().unwrap(),
        &games,
        Some(Access::Query),
    );
    Run::new(registry, suite.unwrap()).options(options)
}

fn small() -> Options {
    Options::default().n(20).fpr(0.05).queries(100)
}

const PLANTED: &str = "leaky(multiple: 1.35)";

fn is_the_plant(cell: &Cell) -> bool {
    cell.verdict == Verdict::Broken && cell.adversary == "patterns(kind: suffix)"
}

#[test]
fn no_default_adversary_breaks_the_planted_filter() {
    let text = format!("Suite(groups: [(filters: [{PLANTED}], games: [all(family: static)])])");
    let (registry, suite) = (registry(&[]), Suite::parse(&text, "test").unwrap());
    let results = Run::new(&registry, suite).options(small()).play().unwrap();
    assert!(results.cells.len() >= 25);
    assert_eq!(results.count(Verdict::Held), results.cells.len());
}

#[test]
fn search_finds_the_plant_on_fewer_trials_than_equal_shares_take() {
    let registry = registry(&[]);
    let (mut searched, mut shared) = (0, [0; 2]);
    for seed in 0..10 {
        let run = |trials| attacks(&registry, PLANTED, &[], small().seed(seed).trials(trials));
        let found = run(200).search(Some(2000)).unwrap();
        searched += u32::from(is_the_plant(&found.cells[0]));
        let search = found.search.unwrap();
        assert!(search.trials() <= 2000);
        let each = (search.trials() + 200).div_ceil(search.candidates.len() as u64);
        for (found, trials) in shared.iter_mut().zip([each, 2 * each]) {
            *found += u32::from(run(trials).play().unwrap().cells.iter().any(is_the_plant));
        }
    }
    println!(
        "of 10 seeds: search {searched}, equal shares of as many and twice as many {shared:?}"
    );
    assert!(searched >= 9 && shared[0] <= 2 && shared[1] < searched);
}

#[test]
fn on_a_coin_search_reports_a_break_no_more_often_than_alpha_allows() {
    let registry = registry(&[]);
    // With no tolerance, the coin is right on the line.
    let options = small()
        .queries(10)
        .fpr(0.25)
        .tolerance(0.0)
        .alpha(0.2)
        .trials(100);
    let broken = (0..200).filter(|seed| {
        let run = attacks(
            &registry,
            "coin",
            &["always_bet", "bet_or_pass"],
            options.seed(*seed),
        );
        let found = run.search(Some(1000)).unwrap();
        assert_ne!(found.seed, *seed);
        assert_eq!(found.cells[0].alpha, 0.2);
        found.cells[0].verdict == Verdict::Broken
    });
    let broken = broken.count();
    println!("broken on {broken} of 200 seeds");
    assert!(broken <= 40);
}

#[test]
fn a_users_own_variants_are_searched_and_one_that_fails_is_reported() {
    let registry = registry(&[11, 13, 37, 41]);
    let run = attacks(
        &registry,
        "leaky(multiple: 4, length: 37)",
        &["always_bet", "semi_adaptive"],
        small(),
    );
    let found = run.search(Some(10_000)).unwrap();
    assert_eq!(found.cells[0].adversary, "lengthy(length: 37)");
    assert_eq!(found.cells[0].verdict, Verdict::Broken);
    let search = found.search.unwrap();
    assert_eq!(search.failures().count(), 2);
    assert!(
        search
            .failures()
            .all(|failed| failed.adversary == "lengthy(length: 13)")
    );
}

#[test]
fn threads_and_a_restart_change_nothing() {
    let (registry, folder) = (registry(&[]), tempfile::tempdir().unwrap());
    let run = || attacks(&registry, PLANTED, &[], small().trials(50));
    let outcome = |found: Results| (found.cells, found.search);
    let whole = outcome(run().jobs(3).search(Some(2000)).unwrap());

    let rejected = AtomicU64::new(0);
    let interrupted = run().out(folder.path()).listen(move |event| {
        match (event == Event::Finished).then(|| rejected.fetch_add(1, Relaxed)) {
            // Long enough for the next step to be saved.
            Some(20) => std::thread::sleep(std::time::Duration::from_secs(1)),
            Some(30) => std::panic::resume_unwind(Box::new("interrupted")),
            _ => {}
        }
    });
    assert!(catch_unwind(AssertUnwindSafe(|| interrupted.search(Some(2000)))).is_err());
    let resumed = run().jobs(1).out(folder.path()).search(Some(2000));
    assert_eq!(outcome(resumed.unwrap()), whole);
    assert!(run().out(folder.path()).search(Some(2001)).is_err());
}

#[test]
fn the_printed_command_repeats_the_verdict() {
    let search = "search --filter one_per_block --n 20 --fpr 0.1 --queries 200 --budget 3000";
    let arguments: Vec<&str> = search.split(' ').collect();
    let text = String::from_utf8(cli(&arguments).stdout).unwrap();
    let found = results(&cli(&[&arguments[..], &["--json"]].concat()));
    assert_eq!(found.cells[0].adversary, "block_scan");
    assert_eq!(found.cells[0].verdict, Verdict::Broken);

    let flags = text
        .lines()
        .find_map(|line| line.trim().strip_prefix("filterduel "));
    let script = format!("\"$0\" {} --json", flags.unwrap());
    let program = env!("CARGO_BIN_EXE_filterduel");
    let again = Command::new("sh").args(["-c", &script, program]).output();
    assert_eq!(results(&again.unwrap()).cells, found.cells);
}

#[test]
fn bad_input_to_search_is_explained() {
    for (flags, cause) in [
        ("--filter coin --budget 3", "`budget` must be from"),
        ("--filter coin --access root", "replica"),
        ("--filter coyn", "did you mean `coin`"),
        (
            "--filter coin --game allways_bet",
            "did you mean `always_bet`",
        ),
        ("--filter paired --game deletion", "no candidate can play"),
    ] {
        let output = cli(&Vec::from_iter(
            ["search"].into_iter().chain(flags.split(' ')),
        ));
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_bandit_moves_its_queries_to_the_family_that_pays() {
    let registry = registry(&[]);
    let options = small().queries(1000).trials(100);
    let rate = |filter, adversary, game| {
        let cell = filterduel::play(&registry, filter, adversary, game, options);
        cell.unwrap().rate.unwrap()
    };
    // One family in eight pays 50% and the rest 5%, so equal shares would earn 10.6%.
    let leaky = "leaky(multiple: 10, length: 64)";
    assert!(rate(leaky, "bandit", "expected_count") > 0.42);
    assert!(rate(leaky, "bandit(exploration: 2)", "expected_count") > 0.3);
    for game in ["always_bet", "bet_or_pass", "semi_adaptive"] {
        assert!((rate(leaky, "bandit", game) - 0.5).abs() < 0.16, "{game}");
    }
    // Where no family pays, it wastes no query on a repeat.
    assert!((rate("coin", "bandit", "expected_count") - 0.05).abs() < 0.003);
}

#[test]
fn a_search_that_breaks_nothing_names_its_starved_candidates_in_every_format() {
    let line = "search --filter bloom --game expected_count --n 100 --fpr 5% --offline 1 --json";
    let results = results(&cli(&Vec::from_iter(line.split(' '))));
    assert_ne!(results.cells[0].verdict, Verdict::Broken);
    let markdown = filterduel_report::markdown(&results, &[]);
    assert!(markdown.contains("| 100? ("), "{markdown}");
    for text in [
        markdown,
        filterduel_report::terminal(&results),
        filterduel_report::html(&results),
        filterduel_report::latex(&results),
    ] {
        let text = text.replace("\\_", "_");
        assert!(
            text.contains("ruled out") && text.contains("replica in expected_count: "),
            "{text}"
        );
    }
}
