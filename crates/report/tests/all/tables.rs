use filterduel_core::Access;
use filterduel_report::{Screen, csv, html, markdown, terminal};
use filterduel_results::{Cell, Expectation, Results, Verdict};
use serde_json::json;

use crate::support::{BROKEN, HELD, assert_says, cell, run};

#[test]
fn one_cell_is_told_in_full_without_its_long_lists() {
    let mut cell = cell("bloom", "replica", BROKEN);
    (cell.promise_basis, cell.spent.offline) = (Some("Theorem 1".into()), 12345.0);
    cell.details.insert("bets".into(), json!(47300));
    cell.details.insert("histogram".into(), json!(vec![7; 50]));
    cell.details.insert("keys".into(), json!("synthetic"));
    let text = terminal(&run(vec![cell], &[]));
    assert_says(
        &text,
        &[
            "bloom against replica in always_bet broken",
            "10.95% (9.90% to 12.00%)",
            "1.00%, Theorem 1",
            "score 50, or 46",
            "1,000 trials",
            "9.6 bits per key",
            "12,345 offline lookups",
            "bets 47,300",
            "were synthetic",
        ],
    );
    assert!(!text.contains("histogram"));
}

#[test]
fn filters_are_ranked_and_unplayed_levels_marked() {
    let mut copied = cell("public", "replica", BROKEN);
    copied.access = Access::Replica;
    let results = run(
        vec![
            cell("public", "probe", HELD),
            copied,
            cell("secret", "probe", HELD),
        ],
        &[],
    );
    let rows = "secret 100 (96) *100 (96) 9.6 - public 100 (96) 50 (46) 9.6 replica in always_bet";
    assert_says(
        &terminal(&results),
        &[
            "filter query replica",
            rows,
            "* No adversary",
            "3 cells: 1 broken, 2 held.",
        ],
    );
    assert_says(
        &markdown(&results, &[]),
        &[
            "| `public` | ✓ 100 | ✗ 50 |",
            &results.command(&results.cells[1]),
        ],
    );
}

#[test]
fn clustering_errors_and_surprises_are_named() {
    let mut cells = vec![
        cell("bloom", "counter", BROKEN),
        Cell::new("odd".into(), "probe".into(), "g".into(), Access::Query),
    ];
    cells[0].game = "monotone(test: run_of(3))".into();
    (cells[1].verdict, cells[1].reason) = (Verdict::Error, "it panicked".into());
    let mut results = run(cells, &[]);
    let mut expected = Expectation::default();
    expected.verdicts = vec![Verdict::Held];
    results.groups[0].expect.push(expected);
    for text in [terminal(&results), markdown(&results, &[]), html(&results)] {
        assert_says(
            &text,
            &[
                "counter in monotone (clustering)",
                "it panicked",
                "expected held, but broken",
            ],
        );
        assert!(!text.contains("secure"));
    }
}

#[test]
fn a_sweep_lists_its_nested_parameter_within_the_width() {
    let spec = |parts, bits| {
        format!("queuing(inner: qht(memory: 1000000, cells: 4, bits: {bits}), parts: {parts})")
    };
    let cells = [(10, 2), (20, 2), (10, 3), (20, 3)]
        .map(|(parts, bits)| cell(&spec(parts, bits), "flood", HELD));
    let text = terminal(&run(cells.to_vec(), &["filter.inner.bits"]));
    assert_says(
        &text,
        &["cells: 4), parts: 10) 2 1.00% 0.800% to 1.20% 1.00% 100 (96) held 3 1.00%"],
    );
    assert!(
        text.lines().all(|line| line.chars().count() <= 100),
        "{text}"
    );
}

#[test]
fn a_wide_ranking_is_cut_to_a_narrow_screen_and_loses_nothing() {
    let levels = [
        Access::Honest,
        Access::Query,
        Access::Timing,
        Access::Replica,
        Access::Model,
        Access::Reveal,
    ];
    let cells = levels.map(|access| {
        let mut cell = cell(
            "counting_bloom(constant_time: true)",
            &format!("a_{access}"),
            BROKEN,
        );
        cell.access = access;
        cell
    });
    let results = run(cells.to_vec(), &[]);
    for columns in [60, 80] {
        let text = Screen::new(columns).results(&results);
        assert!(
            text.lines().all(|line| line.chars().count() <= columns),
            "{text}"
        );
        assert_says(&text, &["reveal", "9.6 a_honest in", "9.90% to 12.00%"]);
    }
}

#[test]
fn the_csv_keeps_numbers_whole() {
    let mut cell = cell("bloom(bits: 8, hashes: 2)", "probe", (0.1234567890123, 0.2));
    cell.details.insert("profit".into(), json!(-0.5));
    let text = csv(&run(vec![cell], &[]));
    let mut reader = ::csv::Reader::from_reader(text.as_bytes());
    let row: std::collections::HashMap<String, String> =
        reader.deserialize().next().unwrap().unwrap();
    assert_eq!(
        [&row["filter"], &row["low"], &row["details.profit"]],
        ["bloom(bits: 8, hashes: 2)", "0.1234567890123", "-0.5"]
    );
}

#[test]
fn a_large_run_stays_small() {
    let cells = (0..1500).map(|index| {
        let mut cell = cell(
            &format!("filter_{}", index % 20),
            &format!("attack_{}", index / 100),
            HELD,
        );
        cell.game = format!("game_{}", index / 20 % 5);
        cell
    });
    let results = run(cells.collect(), &[]);
    let page = html(&results);
    assert_eq!(page.matches("<article").count(), 1500);
    assert!(page.len() < 1_200_000, "{} bytes", page.len());
    assert!(markdown(&results, &[]).lines().count() < 100);
    assert!(terminal(&results).lines().count() < 40);
}

#[test]
fn no_cells_are_no_trouble() {
    let results = Results::new(1, Vec::new());
    for text in [terminal(&results), markdown(&results, &[]), html(&results)] {
        assert_says(&text, &["No cells."]);
    }
    assert_eq!(csv(&results).lines().count(), 1);
}
