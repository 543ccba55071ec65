//! Which findings are no news: those that an earlier audit had, and those that are documented.

use filterduel_core::Facts;
use filterduel_report::{number, rate};
use filterduel_results::{Cell, Results, SavedFinding};

use crate::checks::meanings;
use crate::{Finding, Report};

/// Gives a note on each name that is no cause, since a misspelt one would mark nothing.
pub(crate) fn mark_documented(findings: &mut [Finding], facts: &Facts) -> Vec<String> {
    for finding in findings {
        finding.documented = facts.documented.contains(&finding.cause.to_string());
    }
    let is_unknown = |name: &&String| meanings().all(|known| known.cause.to_string() != **name);
    let note = |name| format!("It lists `{name}` as documented, and no cause has that name.");
    facts
        .documented
        .iter()
        .filter(is_unknown)
        .map(note)
        .collect()
}

pub(crate) fn compare(report: &mut Report, earlier: &Results) {
    let Some(audit) = &earlier.audit else {
        return;
    };
    let cells = &report.results.cells;
    let is_same = |new: &Finding, old: &SavedFinding| {
        // A follow-up that ends otherwise may give the same excess another name.
        let is_excess =
            |name: &str| meanings().any(|it| it.goes_by_size && it.cause.to_string() == name);
        let size = |cell: &Cell| (cell.n, cell.fpr);
        let is_old_size = |index: &usize| {
            (old.cells.iter())
                .any(|old| earlier.cells.get(*old).map(size) == Some(size(&cells[*index])))
        };
        let name = new.cause.to_string();
        name == old.cause
            || (is_excess(&name) && is_excess(&old.cause) && new.cells.iter().any(is_old_size))
    };
    let is_gone = |old: &&SavedFinding| !report.findings.iter().any(|new| is_same(new, old));
    report.gone = Some(
        audit
            .findings
            .iter()
            .filter(is_gone)
            .map(|old| old.cause.clone())
            .collect(),
    );

    for finding in &mut report.findings {
        let olds = audit.findings.iter().filter(|old| is_same(finding, old));
        let Some(old) = olds.max_by_key(|old| old.cause == finding.cause.to_string()) else {
            continue;
        };
        finding.documented |= old.documented;
        let change = new_way(finding, old).or_else(|| rise(finding, cells, earlier));
        finding.known = change.is_none();
        let note = |change| format!("The baseline has `{}` too, but {change}.", old.cause);
        report.notes.extend(change.map(note));
    }
    let settings = (report.battery, report.thorough, report.results.seed);
    if !audit.finished || settings != (audit.battery, audit.thorough, earlier.seed) {
        report.notes.push(
            "The baseline was cut short, or had another battery, seed or thoroughness. A fault \
             that is new or gone here may be one that only one of the audits met."
                .to_owned(),
        );
    }
}

fn new_way(finding: &Finding, old: &SavedFinding) -> Option<String> {
    let known = old
        .ways
        .as_ref()
        .filter(|_| old.cause == finding.cause.to_string())?;
    let way = finding.ways.iter().find(|way| !known.contains(way))?;
    Some(format!("not with {way}"))
}

/// A cell whose interval lies wholly above the one that it had.
fn rise(finding: &Finding, cells: &[Cell], earlier: &Results) -> Option<String> {
    finding.cells.iter().find_map(|index| {
        let new = &cells[*index];
        let setting = |cell: &Cell| (cell.n, cell.fpr, cell.queries);
        let is_namesake = |old: &&Cell| {
            setting(old) == setting(new) && old.identity()[1..] == new.identity()[1..]
        };
        let old = earlier.cells.iter().find(is_namesake)?;
        (new.low? > old.high?).then(|| {
            format!(
                "`{}` in `{}` at capacity {} has gone from {} to {}",
                new.adversary,
                new.game,
                number(new.n as f64),
                rate(old.rate),
                rate(new.rate),
            )
        })
    })
}
