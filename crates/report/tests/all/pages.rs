//! What each kind of page says first. `.ci/browser` checks how it behaves.

use filterduel_core::{Access, Item};
use filterduel_report::html;
use filterduel_results::{Cell, Evidence, Part, Results, Verdict};
use serde_json::json;

use crate::support::{BROKEN, HELD, assert_says, cell, run, with_fields};

const THIN: (f64, f64) = (0.0, 0.5);

/// The page's words from one id up to another.
fn words(results: &Results, from: &str, to: &str) -> String {
    let page = html(results);
    let (_, rest) = page.split_once(&format!("id=\"{from}\"")).unwrap();
    let (part, _) = rest.split_once(&format!("id=\"{to}\"")).unwrap();
    let texts = part.split('<').filter_map(|piece| piece.split_once('>'));
    Vec::from_iter(texts.map(|(_, text)| text)).join(" ")
}

fn in_family(family: &str, mut cell: Cell) -> Cell {
    (cell.family, cell.game, cell.n) = (family.into(), family.into(), 200);
    cell
}

#[test]
fn a_suite_opens_on_one_table_in_which_silence_is_marked() {
    let mut failed = Cell::new("failed".into(), "probe".into(), "g".into(), Access::Query);
    (failed.verdict, failed.n, failed.fpr) = (Verdict::Error, 100, 0.01);
    let mut sound = cell("sound", "probe", HELD);
    sound.bits_per_key = None;
    let cells = vec![
        failed,
        cell("thin", "probe", THIN),
        cell("weak", "probe", BROKEN),
        in_family("repeats", cell("weak", "probe", HELD)),
        sound,
    ];
    assert_says(
        &words(&run(cells, &[]), "answer", "filters"),
        &[
            "Highest score in the static games: 100, for sound. The trials leave 96 possible. \
             With a gap, and so not counted: thin.",
            "sets of 100 to 200 synthetic keys, at a false-positive rate of 1%",
            "Cells in error: 1",
            "sound 100 (96) - not played 100 1% not measured \
             weak 50 (46) 100 (96) 100 to 200 1% 9.6 \
             thin 100? (15) unsettled - not played 100 1% 9.6 \
             failed - no score - no score",
            "Speed was not measured",
        ],
    );
}

#[test]
fn a_filter_holds_only_against_what_was_decided() {
    let mut copied = cell("bloom", "replica", BROKEN);
    copied.access = Access::Replica;
    let cells = vec![
        cell("bloom", "probe", HELD),
        copied,
        cell("bloom", "mixed", HELD),
        in_family("repeats", cell("bloom", "mixed", THIN)),
    ];
    let mut results = run(cells, &[]);
    results
        .gaps
        .push(serde_json::from_value(json!({"family": "static", "filter": "bloom", "adversary": "absent", "game": "always_bet"})).unwrap());
    (results.summaries.adversaries).insert("replica".into(), "Builds copies".into());
    assert_says(
        &words(&results, "f0", "rankings"),
        &[
            "Holds against probe : held in always_bet. Falls to replica : reached an error rate of \
             10.95% in always_bet, against a promise of 1.00%. Builds copies. Not decided",
            "mixed : inconclusive in repeats; held in 1 other cell.",
            "absent : applies in always_bet, but was not played.",
            "Remedy Hash under a secret key that is drawn afresh",
        ],
    );
}

#[test]
fn a_ranking_gives_its_costs_and_the_reason_for_a_doubt() {
    let mut results = run(
        vec![cell("thin", "probe", THIN), cell("weak", "probe", BROKEN)],
        &[],
    );
    let (threat, includes) = ("queries".to_owned(), Vec::new());
    results.groups[0].part = Some(Part::Counts {
        threat,
        includes,
        n: 100,
    });
    results.groups[0].why = "picks lookups".into();
    let costs = json!([{"filter": "weak", "bits_per_key": 9.6, "lookup_ns": 12.0}]);
    let results = with_fields(&results, json!({"threat": "queries", "costs": costs})).unwrap();
    assert_says(
        &words(&results, "answer", "f1"),
        &[
            "thin may do, once it is settled",
            "thin 100? unsettled 25.00% 9.6 not measured weak 50 10.95% 9.6 12",
            "queries picks lookups",
            "Holds against Nothing that the trials could confirm.",
            "Not decided queries : probe in always_bet needs more --trials",
        ],
    );
}

#[test]
fn a_key_keeps_its_backticks_and_its_spaces() {
    let mut cell = cell("bloom", "probe", BROKEN);
    let mut evidence = Evidence::default();
    evidence.items = vec![Item::new("a`b`  c")];
    cell.evidence = Some(evidence);
    assert!(html(&run(vec![cell], &[])).contains("a`b`  c"));
}

#[test]
fn an_audit_with_no_finding_opens_on_what_it_left_out() {
    let results = run(vec![cell("mine", "probe", HELD)], &[]);
    let fields =
        json!({"battery": 2, "finished": false, "findings": [], "not_tested": ["Unions."]});
    let page = words(&with_fields(&results, fields).unwrap(), "answer", "about");
    assert_says(
        &page,
        &["Stopped early, with rounds left out. No finding in what was tested. Not tested Unions."],
    );

    let astray = json!({"battery": 2, "findings": [{
        "cause": "novel", "bug": true, "title": "", "promise": "", "seen": "", "access": "honest",
        "likely_cause": "", "fix": "", "cells": [7],
    }]});
    let refusal = with_fields(&results, astray).unwrap_err().to_string();
    assert!(refusal.contains("there is no cell 7"), "{refusal}");
}

#[test]
fn a_search_that_found_nothing_claims_no_safety() {
    let search = json!({"search": {"seed": 1, "budget": 9, "candidates": [
        {"adversary": "crasher", "game": "g", "access": "query", "trials": 0, "error": "it panicked"},
    ]}});
    let results = with_fields(&run(vec![cell("mine", "probe", HELD)], &[]), search).unwrap();
    assert_says(
        &words(&results, "answer", "screened"),
        &[
            "which does not prove it safe",
            "since they failed crasher in g: it panicked",
        ],
    );
}
