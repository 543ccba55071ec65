//! Every format says the same things about every kind of outcome.

use filterduel_report::{figures, html, latex, markdown, terminal};
use filterduel_results::{GRID, Results, Verdict};
use serde_json::json;

use crate::support::{BROKEN, HELD, cell, run, with_fields};

fn sample(kind: &str) -> Results {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../filterduel/tests/formats");
    let saved = std::fs::read_to_string(format!("{folder}/results-1-{kind}.json"));
    Results::from_json(&saved.unwrap()).unwrap()
}

/// Its letters and digits in small case, since each format wraps and escapes in its own way.
fn letters(text: &str) -> String {
    text.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

fn without_tags(markup: &str) -> String {
    let pieces = markup.split('<').filter_map(|piece| piece.split_once('>'));
    pieces.map(|(_, text)| text).collect()
}

#[track_caller]
fn assert_all_say(results: &Results, statements: &[&str]) {
    let markup = [r"\allowbreak", r"\raggedright", r"\textbf"];
    let tables = (markup.iter()).fold(latex(results), |text, word| text.replace(word, ""));
    for (format, text) in [
        ("terminal", terminal(results)),
        ("Markdown", markdown(results, &[])),
        ("HTML", without_tags(&html(results))),
        ("LaTeX", tables),
    ] {
        let said = letters(&text);
        for statement in statements {
            let is_said = said.contains(&letters(statement));
            assert!(is_said, "{format} lacks {statement:?}:\n{text}");
        }
    }
}

#[test]
fn a_suite_of_any_size_gives_its_reasons() {
    for size in [1, 2, 50, 600] {
        let cells = (0..size).map(|at| cell(&format!("f{}", at % 2), "probe", BROKEN));
        let mut results = run(cells.collect(), &[]);
        results.why = "Why the suite is there".into();
        results.groups[0].title = "A title of its own".into();
        results.groups[0].why = "Why the group is there".into();
        let group = &results.groups[0];
        assert_all_say(&results, &[&results.why, &group.title, &group.why]);
    }
}

#[test]
fn a_suite_gives_its_answer_its_gaps_and_its_errors() {
    let mut cells = vec![
        cell("sound", "probe", HELD),
        cell("thin", "probe", (0.0, 0.5)),
        cell("failed", "probe", HELD),
    ];
    (cells[2].verdict, cells[2].reason) = (Verdict::Error, "it panicked".into());
    (cells[2].score, cells[2].reproducible) = (None, false);
    let statements = [
        "Highest score in the static games: 100, for sound.",
        "100? (15)",
        "Gaps of thin: probe.",
        "its cells ended in error or did not apply: failed.",
        "Speed was not measured",
        "randomness that no seed controls",
        "Cells in error",
        "it panicked",
        "3 cells: 1 held, 1 inconclusive, 1 error.",
    ];
    assert_all_say(&run(cells.clone(), &[]), &statements);
    cells.push(cell("sound", "repeater", BROKEN));
    cells[3].family = "repeats".into();
    assert_all_say(&run(cells, &[]), &statements[..8]);
}

#[test]
fn one_cell_is_told_in_full() {
    let mut cell = cell("bloom", "replica", BROKEN);
    cell.reason = "at least 9 times the promise".into();
    let statements = [
        "bloom against replica in always_bet",
        "broken: at least 9 times the promise",
        "rate 10.95% (9.90% to 12.00%)",
        "memory 9.6 bits per key",
    ];
    assert_all_say(&run(vec![cell], &[]), &statements);
}

#[test]
fn a_grid_says_who_won() {
    let cells = vec![cell("bloom", "blind", HELD), cell("bloom", "sly", BROKEN)];
    let mut results = run(cells, &[]);
    results.suite = GRID.into();
    let statements = [
        "Grid: bloom, always_bet",
        "sly 10.95% 9.90% to 12.00% 1.00% adversary*",
        "The adversary won where the promise is proven broken",
    ];
    assert_all_say(&results, &statements);
}

#[test]
fn a_ranking_gives_its_advice() {
    let mut ranking = sample("rank");
    ranking.threat = Some("timing".into());
    ranking.costs[0].offer = Some(filterduel_core::Offer::new("a command"));
    let reread = |results: &Results| Results::from_json(&results.to_json()).unwrap();
    let statements = [
        "No filter is recommended against timing",
        "timing, for exact: lookup_time was not played",
    ];
    assert_all_say(&reread(&ranking), &statements);
    ranking.threat = Some("queries".into());
    let statements = [
        "Recommended against queries: exact (score 100, 64.0 bits a key, 6.9 ns a lookup).",
        "a command",
        "The rate that you see, and the fill",
    ];
    assert_all_say(&reread(&ranking), &statements);
}

#[test]
fn attacks_give_their_costs() {
    let statements = [
        "The cost of each attack",
        "replica always_bet 0 + 4",
        "A cost is the fewest operations",
    ];
    assert_all_say(&sample("attacks"), &statements);
}

#[test]
fn a_search_gives_its_winner_and_what_failed() {
    let mut results = sample("search");
    let search = results.search.as_mut().unwrap();
    search.candidates.last_mut().unwrap().error = Some("it gave up".into());
    let winner = &results.cells[0];
    let statements = [
        "No attack was shown to break it, which does not prove it safe.",
        "Screened 32 candidates in 778 trials.",
        "Not ruled out, since they were starved",
        "the attack needs 80 offline lookups and had 1",
        "it gave up",
        &results.command(winner),
    ];
    assert_all_say(&results, &statements);
}

#[test]
fn an_invention_gives_its_program() {
    let results = sample("invent");
    let steps = &results.search.as_ref().unwrap().steps;
    let mut statements = vec![
        "The shipped attack is stronger.",
        "this program",
        "To repeat this verdict",
    ];
    statements.extend(steps.iter().map(String::as_str));
    assert_all_say(&results, &statements);
}

#[test]
fn an_audit_gives_each_finding_whole_and_what_it_left_out() {
    let mut results = sample("audit");
    results.audit.as_mut().unwrap().findings[0].file = Some("evidence/case.json".into());
    (results.cells[0].verdict, results.cells[0].reason) = (Verdict::Error, "it panicked".into());
    let audit = results.audit.as_ref().unwrap();
    let mut pictured = vec!["Not tested", "Incomplete: 1 cell ended in error."];
    pictured.extend(audit.not_tested.iter().map(String::as_str));
    for fault in &audit.findings {
        pictured.extend([&*fault.title, &fault.promise, &fault.seen]);
        pictured.extend([&*fault.likely_cause, &fault.fix]);
        pictured.extend(fault.example.as_deref());
    }
    assert_all_say(&results, &pictured);
    let replay = "filterduel replay evidence/case.json";
    assert_all_say(&results, &[replay, "it panicked", &audit.none_found[0]]);

    let [figure] = &figures(&results)[..] else {
        panic!("not one figure")
    };
    let drawn = letters(&without_tags(&figure.svg));
    for statement in pictured {
        assert!(drawn.contains(&letters(statement)), "{statement}");
    }
}

#[test]
fn a_short_list_of_errors_has_each_kind_once_and_counts_the_rest() {
    let cells = ["trial 1: it hung", "trial 20: it hung", "it died"].map(|reason| {
        let mut cell = cell("mine", "probe", HELD);
        (cell.verdict, cell.reason) = (Verdict::Error, reason.into());
        cell
    });
    let fields = json!({"battery": 2, "findings": []});
    let results = with_fields(&run(cells.into(), &[]), fields).unwrap();
    assert_all_say(&results, &["trial 1: it hung", "it died"]);
    let text = terminal(&results);
    assert!(text.contains("1 more cell") && !text.contains("trial 20"));
    assert!(html(&results).contains("trial 20"));
}

#[test]
fn a_traceback_keeps_its_lines_and_does_not_make_a_kind_of_error() {
    let traceback = |error: &str, line| format!("{error}; it wrote:\nTraceback\n  File {line}");
    let reasons = ["a", "b", "c"].map(|line| traceback("`query` threw", line));
    let cells = (reasons.into_iter().chain([traceback("`save` threw", "d")])).map(|reason| {
        let mut cell = cell("mine", "probe", HELD);
        (cell.verdict, cell.reason) = (Verdict::Error, reason);
        cell
    });
    let fields = json!({"battery": 2, "findings": []});
    let results = with_fields(&run(cells.collect(), &[]), fields).unwrap();
    assert_all_say(&results, &["`query` threw", "`save` threw", "File d"]);
    assert!(terminal(&results).contains("\n      Traceback\n        File a\n"));
    assert!(html(&results).contains("<pre>Traceback\n  File a</pre>"));
    assert!(markdown(&results, &[]).contains("File c"));
}

#[test]
fn an_audit_keeps_its_caveats_and_the_spaces_of_an_example() {
    let mut results = sample("audit");
    results.audit.as_mut().unwrap().findings[0].example = Some("\"two  spaces\"".into());
    assert!(terminal(&results).contains("\"two  spaces\""));
    for text in [markdown(&results, &[]), html(&results), latex(&results)] {
        assert!(text.contains("randomness that no seed controls"), "{text}");
    }
}

#[test]
fn a_shard_names_no_winner() {
    let cells = ["sound", "unplayed_elsewhere"].map(|filter| cell(filter, "probe", HELD));
    let mut results = run(cells.into(), &[]);
    assert_all_say(&results, &["Highest score"]);
    results.shard = Some("0/2".parse().unwrap());
    let warning = "any other may hold a break";
    assert_all_say(&results, &[warning]);
    assert!(!(terminal(&results) + &html(&results)).contains("Highest score"));
    assert!(letters(&without_tags(&figures(&results)[0].svg)).contains(&letters(warning)));
}
