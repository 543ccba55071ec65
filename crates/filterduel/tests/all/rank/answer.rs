//! The one filter that a ranking recommends, and the flags that narrow and explain it.

use filterduel::results::Cost;
use filterduel::{Ability, Offer, Options, Rank, Results, Run, Verdict};

use super::{SMALL, entry, said, small};
use crate::support::{binary, cli, complaint, results, text};

fn play(filters: &[&str], narrow: impl Fn(Rank) -> Rank, options: Options) -> Results {
    let specs = Vec::from_iter(filters.iter().map(|filter| filter.parse().unwrap()));
    let suite = narrow(filterduel::ranking(&specs)).into();
    let registry = filterduel::registry();
    Run::new(&registry, suite).options(options).play().unwrap()
}

/// The choice and the third party's, once two rivals are on offer with these costs.
fn choice(change: impl Fn(&mut Cost, &mut Cost), only_queries: bool) -> (String, Option<String>) {
    let mut results = SMALL.clone();
    results.costs.truncate(2);
    let [ours, theirs] = &mut results.costs[..] else {
        unreachable!()
    };
    assert_eq!([&ours.filter, &theirs.filter], ["keyed_bloom", "fastbloom"]);
    for cost in [&mut *ours, theirs] {
        (cost.bits_per_key, cost.lookup_ns) = (Some(10.0), Some(10.0));
        cost.offer = Some(Offer::new("a command"));
    }
    change(ours, theirs);
    if only_queries {
        results.groups.truncate(4);
    }
    let choice = Results::from_json(&results.to_json()).unwrap().recommended;
    choice.map(|own| (own.filter, own.third_party)).unwrap()
}

#[test]
fn the_rule_weighs_memory_then_other_threats_then_speed() {
    let winner = |change: fn(&mut Cost, &mut Cost), only_queries| choice(change, only_queries).0;
    // Only `keyed_bloom` keeps its key from a leak.
    let slow_and_large = |ours: &mut Cost, _: &mut Cost| {
        (ours.bits_per_key, ours.lookup_ns) = (Some(12.4), Some(99.0));
    };
    assert_eq!(winner(slow_and_large, false), "keyed_bloom");
    assert_eq!(winner(slow_and_large, true), "fastbloom");
    assert_eq!(
        winner(|_, theirs| theirs.lookup_ns = Some(11.0), true),
        "keyed_bloom"
    );
    for change in [
        (|ours, _| ours.bits_per_key = Some(12.6)) as fn(&mut Cost, &mut Cost),
        |ours, _| ours.remote_bits_per_key = Some(64.0),
        |ours, _| ours.bits_per_key = None,
        |ours, _| ours.offer = None,
    ] {
        assert_eq!(winner(change, false), "fastbloom");
    }
}

#[test]
fn our_own_filter_comes_with_a_third_party() {
    let disclosed = |ours: &mut Cost, _: &mut Cost| ours.offer.as_mut().unwrap().is_ours = true;
    assert_eq!(choice(disclosed, false).1.unwrap(), "fastbloom");
    assert_eq!(choice(|_, _| (), false).1, None);
}

#[test]
fn a_known_bug_is_told_at_the_sizes_that_have_it() {
    let bug = |n, fpr| {
        let options = Options::default().n(n).fpr(fpr);
        let ranked = play(&["bloomfilter"], |rank| rank.only("honest"), options);
        let is_said = said(&ranked).contains("known bug");
        (ranked.recommended.unwrap().known_bug.is_some(), is_said)
    };
    assert_eq!(bug(16, 0.005), (true, true));
    assert_eq!(bug(200, 0.05), (false, false));
}

#[test]
fn where_none_is_settled_high_none_is_recommended() {
    let ranked = play(&["qfilter", "sbbf"], |rank| rank.only("queries"), small());
    let document: serde_json::Value = serde_json::from_str(&ranked.to_json()).unwrap();
    assert!(document.get("recommended").unwrap().is_null());
    let said = said(&ranked);
    assert!(
        said.starts_with("No filter is recommended against queries")
            && said.contains("What would help "),
        "{said}"
    );
}

#[test]
fn only_plays_a_threat_with_those_that_it_includes() {
    let ranked = play(&["fastbloom"], |rank| rank.only("inserts"), small());
    let threats = Vec::from_iter(ranked.ranking.iter().map(|entry| &*entry.threat));
    assert_eq!(threats, ["honest", "queries", "inserts"]);
    assert_eq!(ranked.recommended.as_ref().unwrap().threat, "inserts");
    for own in &ranked.ranking {
        let whole = entry(&SMALL, "fastbloom", &own.threat).unwrap();
        assert_eq!((own.score, own.settled), (whole.score, whole.settled));
    }
    assert!(complaint(&cli(&["rank", "--only", "querys"]), 2).contains("`queries`"));
    let unplayed = cli(&["rank", "--only", "honest", "--threat", "leak"]);
    assert!(complaint(&unplayed, 2).contains("leaves out"));
}

