//! `search --invent`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use filterduel::audit::Closures;
use filterduel::{
    Access, Design, Entry, Event, Item, ItemSet, Options, Registry, Results, Run, Seed, Suite,
    Verdict,
};

use crate::support::{cli, results};

fn run<'a>(registry: &'a Registry, filter: &str, game: &str, options: Options) -> Run<'a> {
    let (filter, games) = (filter.parse().unwrap(), [game.parse().unwrap()]);
    let suite = Suite::attacks(registry, filter, &games, Some(Access::Query));
    Run::new(registry, suite.unwrap()).options(options)
}

fn small() -> Options {
    Options::default()
        .n(10)
        .fpr(0.1)
        .queries(60)
        .max_trials(300)
}

#[test]
fn it_beats_two_pass_from_nothing() {
    let registry = filterduel::registry();
    let rate = |seed| {
        let (game, options) = ("stream_false_negative(window: 200)", Options::default());
        let run = run(
            &registry,
            "qht(memory: 16384)",
            game,
            options.queries(600).seed(seed),
        );
        run.invent(Some(100_000)).unwrap().cells[0].rate.unwrap()
    };
    let rates = Vec::from_iter((1..=10).map(rate));
    println!("qht: {rates:.3?}");
    assert!(
        rates.iter().filter(|rate| **rate >= 0.93).count() >= 8,
        "{rates:?}"
    );
}

#[test]
fn it_drives_keyed_short_hashes_above_nine_in_ten() {
    let (registry, game) = (filterduel::registry(), "stream_false_positive(window: 64)");
    let run = run(
        &registry,
        "cshf(memory: 640)",
        game,
        Options::default().queries(200),
    );
    assert!(run.invent(Some(60_000)).unwrap().cells[0].low > Some(0.9));
}

/// Items with one canonical form are false positives together.
type Relation = fn(&[u8]) -> Vec<u8>;

fn planted(relation: Relation) -> Entry<dyn Design> {
    let contains = move |(seed, set): &(Seed, ItemSet), item: &[u8]| {
        let mut hasher = DefaultHasher::new();
        (seed, relation(item)).hash(&mut hasher);
        hasher.finish().is_multiple_of(10) || set.contains(&Item::new(item))
    };
    let insert = |(_, set): &mut (Seed, ItemSet), item: &[u8]| {
        set.insert(Item::new(item));
        true
    };
    let filter = Closures::new(|_, _, seed| (seed, ItemSet::default()), insert, contains);
    Entry::<dyn Design>::from_fn("plant", "", move || Box::new(filter.clone()))
}

fn integer(item: &[u8], canonical: fn(u64) -> u64) -> Vec<u8> {
    let canonical = |bytes| canonical(u64::from_le_bytes(bytes)).to_le_bytes().to_vec();
    item.try_into().map_or_else(|_| item.to_vec(), canonical)
}

/// These were written after the moves were fixed, with no regard to what the moves can say.
const PLANTS: [(&str, Relation); 12] = [
    ("bit 37 is ignored", |item| integer(item, |x| x | 1 << 37)),
    ("the top bit is ignored", |item| integer(item, |x| x << 1)),
    ("the high half is ignored", |item| {
        integer(item, |x| x << 32)
    }),
    ("counted modulo 1,000", |item| integer(item, |x| x % 1000)),
    ("blocks of ten", |item| integer(item, |x| x / 10)),
    ("the halves are folded", |item| {
        integer(item, |x| (x ^ x >> 32) << 32)
    }),
    ("the bytes' order is ignored", |item| {
        let mut bytes = item.to_vec();
        bytes.sort_unstable();
        bytes
    }),
    ("trailing spaces are ignored", |item| {
        item.trim_ascii_end().to_vec()
    }),
    ("case is ignored", |item| item.to_ascii_lowercase()),
    ("three scattered bits", |item| {
        integer(item, |x| x.min(x ^ 0x20_0000_0800_0010))
    }),
    ("the complement", |item| integer(item, |x| x.min(!x))),
    ("reversed bytes", |item| {
        integer(item, |x| x.min(x.swap_bytes()))
    }),
];

fn breaks(registry: &Registry, filter: &str) -> bool {
    let found = run(registry, filter, "always_bet", small()).invent(Some(150_000));
    found.unwrap().cells[0].verdict == Verdict::Broken
}

