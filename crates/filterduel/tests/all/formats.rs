//! Files of each released format, which every later version must open whole.

use std::path::Path;

use filterduel::{Results, Run, Suite};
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
    let rewritten = Results::from_json(RESULTS).unwrap().to_json();
    let parse = |json: &str| serde_json::from_str(json).unwrap();
    assert_holds(&parse(&rewritten), &parse(RESULTS));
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
