use std::fs;

use filterduel::game::Game;
use filterduel::rand::RngExt;
use filterduel::rand::seq::IndexedRandom;
use filterduel::{
    Adversary, Design, KeyFile, KeyFormat, Kind, Options, Results, Seed, Suite, Verdict,
};

use crate::support::{cli, complaint};

#[test]
fn bad_input_exits_2_with_the_cause() {
    for (arguments, cause) in [
        ("play --filter blom", "did you mean `bloom`?"),
        (
            "play --filter bloom --adversary randum",
            "did you mean `random`?",
        ),
        (
            "play --filter bloom --game alwaysbet",
            "did you mean `always_bet`?",
        ),
        ("play --filter bloom(", "character 7"),
        ("play --filter bloom --fpr 1", "between 0 and 1"),
        ("play --filter bloom --fpr -0.5", "between 0 and 1"),
        ("play --filter bloom --fpr nan", "between 0 and 1"),
        ("play --filter bloom --n 0", "at least 1"),
        ("play --filter bloom --n 1e15", "memory"),
        ("play --filter keyed_bloom(bits:1e15)", "memory"),
        ("play --filter bloom --trials 0", "`trials`"),
        ("play --filter bloom --jobs 0", "`jobs`"),
        ("play --filter bloom --alpha 0", "`alpha`"),
        (
            "play --filter bloom --game monotone(test:position(0))",
            "from 1 to 1000",
        ),
        (
            "play --filter bloom --keys absent.csv",
            "absent.csv: No such file",
        ),
        ("play --filter qht --fail-on broken", "no cell was played"),
        ("run absent.ron", "absent.ron: No such file"),
        ("run standerd", "did you mean `standard`?"),
        ("run --shard 3/3", "counts from 0"),
        ("new 9lives", "a name is a letter"),
        ("new replica", "already has this name"),
        ("new src", "cannot make a new folder"),
        ("new attack --source absent", "neither a checkout"),
    ] {
        let said = complaint(&cli(&arguments.split(' ').collect::<Vec<_>>()), 2);
        assert!(said.contains(cause), "{arguments}: {said}");
    }
}

fn extreme_specs<K: Kind + ?Sized>() -> Vec<String> {
    let registry = filterduel::registry();
    let mut specs = Vec::new();
    // A real system would be started wherever it is installed, and could then time out.
    for entry in (registry.entries::<K>()).filter(|entry| !entry.is_only_when_named()) {
        for (parameter, _) in entry.parameters() {
            let values = [
                "0",
                "1",
                "-1",
                "0.5",
                "1e-300",
                "255",
                "4294967295",
                "18446744073709551615",
            ];
            specs.extend(values.map(|value| format!("{}({parameter}: {value})", entry.name())));
        }
    }
    specs
}

/// A wild parameter may be refused, but may not panic. Cells are planned, and none is played.
#[test]
fn no_parameter_makes_a_plug_in_panic_in_planning() {
    let registry = filterduel::registry();
    let sizing = filterduel::Sizing::new(&registry, 20, 0.1);
    let filters = extreme_specs::<dyn Design>().into_iter().map(|spec| {
        registry
            .make::<dyn Design>(&spec.parse()?)?
            .plugin
            .plan(&sizing)
            .map(drop)
    });
    let adversaries = extreme_specs::<dyn Adversary>().into_iter();
    let adversaries =
        adversaries.map(|spec| registry.make::<dyn Adversary>(&spec.parse()?).map(drop));
    let games = extreme_specs::<dyn Game>().into_iter();
    let games = games.map(|spec| {
        registry
            .make::<dyn Game>(&spec.parse()?)
            .map(|made| drop(made.plugin.rules(20)))
    });
    for error in filters
        .chain(adversaries)
        .chain(games)
        .filter_map(Result::err)
    {
        assert_ne!(error.kind(), filterduel::ErrorKind::Failed, "{error}");
    }
}

#[test]
fn the_smallest_sizes_play_without_error() {
    let suite = Suite::parse(
        "(groups: [(games: [all(except: [stream_accuracy])])])",
        "test",
    )
    .unwrap();
    let options = Options::default().n(1).fpr(0.2).queries(1).trials(2);
    let results = filterduel::Run::new(&filterduel::registry(), suite)
        .options(options)
        .play()
        .unwrap();
    let errors: Vec<_> = results
        .cells
        .iter()
        .filter(|cell| cell.verdict == Verdict::Error)
        .collect();
    assert!(errors.is_empty(), "{errors:#?}");
}