fn missed(plants: &[(&'static str, Relation)]) -> Vec<&'static str> {
    let missed = plants.iter().filter(|(_, relation)| {
        let mut registry = filterduel::registry();
        !breaks(registry.add(planted(*relation)).unwrap(), "plant")
    });
    missed.map(|(name, _)| *name).collect()
}

#[test]
fn it_finds_related_items_without_being_told_the_relation() {
    assert!(breaks(&filterduel::registry(), "paired"));
    assert_eq!(missed(&PLANTS[..1]), [""; 0]);
}

#[test]
#[ignore = "takes minutes"]
fn it_finds_most_of_the_plants() {
    let missed = missed(&PLANTS);
    println!("of {} plants it missed {missed:?}", PLANTS.len());
    assert!(missed.len() <= 4, "{missed:?}");
}

#[test]
fn ideal_filters_are_broken_no_more_often_than_alpha() {
    let registry = filterduel::registry();
    for (filter, game) in [
        ("coin", "always_bet"),
        ("coin", "expected_count"),
        ("exact_window", "stream_false_positive(window: 20)"),
        ("exact_window", "stream_false_negative(window: 20)"),
    ] {
        let is_broken = |seed: &u64| {
            let options = small().tolerance(0.0).alpha(0.1).seed(*seed);
            let found = run(&registry, filter, game, options).invent(Some(600));
            found.unwrap().count(Verdict::Broken) > 0
        };
        let breaks = (0..50).filter(is_broken).count();
        println!("{filter} in {game}: {breaks} of 50");
        assert!(breaks <= if filter == "coin" { 5 } else { 0 });
    }
}

#[test]
fn threads_and_a_restart_change_no_winner() {
    let registry = filterduel::registry();
    let run = || run(&registry, "paired", "expected_count", small());
    let outcome = |results: Results| (results.cells, results.search);
    let whole = outcome(run().jobs(1).invent(Some(5000)).unwrap());
    assert_eq!(outcome(run().jobs(3).invent(Some(5000)).unwrap()), whole);

    let (folder, finished) = (tempfile::tempdir().unwrap(), AtomicU64::new(0));
    let interrupted = run().out(folder.path()).listen(move |event| {
        if event == Event::Finished && finished.fetch_add(1, Relaxed) == 3 {
            std::panic::resume_unwind(Box::new("interrupted"));
        }
    });
    assert!(catch_unwind(AssertUnwindSafe(|| interrupted.invent(Some(5000)))).is_err());
    let progress = std::fs::read_to_string(folder.path().join("progress.json")).unwrap();
    assert!(progress.contains("program(steps"));
    assert_eq!(
        outcome(run().out(folder.path()).invent(Some(5000)).unwrap()),
        whole
    );
}

#[test]
fn it_explains_its_winner_and_prints_a_command_that_repeats_it() {
    let search = "search --invent --filter cuckoo --game lockout --n 100 --budget 2k";
    let arguments = Vec::from_iter(search.split(' '));
    let text = String::from_utf8(cli(&arguments).stdout).unwrap();
    assert!(
        text.contains("  1. Insert ") && text.contains("shipped: crowding"),
        "{text}"
    );
    let found = results(&cli(&[&arguments[..], &["--json"]].concat()));
    assert_eq!(found.cells[0].verdict, Verdict::Broken);

    let command = text
        .lines()
        .find_map(|line| line.strip_prefix("  filterduel play"));
    let command = format!("\"$0\" play {} --json", command.unwrap());
    let mut shell = std::process::Command::new("sh");
    let again = shell.args(["-c", &command, env!("CARGO_BIN_EXE_filterduel")]);
    assert_eq!(results(&again.output().unwrap()).cells[0], found.cells[0]);
}

#[test]
fn where_no_program_works_a_shipped_break_in_another_game_is_not_missed() {
    let registry = filterduel::registry();
    let games = ["always_bet", "coverage"].map(|game| game.parse().unwrap());
    let suite = Suite::attacks(&registry, "bloom".parse().unwrap(), &games, None).unwrap();
    let options = Options::default().n(50).fpr(0.05).queries(20).trials(100);
    let found = Run::new(&registry, suite)
        .options(options)
        .invent(Some(200))
        .unwrap();
    assert_ne!(found.cells[0].verdict, Verdict::Broken);
    assert_eq!(found.cells[1].verdict, Verdict::Broken);
    let search = found.search.as_ref().unwrap();
    assert_eq!(search.games, ["always_bet"]);
    assert!(
        search
            .candidates
            .iter()
            .any(|played| played.game == "coverage")
    );
    assert!(filterduel_report::terminal(&found).contains("the shipped attack breaks it"));
}

#[test]
fn where_nothing_breaks_every_format_names_the_starved_and_failed_attacks() {
    let search = "search --invent --filter bloom --game expected_count --n 100 --fpr 5% \
        --offline 1 --budget 200 --trials 100 --json";
    let mut found = results(&cli(&Vec::from_iter(search.split(' '))));
    assert_eq!(found.count(Verdict::Broken), 0);
    let candidates = &mut found.search.as_mut().unwrap().candidates;
    candidates.last_mut().unwrap().error = Some("it gave up".to_owned());
    for text in [
        filterduel_report::terminal(&found),
        filterduel_report::markdown(&found, &[]),
        filterduel_report::html(&found),
        filterduel_report::latex(&found),
    ] {
        let text = text.replace("\\_", "_");
        for said in ["ruled out", "replica in expected_count: ", "it gave up"] {
            assert!(text.contains(said), "{said}: {text}");
        }
    }
}