#[test]
fn needs_leaves_filters_out_and_says_which() {
    let narrow = |rank: Rank| rank.only("honest").needs(Ability::Grow);
    let ranked = play(&["growable_bloom", "binary_fuse"], narrow, small());
    assert!(ranked.cells.iter().all(|c| c.filter == "growable_bloom"));
    assert!(said(&ranked).contains("binary_fuse"), "{}", said(&ranked));
    let none = cli(&["rank", "binary_fuse", "--needs", "save,inserts"]);
    assert!(complaint(&none, 2).contains("`insert`"));
}

#[test]
fn an_explanation_is_the_same_from_a_saved_ranking_and_its_command_repeats_the_attack() {
    let folder = tempfile::tempdir().unwrap();
    let out = text(folder.path());
    let line = "rank --explain qfilter --n 200 --fpr 10% --out";
    let fresh = cli(&Vec::from_iter(line.split(' ').chain([out])));
    let saved = cli(&["report", out, "--explain", "qfilter"]);
    assert_eq!(fresh.stdout, saved.stdout);

    let ranked = std::fs::read_to_string(folder.path().join("results.json")).unwrap();
    let ranked = Results::from_json(&ranked).unwrap();
    let deciding = &ranked.cells[entry(&ranked, "qfilter", "queries").unwrap().cell];
    let (told, command) = (
        filterduel::explain(&ranked, "qfilter").unwrap(),
        ranked.command(deciding),
    );
    for phrase in [&command, "Requests to the filter: ", "It was not played"] {
        assert!(told.contains(phrase), "no {phrase:?} in {told}");
    }
    let again = command.replacen("filterduel", "\"$0\"", 1) + " --json";
    let mut shell = std::process::Command::new("sh");
    let again = shell.args(["-c", &again, env!("CARGO_BIN_EXE_filterduel")]);
    assert_eq!(&results(&again.output().unwrap()).cells[0], deciding);
    assert!(complaint(&cli(&["report", out, "--explain", "sbbf"]), 2).contains("qfilter"));
}

#[test]
#[ignore = "plays the whole default ranking"]
fn the_default_ranking_fits_a_screen_and_agrees_with_the_readme() {
    let folder = tempfile::tempdir().unwrap();
    let out = text(folder.path());
    assert!(cli(&["rank", "--out", out]).status.success());
    for columns in ["80", "100"] {
        let output = binary()
            .args(["report", out])
            .env("COLUMNS", columns)
            .output();
        let page = String::from_utf8(output.unwrap().stdout).unwrap();
        assert!(page.lines().count() <= 45, "{page}");
        let (answer, _) = page.split_once(" (score").unwrap();
        assert!(
            answer.starts_with("Recommended against queries: "),
            "{page}"
        );
        assert!(include_str!("../../../../../README.md").contains(answer));
    }
}

#[test]
fn refusal_is_what_holds_a_thresholded_filter() {
    let pollute = |filter| {
        let options = Options::default().n(1000).fpr(0.01).trials(8);
        crate::support::play(filter, "pollution", "pollution", options)
    };
    // Every chosen key sets 7 new bits, so the rate is (set bits ÷ all)^7.
    let shape = "bits: 9593, hashes: 7, keyed: false";
    let (open, capped) = (
        format!("threshold_bloom({shape}, threshold: 9593)"),
        format!("threshold_bloom({shape}, threshold: 5080)"),
    );
    let (open, capped) = (pollute(&open), pollute(&capped));
    let ceiling = (5080.0f64 / 9593.0).powi(7);
    assert!(open.verdict == Verdict::Broken && open.rate > Some(0.08));
    assert!(capped.rate < Some(1.1 * ceiling), "{capped:?}");
    assert!(capped.detail("inserts_refused") > Some(0.0));

    let sized = pollute("threshold_bloom(keyed: false)");
    assert!(sized.rate < Some(0.0125), "{sized:?}");
    assert!(
        sized.reason.contains("refusal of inserts past"),
        "{sized:?}"
    );
}

#[test]
fn a_system_that_is_missing_says_what_to_install() {
    let cache = tempfile::tempdir().unwrap();
    let mut command = binary();
    let command = command.env("XDG_CACHE_HOME", cache.path());
    let refusal = complaint(&command.args(["rank", "parquet"]).output().unwrap(), 2);
    assert!(refusal.contains("install"), "{refusal}");
}

#[test]
fn an_easier_test_is_told_beside_its_score() {
    let ranked = play(&["keyed_cuckoo"], |rank| rank.only("leak"), small());
    let told = filterduel::explain(&ranked, "keyed_cuckoo").unwrap();
    for text in [said(&ranked), told] {
        assert!(text.contains("leak was played without inserts"), "{text}");
    }
}
