//! Which findings are no news: those that an earlier audit had, and those that are documented.

mod runs;

use filterduel_core::Facts;
use filterduel_results::{Results, SavedFinding};

use self::runs::Runs;
use crate::checks::meanings;
use crate::{Cause, Finding, Report};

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
    let runs = Runs {
        earlier: &earlier.cells,
        now: &report.results.cells,
    };
    let (mut gone, mut lapsed) = (Vec::new(), runs.lapsed());
    for old in &audit.findings {
        if report.findings.iter().any(|new| runs.is_same(new, old)) {
            continue;
        } else if !runs.has_cleared(old) {
            lapsed.push(format!(
                "Whether the baseline's `{}` is still there.",
                old.cause
            ));
        } else if old.cause == Cause::LostUnderThreads.to_string() {
            let note = "The baseline's race did not show, but one shows only if the threads meet.";
            report.notes.push(note.to_owned());
        } else {
            gone.push(old.cause.clone());
        }
    }

    // A fault that left nothing to test could hide any other.
    let is_void = runs.now.iter().all(|cell| cell.trials == 0);
    for finding in &mut report.findings {
        let olds = (audit.findings.iter()).filter(|old| runs.is_same(finding, old));
        let Some(old) = olds.max_by_key(|old| old.cause == finding.cause.to_string()) else {
            continue;
        };
        let change = (new_way(finding, old))
            .or_else(|| runs.rise(finding))
            .or_else(|| runs.spread(finding, old, &audit.findings))
            .or_else(|| is_void.then(|| "it leaves nothing that can be tested".to_owned()));
        finding.known = change.is_none();
        finding.documented = finding.known && (finding.documented || old.documented);
        let note = |change| format!("The baseline has `{}` too, but {change}.", old.cause);
        report.notes.extend(change.map(note));
    }

    let settings = |results: &Results| {
        let first = results
            .cells
            .first()
            .map(|it| (it.filter.clone(), it.tolerance));
        (results.seed, results.alpha, first)
    };
    let is_alike = (report.battery, report.thorough) == (audit.battery, audit.thorough)
        && settings(&report.results) == settings(earlier);
    if !audit.finished || !is_alike {
        report.notes.push(
            "The baseline was cut short, or had another spec of the filter or other settings. A \
             fault that is new or gone here may be one that only one of the audits met."
                .to_owned(),
        );
    }
    report.covers_baseline = lapsed.is_empty();
    report.not_tested.extend(lapsed);
    report.gone = Some(gone);
}

fn new_way(finding: &Finding, old: &SavedFinding) -> Option<String> {
    let known = (old.ways.as_ref()).filter(|_| old.cause == finding.cause.to_string())?;
    let way = finding.ways.iter().find(|way| !known.contains(way))?;
    Some(format!("not with {way}"))
}
