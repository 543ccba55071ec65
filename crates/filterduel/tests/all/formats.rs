//! Files of each released format, which every later version must open whole.

use std::path::Path;

use filterduel::audit::{Audit, Evidence};
use filterduel::{Design, Item, Results, Run, Sizing, Suite};
use serde_json::Value;

const RESULTS: &str = include_str!("../formats/results-1.json");

fn assert_holds(now: &Value, saved: &Value) {
    match (now, saved) {
        (Value::Object(now), Value::Object(saved)) => {
            saved
                .iter()
                .for_each(|(name, saved)| assert_holds(&now[name], saved));
        }
        (Value::Array(now), Value::Array(saved)) if now.len() == saved.len() => {
            now.iter()
                .zip(saved)
                .for_each(|(now, saved)| assert_holds(now, saved));
        }
        _ => assert_eq!(now, saved),
    }
}

#[test]
fn saved_results_open_whole() {
    for saved in [
        RESULTS,
        include_str!("../formats/results-1-rank.json"),
        include_str!("../formats/results-1-rank-assumes.json"),
        include_str!("../formats/results-1-rank-recommended.json"),
        include_str!("../formats/results-1-rank-large.json"),
        include_str!("../formats/results-1-attacks.json"),
        include_str!("../formats/results-1-inspect.json"),
        include_str!("../formats/results-1-invent.json"),
        include_str!("../formats/results-1-search.json"),
    ] {
        let rewritten = Results::from_json(saved).unwrap().to_json();
        let parse = |json: &str| serde_json::from_str(json).unwrap();
        assert_holds(&parse(&rewritten), &parse(saved));
    }
}

#[test]
fn a_saved_audit_keeps_its_cells_and_findings() {
    let json = include_str!("../formats/results-1-audit.json");
    let saved: Value = serde_json::from_str(json).unwrap();
    let results = Results::from_json(json).unwrap();
    let cells = serde_json::to_value(&results.cells).unwrap();
    assert_holds(&cells, &saved["cells"]);
    let audit = results.audit.unwrap();
    assert_eq!(Value::from(audit.not_tested), saved["not_tested"]);
    let causes = Vec::from_iter(audit.findings.iter().map(|finding| &finding.cause));
    assert_eq!(causes, ["refusal_evicts_member", "fixed_hashing"]);
}

#[test]
fn a_saved_audit_keeps_what_was_known_and_evidence_its_least_crash() {
    let results = Results::from_json(include_str!("../formats/results-1-audit-baseline.json"));
    let audit = results.unwrap().audit.unwrap();
    assert!(audit.findings[0].known && audit.gone == Some(Vec::new()));
    let saved = include_str!("../formats/evidence-4.json");
    assert_eq!(Evidence::from_json(saved).unwrap().to_json(), saved);
}

#[test]
fn saved_evidence_of_a_short_seed_opens_whole_and_replays() {
    let saved = include_str!("../formats/evidence-3.json");
    let evidence = Evidence::from_json(saved).unwrap();
    assert_eq!(evidence.to_json(), saved);
    let audit = Audit::new(&filterduel::registry(), evidence.filter().clone());
    assert!(audit.replay(&evidence).unwrap().reproduced);
}

#[test]
fn a_saved_suite_keeps_its_selectors_and_settings() {
    let suite = Suite::parse(include_str!("../formats/suite-1-selectors.ron"), "saved");
    let registry = filterduel::registry();
    let results = Run::new(&registry, suite.unwrap()).play().unwrap();
    let (first, last) = (&results.cells[0], results.cells.last().unwrap());
    assert_eq!(
        (&*first.filter, &*first.adversary),
        ("adaptive_cuckoo", "random")
    );
    assert_eq!(
        (first.max_work, first.judged_against),
        (Some(1_000_000), Some(0.12))
    );
    assert!(last.saved_form);
    assert_eq!(results.surprises().count(), 0);
}

#[test]
fn a_saved_suite_plays_the_same_cells_and_meets_its_expectations() {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/suite-1.ron");
    let now = Run::new(&filterduel::registry(), Suite::read(&file).unwrap())
        .play()
        .unwrap();
    let saved = Results::from_json(RESULTS).unwrap();
    let outline = |results: &Results| {
        let cells = results.cells.iter().cloned();
        cells
            .map(|c| {
                (
                    c.filter,
                    c.adversary,
                    c.game,
                    c.n,
                    c.alpha,
                    c.margin,
                    c.offline,
                )
            })
            .collect::<Vec<_>>()
    };
    assert_eq!(outline(&now), outline(&saved));
    assert_eq!(now.groups, saved.groups);
    assert_eq!(now.surprises().count(), 0);
}

#[test]
fn saved_filters_keep_every_member_through_further_saves() {
    let saved: Value = serde_json::from_str(include_str!("../formats/states-1.json")).unwrap();
    let bytes = |hex: &Value| serde_json::from_value::<Item>(hex.clone()).unwrap();
    let members = Vec::from_iter(saved["members"].as_array().unwrap().iter().map(bytes));
    let registry = filterduel::registry();
    let (n, fpr) = (saved["n"].as_u64().unwrap(), saved["fpr"].as_f64().unwrap());
    let sizing = Sizing::new(&registry, n as usize, fpr);
    for (spec, state) in saved["states"].as_object().unwrap() {
        let design = registry.make::<dyn Design>(&spec.parse().unwrap()).unwrap();
        let plan = design.plugin.plan(&sizing).unwrap();
        let mut loaded = plan.load(&bytes(state)).unwrap();
        let mut reloaded = plan.load(&loaded.save().unwrap()).unwrap();
        let mut answers = vec![false; members.len()];
        loaded.contains_batch(&members, &mut answers).unwrap();
        assert!(!answers.contains(&false), "{spec}");
        assert!(
            members
                .iter()
                .all(|member| reloaded.contains(member).unwrap()),
            "{spec}"
        );
    }
}

#[test]
fn a_newer_format_is_refused_as_such() {
    let results = Results::from_json(r#"{"format": 2, "novel": true}"#).map(drop);
    let suite = Suite::parse("Suite(format: 2, novel: thing(a: [1]))", "my.ron").map(drop);
    for refusal in [results, suite] {
        assert!(
            refusal
                .unwrap_err()
                .to_string()
                .contains("use a newer filterduel")
        );
    }
}

#[test]
fn a_threat_that_a_saved_ranking_includes_cannot_drive_the_terminal() {
    let mut saved: Value =
        serde_json::from_str(include_str!("../formats/results-1-rank.json")).unwrap();
    let parts = saved["groups"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .filter_map(|group| group.get_mut("part"));
    for part in parts.filter_map(|part| part.get_mut("includes")?.as_array_mut()) {
        if !part.is_empty() {
            part.push("\x1b[2J".into());
        }
    }
    let text = filterduel_report::terminal(&Results::from_json(&saved.to_string()).unwrap());
    assert!(text.contains("[2J") && !text.contains('\x1b'), "{text}");
}
