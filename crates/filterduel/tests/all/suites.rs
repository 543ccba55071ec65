use std::fs;

use filterduel::{Access, Results, Run, Suite, Verdict};

use crate::support::{cli, complaint, results, text};

fn play(groups: &str) -> filterduel::Result<Results> {
    let suite = format!(
        "(settings: (n: 20, fpr: 0.1, queries: 20, max_trials: 3000), groups: [\n{groups}])"
    );
    Run::new(&filterduel::registry(), Suite::parse(&suite, "my.ron")?).play()
}

#[test]
fn selectors_choose_by_ability_and_leave_out_misfits() {
    let results = play(
        "(filters: [all(can: [reveal], lacks: [stream, model], except: [bloom])],
          adversaries: [all(access: honest)], games: [always_bet], settings: (trials: 1))",
    );
    let cells = results.unwrap().cells;
    assert!(cells.iter().any(|cell| cell.filter == "salted_bloom"));
    assert!(
        cells
            .iter()
            .all(|cell| cell.filter != "bloom" && cell.access == Access::Honest)
    );
    assert!(
        cells
            .iter()
            .all(|cell| cell.verdict != Verdict::NotApplicable)
    );
}

#[test]
fn a_sweep_covers_every_point_under_one_error_budget() {
    let results = play(
        r#"(filters: [PRP(inner: Keyed-Bloom)], adversaries: ["random"], games: [always-bet],
            sweep: {"n": [10, 2e1], "filter.inner.hashes": [2, 3]})"#,
    );
    let results = results.unwrap();
    let points: Vec<_> = results
        .cells
        .iter()
        .map(|cell| (cell.n, &cell.filter[23..], cell.alpha))
        .collect();
    let (two, three) = ("hashes: 2))", "hashes: 3))");
    assert_eq!(
        points,
        [
            (10, two, 0.0025),
            (20, two, 0.0025),
            (10, three, 0.0025),
            (20, three, 0.0025)
        ]
    );
    assert_eq!(results.groups[0].sweep, ["n", "filter.inner.hashes"]);
}

#[test]
fn a_score_is_the_worst_cell_at_its_level_or_a_weaker_one() {
    let results = play(
        "(filters: [salted_bloom], adversaries: [random, replica, forgery], games: [always_bet])",
    );
    let scores = results.unwrap().scores;
    let scores: Vec<_> = scores
        .iter()
        .map(|score| (score.access, score.score.round()))
        .collect();
    assert_eq!(
        scores[..2],
        [(Access::Honest, 100.0), (Access::Replica, 100.0)]
    );
    assert!(
        scores[2].0 == Access::Reveal && scores[2].1 <= 1.0,
        "{scores:?}"
    );
}

#[test]
fn mistakes_are_named_with_their_place() {
    let wide = format!("{:?}", (1..400).collect::<Vec<_>>());
    let wide = format!(
        r#"(filters: [coin], games: [always_bet], sweep: {{"n": {wide}, "queries": {wide}}})"#
    );
    for (group, cause) in [
        (
            "(filters: [blom])",
            "my.ron:2:12: unknown filter `blom`; did you mean `bloom`?",
        ),
        (
            "(filtres: [bloom])",
            "my.ron:2:2: unknown field `filtres`; did you mean `filters`?",
        ),
        ("(filters: [keyed_bloom(bit: 1)])", "did you mean `bits`?"),
        (
            "(filters: [all(can: [fly])])",
            "my.ron:2:12: unknown ability `fly`",
        ),
        ("(settings: (fpr: 2))", "my.ron:2:12: `fpr` must be"),
        ("(settings: (n: 1, n: 2))", "`n` is set twice"),
        (r#"(sweep: {"size": [1]})"#, "unknown setting `size`"),
        ("(filters: [])", "group 1: it needs at least one filter"),
        ("(expect: [(verdict: hold)])", "did you mean `held`?"),
        (
            "(filters: [coin], expect: [(filter: exact, verdict: held)])",
            "matches no cell",
        ),
        ("(filters: [bloom", "my.ron:2:"),
        (&wide, "passes the limit of 100000"),
    ] {
        let error = play(group).unwrap_err().to_string();
        assert!(error.contains(cause), "{group}: {error}");
    }
}

#[test]
fn gates_set_the_exit_status() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("suite.ron");
    let run = |expect: &str, flags: &[&str]| {
        let group = "filters: [bloom], adversaries: [replica], games: [always_bet]";
        fs::write(&file, format!("(groups: [({group}, expect: [{expect}])])")).unwrap();
        cli(&[&["run", text(&file)], flags].concat())
    };
    complaint(
        &run("(verdict: held), (filter: bloom, verdict: broken)", &[]),
        0,
    );
    complaint(&run("(verdict: [held, inconclusive])", &[]), 1);
    complaint(&run("", &["--fail-on", "broken"]), 1);
}

#[test]
fn a_suite_file_may_be_in_any_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("suite.ron");
    let suite = "// café\r\n(why: \"café\r\n au lait\", groups: [])";
    let utf16 = format!("\u{feff}{suite}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin = suite.chars().map(|c| c as u8).collect();
    for bytes in [format!("\u{feff}{suite}").into_bytes(), utf16, latin] {
        fs::write(&file, bytes).unwrap();
        assert_eq!(Suite::read(&file).unwrap().why(), "café au lait");
    }
}

#[test]
fn the_built_in_suites_parse_and_say_why_they_exist() {
    for (name, _) in filterduel_suites::SUITES {
        let suite = filterduel::suite(name).unwrap();
        assert!(suite.name() == *name && !suite.why().is_empty(), "{name}");
    }
}

#[test]
fn a_named_filter_takes_the_place_of_a_suites_own_and_of_its_expectations() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("suite.ron");
    let suite = "(settings: (n: 20, fpr: 0.1), groups: [(filters: [bloom], adversaries: [replica], \
        games: [always_bet], expect: [(verdict: broken)])])";
    fs::write(&file, suite).unwrap();
    let output = cli(&["run", text(&file), "--filter", "keyed_bloom", "--json"]);
    complaint(&output, 0);
    let cells = results(&output).cells;
    let played = Vec::from_iter(cells.iter().map(|cell| (&*cell.filter, cell.verdict)));
    assert_eq!(played, [("keyed_bloom", Verdict::Held)]);
}
