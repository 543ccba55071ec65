//! An audit in words, as every format gives it.

use filterduel_core::Access;
use filterduel_results::{Audited, Cell, Results, SavedFinding, Verdict, shell_word};

use crate::numbers::counted;
use crate::table::{Column, Kind, Table};
use crate::text::one_line;

pub(crate) const UNPROMISED: &str = "the library may never have promised to resist one";

pub(crate) fn title(results: &Results) -> String {
    let library = (results.cells.iter()).find_map(|cell| cell.details.get("library")?.as_str());
    let filter = results.cells.first().map_or("", |cell| &cell.filter);
    match library {
        Some(library) => format!("Audit of {}: {filter}", one_line(library)),
        None => format!("Audit of {filter}"),
    }
}

pub(crate) fn settings(results: &Results, audit: &Audited) -> String {
    format!(
        "Battery {}{}, seed {}, {} cells. The chance of any false finding is at most {}.",
        audit.battery,
        if audit.thorough { " (thorough)" } else { "" },
        results.seed,
        results.cells.len(),
        results.alpha,
    )
}

pub(crate) fn verdict(results: &Results, audit: &Audited) -> String {
    let bugs = faults(audit, true).count();
    let was_attacked = |cell: &Cell| cell.access != Access::Honest && cell.trials > 0;
    let mut verdict = match (counted(bugs, "bug"), audit.findings.len() - bugs) {
        _ if audit.findings.is_empty() => "No finding in what was tested.".to_owned(),
        (bugs, 0) if !results.cells.iter().any(was_attacked) => {
            format!("{bugs}. No attack was tested.")
        }
        (bugs, 1) => format!("{bugs}, 1 weakness to an attacker."),
        (bugs, weaknesses) => format!("{bugs}, {weaknesses} weaknesses to an attacker."),
    };
    if let errors @ 1.. = results.count(Verdict::Error) {
        verdict = format!(
            "Incomplete: {} ended in error. {verdict}",
            counted(errors, "cell")
        );
    }
    if !audit.finished {
        verdict = format!("Stopped early. {verdict}");
    }
    verdict
}

/// The bugs or the weaknesses, each with its number among all the findings.
pub(crate) fn faults(audit: &Audited, bugs: bool) -> impl Iterator<Item = (usize, &SavedFinding)> {
    (1..)
        .zip(&audit.findings)
        .filter(move |(_, fault)| fault.bug == bugs)
}

/// Each thing that is known of a finding, with a label.
pub(crate) fn facts(fault: &SavedFinding) -> impl Iterator<Item = (&'static str, &str)> {
    let access = match fault.access {
        Access::Honest => "honest: ordinary use is enough",
        Access::Query => "query: the attacker knows a member and chooses what to look up",
        _ => "replica: the attacker knows the set and builds a copy of the filter",
    };
    let cause = if fault.cause_is_shown {
        "Cause"
    } else {
        "Candidates"
    };
    let facts = [
        ("Promise", Some(fault.promise.as_str())),
        ("Seen", Some(&fault.seen)),
        ("Example", fault.example.as_deref()),
        ("Access", Some(access)),
        ("Follow-up", fault.follow_up.as_deref()),
        (cause, Some(&fault.likely_cause)),
        ("Fix", Some(&fault.fix)),
    ];
    facts
        .into_iter()
        .filter_map(|(label, text)| Some((label, text?)))
}

/// The command that shows the fault again, if its evidence was saved.
pub(crate) fn replay(fault: &SavedFinding) -> Option<String> {
    let file = shell_word(&fault.file.as_ref()?.to_string_lossy());
    Some(one_line(&format!("filterduel replay {file}")))
}

pub(crate) fn table(audit: &Audited) -> Table {
    let column = |heading, entry: fn(&SavedFinding) -> &str| {
        Column::new(
            heading,
            Kind::Words,
            audit.findings.iter().map(|fault| entry(fault).to_owned()),
        )
    };
    Table(vec![
        column("finding", |fault| &fault.title),
        column("kind", |fault| if fault.bug { "bug" } else { "weakness" }),
        column("seen", |fault| &fault.seen),
    ])
}
