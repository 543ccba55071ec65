//! Which sizes an audit plays, and what it tells between its rounds.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use filterduel::audit::{Audit, Cause, Report};

use super::audit_of;
use super::warped::{SOUND, Warped};

#[test]
fn the_sizes_come_from_the_seed_and_lie_on_both_sides_of_each_power_of_two() {
    let sizes = |seed| {
        let report = audit_of(Warped {
            largest: 3,
            ..SOUND
        })
        .seed(seed)
        .run()
        .unwrap();
        let spent: f64 = report
            .results
            .cells
            .iter()
            .filter(|c| c.trials > 0)
            .map(|c| c.alpha)
            .sum();
        assert!(spent <= 0.01);
        assert!(
            report
                .not_tested
                .iter()
                .any(|line| line.contains("more than 3 keys")),
            "{report}"
        );
        report
            .results
            .cells
            .iter()
            .map(|cell| cell.n)
            .collect::<Vec<_>>()
    };
    let first = sizes(1);
    assert!(first == sizes(1) && first != sizes(2));
    for power in (1..=20).map(|exponent| 1 << exponent) {
        assert!(
            (power - 1..=power + 1).all(|n| first.contains(&n)),
            "{power}"
        );
    }
}

#[test]
fn what_is_known_is_shown_after_each_round_and_a_time_limit_is_confessed() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let rounds = seen.clone();
    let refusing = Warped {
        room: |n| n / 2,
        largest: 50,
        ..SOUND
    };
    let watch = move |report: &Report| rounds.lock().unwrap().push(report.clone());
    let report = audit_of(refusing).watch(watch).run().unwrap();
    let seen = seen.lock().unwrap();
    assert!(report.finished && seen.len() > 5);
    assert!(
        seen.iter()
            .all(|early| !early.finished && early.to_string().contains("Not reached"))
    );
    assert!(
        seen[seen.len() / 2]
            .findings
            .iter()
            .any(|f| f.cause == Cause::InsertRefused)
    );

    let registry = filterduel::registry();
    let hurried = Audit::new(&registry, "exact".parse().unwrap()).time_limit(Duration::ZERO);
    let report = hurried.run().unwrap();
    assert!(report.not_tested[0].contains("time limit"), "{report}");
    assert!(!report.finished);
}