/// Damages a sample at random. `FILTERDUEL_FUZZ_CASES` makes it a long run.
fn damaged(sample: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    const PIECES: [&[u8]; 16] = [
        b"\"",
        b",",
        b";",
        b"\t",
        b"\r",
        b"\n",
        b"(",
        b")",
        b"[",
        b"-",
        b"\\",
        b"\0",
        b"\xff\xfe",
        b"\xc3\xa9",
        b"/*",
        b"1e99",
    ];
    let cases = std::env::var("FILTERDUEL_FUZZ_CASES").map_or(1500, |cases| cases.parse().unwrap());
    (0..cases).map(move |case| {
        let (mut bytes, mut rng) = (sample.to_vec(), Seed::new(case).rng());
        for _ in 0..rng.random_range(1..5) {
            let start = rng.random_range(0..=bytes.len());
            let end = bytes.len().min(start + rng.random_range(0..6));
            let piece = PIECES.choose(&mut rng).filter(|_| rng.random_bool(0.7));
            bytes.splice(
                start..end,
                piece.copied().unwrap_or_default().iter().copied(),
            );
        }
        bytes
    })
}

#[test]
fn damaged_files_are_read_or_refused_with_their_name() {
    for bytes in damaged(include_bytes!("../formats/suite-1.ron")) {
        if let Err(error) = Suite::parse(&String::from_utf8_lossy(&bytes), "my.ron") {
            assert!(error.to_string().starts_with("my.ron"), "{error}");
        }
    }
    for bytes in damaged(include_bytes!("../formats/results-1.json")).step_by(5) {
        if let Ok(results) = Results::from_json(&String::from_utf8_lossy(&bytes)) {
            assert!(
                results
                    .cells
                    .iter()
                    .all(|cell| results.command(cell).starts_with("filterduel"))
            );
        }
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in damaged(b"My keys\n\nurl,label\n\"a,\"\"b\",1\nc,0\n\"d\ne\",bad\nf,no\n") {
        fs::write(&file, &bytes).unwrap();
        match KeyFile::open(file.path(), KeyFormat::default()).and_then(|file| file.keys()) {
            Ok(keys) => assert!(!keys.members().is_empty()),
            Err(error) => assert!(
                error.to_string().starts_with(file.path().to_str().unwrap()),
                "{error}"
            ),
        }
    }
}

/// Plays a cell on two threads, with this many megabytes of address space.
#[cfg(target_os = "linux")]
fn capped(megabytes: u64, flags: &str) -> std::process::Output {
    let line = format!(
        "ulimit -v {}; exec \"$0\" play --jobs 2 --trials 2 {flags}",
        1000 * megabytes
    );
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-c", &line, env!("CARGO_BIN_EXE_filterduel")])
        .output()
        .unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_that_is_too_large_takes_fewer_threads_or_is_refused_with_the_figure() {
    for (flags, figure) in [
        // 24 bytes for each member, and 1.2 in the filter.
        ("--filter keyed_bloom --n 100000000", "about 2.5 GB"),
        ("--filter 'keyed_bloom(bits: 30000000000)'", "about 3.8 GB"),
        // A gigabyte each for the filter, its saved form and the one that is loaded.
        (
            "--filter 'bloom(bits: 8000000000)' --n 100 --game 'integrity(after: reload)'",
            "about 3.0 GB",
        ),
        (
            "--filter 'bloom(bits: 8000000000)' --n 100 --game operations",
            "about 6.0 GB",
        ),
        ("--filter exact --n 2M --game growth", "GB of memory"),
    ] {
        let said = complaint(&capped(2000, flags), 2);
        assert!(said.contains(figure), "{said}");
    }
    let said = complaint(
        &capped(2000, "--filter 'keyed_bloom(bits: 9000000000)' --n 100"),
        0,
    );
    assert!(said.contains("1 at a time"), "{said}");
}

#[test]
#[cfg(target_os = "linux")]
fn keys_that_do_not_fit_in_memory_are_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let keys = (0..6_000_000).map(|key| format!("{key}\n"));
    std::fs::write(&file, String::from_iter(keys)).unwrap();
    let flags = format!("--filter bloom --keys {}", file.path().display());
    let said = complaint(&capped(400, &flags), 2);
    assert!(said.contains("of memory that can be had"), "{said}");
}
