//! `rank` and the audit against the gauntlet. The tests that take minutes are `#[ignore]`d.

mod plants;
mod specimens;

use filterduel::audit::{Audit, Cause, Report};
use filterduel::results::Standing;
use filterduel::{Options, Results, Run};

fn rank(filters: &[&str], seed: u64) -> Results {
    let specs = Vec::from_iter(filters.iter().map(|filter| filter.parse().unwrap()));
    let registry = gauntlet::registry();
    let run = Run::new(
        &registry,
        filterduel::ranking(&specs).only("queries").into(),
    );
    run.options(Options::default().seed(seed)).play().unwrap()
}

fn entry<'a>(results: &'a Results, filter: &str, threat: &str) -> &'a Standing {
    let is_it = |entry: &&Standing| entry.filter.contains(filter) && entry.threat == threat;
    results.ranking.iter().find(is_it).unwrap()
}

fn audit(filter: &str, seed: u64) -> Report {
    let audit = Audit::new(&gauntlet::registry(), filter.parse().unwrap());
    let report = audit.seed(seed).run().unwrap();
    assert_eq!(report.errors().count(), 0, "{report}");
    report
}

fn causes(report: &Report) -> Vec<Cause> {
    report
        .findings
        .iter()
        .map(|finding| finding.cause)
        .collect()
}

/// No settled entry may stand above what the audit has proved at the ranking's own size.
fn assert_agree(results: &Results, filter: &str, report: &Report) {
    let entry = entry(results, filter, "queries");
    let cells = report.findings.iter().flat_map(|finding| &finding.cells);
    let cells = cells.map(|index| &report.results.cells[*index]);
    for cell in cells.filter(|cell| {
        (100..=1500).contains(&cell.n) && cell.promise > Some(0.0) && cell.fpr <= 0.01
    }) {
        let proven = score(cell.low.unwrap());
        // The two runs split their error budgets differently.
        assert!(
            !entry.settled || entry.score <= proven + 10.0,
            "{entry:?} {cell:?}"
        );
    }
}

/// What this rate scores where 1% was asked for.
fn score(rate: f64) -> f64 {
    100.0 * rate.log(0.01).min(1.0)
}
