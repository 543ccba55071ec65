use filterduel_core::Seed;
use filterduel_core::rand::RngExt;
use filterduel_report::Comparison;
use filterduel_results::{Cell, Verdict};
use filterduel_stats::Interval;
use serde_json::json;

use crate::support::{BROKEN, HELD, assert_says, cell, run};

fn compare(before: Vec<Cell>, after: Vec<Cell>) -> Comparison {
    Comparison::new(&run(before, &[]), &run(after, &[])).unwrap()
}

/// The name of the list that holds each entry.
fn findings(comparison: &Comparison) -> Vec<&'static str> {
    let document = serde_json::to_value(comparison).unwrap();
    let lists = [
        "worse",
        "better",
        "unproven",
        "new_errors",
        "added",
        "removed",
    ];
    lists
        .into_iter()
        .flat_map(|list| vec![list; document[list].as_array().unwrap().len()])
        .collect()
}

fn plain(interval: (f64, f64)) -> Cell {
    cell("bloom", "probe", interval)
}

fn edited(interval: (f64, f64), edit: impl Fn(&mut Cell)) -> Cell {
    let mut cell = plain(interval);
    edit(&mut cell);
    cell
}

#[test]
fn each_kind_of_difference_goes_to_its_list_and_its_gate() {
    let losing = |trials: u64| {
        edited(HELD, move |cell| {
            cell.verdict = Verdict::Broken;
            cell.details
                .insert("false_negative_trials".into(), json!(trials));
        })
    };
    let never = |interval, verdict| {
        edited(interval, move |cell| {
            (cell.promise, cell.verdict) = (Some(0.0), verdict)
        })
    };
    let measured = |rate| {
        edited(HELD, move |cell| {
            (cell.verdict, cell.rate, cell.low) = (Verdict::Measured, Some(rate), None)
        })
    };
    let failed = edited(HELD, |cell| cell.verdict = Verdict::Error);
    let stricter = edited(HELD, |cell| {
        (cell.promise, cell.verdict) = (Some(0.001), Verdict::Broken)
    });
    let cases = [
        (plain(HELD), plain(HELD), None),
        (plain(HELD), plain((0.005, 0.03)), None),
        (plain(HELD), plain(BROKEN), Some("worse")),
        (plain(BROKEN), plain((0.5, 0.6)), Some("worse")),
        (plain(BROKEN), plain(HELD), Some("better")),
        (plain(HELD), plain((0.0115, 0.02)), Some("unproven")),
        (plain(HELD), stricter, Some("worse")),
        (plain(BROKEN), losing(1), Some("worse")),
        (losing(1), plain(HELD), Some("unproven")),
        (losing(900), plain(HELD), Some("better")),
        (
            never((0.0, 0.01), Verdict::Held),
            never((1e-6, 0.02), Verdict::Broken),
            Some("worse"),
        ),
        (measured(0.1), measured(0.2), Some("unproven")),
        (plain(HELD), failed.clone(), Some("new_errors")),
        (failed.clone(), failed.clone(), None),
        (failed, plain(HELD), Some("added")),
        (
            plain(HELD),
            edited(HELD, |cell| cell.verdict = Verdict::NotApplicable),
            Some("removed"),
        ),
    ];
    for (index, (before, after, list)) in cases.into_iter().enumerate() {
        let comparison = compare(vec![before], vec![after]);
        assert_eq!(findings(&comparison), Vec::from_iter(list), "case {index}");
        assert_eq!(
            comparison.is_worse(),
            matches!(list, Some("worse" | "new_errors"))
        );
        assert_eq!(
            comparison.has_changed(),
            !matches!(list, None | Some("unproven"))
        );
    }
}

#[test]
fn cells_match_by_size_and_budget_in_any_order() {
    let budgeted = |offline, interval| edited(interval, move |cell| cell.offline = offline);
    let larger = edited(BROKEN, |cell| cell.n = 999);
    let before = vec![
        budgeted(10, HELD),
        budgeted(1000, BROKEN),
        cell("other", "probe", HELD),
    ];
    let after = vec![larger.clone(), budgeted(1000, BROKEN), budgeted(10, HELD)];
    assert_eq!(findings(&compare(before, after)), ["added", "removed"]);
    assert!(Comparison::new(&run(vec![plain(HELD)], &[]), &run(vec![larger], &[])).is_err());
}

#[test]
fn false_alarms_stay_within_the_budget_and_a_real_change_is_found() {
    const ALPHA: f64 = 0.05;
    let mut rng = Seed::new(1).rng();
    let mut play = |last_rate: f64| -> Vec<Cell> {
        let cells = (0..10).map(|index| {
            let rate = if index == 9 { last_rate } else { 0.1 };
            let wins = (0..400).filter(|_| rng.random_bool(rate)).count();
            let bounds = Interval::of_wins(wins as u64, 400, ALPHA / 10.0);
            cell(
                "bloom",
                &format!("attack_{index}"),
                (bounds.low, bounds.high),
            )
        });
        cells.collect()
    };
    let alarms = (0..200)
        .filter(|_| compare(play(0.1), play(0.1)).has_changed())
        .count();
    assert!(
        alarms as f64 <= 200.0 * 2.0 * ALPHA,
        "{alarms} false alarms"
    );
    assert!((0..20).all(|_| compare(play(0.1), play(0.35)).is_worse()));
}

#[test]
fn thin_starved_and_failed_cells_are_not_counted_as_unchanged() {
    let starved = edited(HELD, |cell| {
        cell.verdict = Verdict::Inconclusive;
        cell.details.insert("starved_of".into(), json!(["offline"]));
    });
    let thin = edited((0.004, 1.0), |cell| cell.trials = 2);
    for (before, after) in [(HELD, thin), (BROKEN, starved)] {
        let comparison = compare(vec![plain(before)], vec![after]);
        assert_eq!(findings(&comparison), ["unproven"]);
        let said = ["0 with no change", "1 cell starved or played too thinly"];
        assert_says(&comparison.to_string(), &said);
        assert!(comparison.may_be_worse() && !comparison.has_changed());
    }
    let failed = edited(HELD, |cell| cell.verdict = Verdict::Error);
    let comparison = compare(vec![failed.clone()], vec![failed]);
    assert_says(&comparison.to_string(), &["1 cell in error in both runs"]);
    assert!(comparison.may_be_worse() && !comparison.has_changed());
}

#[test]
fn a_lost_cell_or_an_unproven_break_leaves_doubt_and_a_gain_does_not() {
    let other = || edited(HELD, |cell| cell.n += 1);
    let barely_broken = || edited(HELD, |cell| cell.verdict = Verdict::Broken);
    for (before, after, is_doubtful) in [
        (vec![plain(HELD), other()], vec![plain(HELD)], true),
        (vec![plain(HELD)], vec![barely_broken()], true),
        (vec![plain(HELD)], vec![plain(HELD), other()], false),
        (vec![barely_broken()], vec![plain(HELD)], false),
        (vec![plain(BROKEN)], vec![plain(HELD)], false),
    ] {
        let comparison = compare(before, after);
        assert!(!comparison.is_worse(), "{comparison}");
        assert_eq!(comparison.may_be_worse(), is_doubtful, "{comparison}");
    }
}
