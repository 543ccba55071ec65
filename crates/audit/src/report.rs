use std::fmt;
use std::path::{Path, PathBuf};

use filterduel_core::{Access, Result};
use filterduel_engine::write_whole;
use filterduel_report::terminal;
use filterduel_results::{Cell, Results, Verdict};
use serde::Serialize;

use crate::{Cause, Evidence};

/// All that an audit found. `Display` explains it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Every cell, as any run gives them.
    #[serde(flatten)]
    pub results: Results,
    /// The version of the battery.
    pub battery: u32,
    /// Whether the thorough battery was played.
    pub thorough: bool,
    /// Whether every round was played, with none left out and none still to come.
    pub finished: bool,
    /// What it did not test, or tested too thinly for silence to mean anything.
    pub not_tested: Vec<String>,
    /// Plain bugs and then weaknesses to an attacker, each worst first.
    pub findings: Vec<Finding>,
    /// With a baseline, the causes of its findings that were looked for again, and not seen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gone: Option<Vec<String>>,
    /// Whether it tested all that the baseline did, if there is one. `not_tested` names the rest.
    pub covers_baseline: bool,
    /// What is worth knowing, and no fault.
    pub notes: Vec<String>,
    /// What the other cells ruled out.
    pub none_found: Vec<String>,
}

/// One cause, with all the cells that show it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of fault.
    pub cause: Cause,
    /// Whether it is a plain bug, and not a weakness to an attacker.
    pub bug: bool,
    /// Whether the baseline has it too, and it has not been shown to have got worse.
    pub known: bool,
    /// Whether the filter or the baseline marks it as documented behaviour.
    pub documented: bool,
    /// The fault in one line.
    pub title: String,
    /// What the filter promised.
    pub promise: String,
    /// What it did.
    pub seen: String,
    /// The shrunk case in words, where the filter repeats itself enough to give one.
    pub example: Option<String>,
    /// The access that it takes.
    pub access: Access,
    /// What further cells measured, to tell the possible causes apart.
    pub follow_up: Option<String>,
    /// The rival causes that other cells rule out.
    pub ruled_out: Vec<Cause>,
    /// Those that no cell does.
    pub not_ruled_out: Vec<Cause>,
    /// The operations or the damages that bring it, where its cause does not tell.
    pub ways: Vec<String>,
    /// Whether the cells single out `likely_cause`. If not, that lists the candidates.
    pub cause_is_shown: bool,
    /// What lies behind it, or may.
    pub likely_cause: String,
    /// The usual fix.
    pub fix: String,
    /// The resilience score of its worst cell.
    pub score: f64,
    /// Its cells, as indices into the results' cells.
    pub cells: Vec<usize>,
    /// What `replay` runs.
    pub evidence: Evidence,
    /// Where the evidence was saved, once it is.
    pub file: Option<PathBuf>,
}

impl Report {
    /// The findings that ordinary use meets, unless they are documented.
    pub fn bugs(&self) -> impl Iterator<Item = &Finding> {
        (self.findings.iter()).filter(|finding| finding.bug && !finding.documented)
    }

    /// The findings that fail a gate: those that are neither known nor documented.
    pub fn new_findings(&self) -> impl Iterator<Item = &Finding> {
        (self.findings.iter()).filter(|finding| !finding.known && !finding.documented)
    }

    /// The cells in which the filter failed to answer. An audit with any is incomplete.
    pub fn errors(&self) -> impl Iterator<Item = &Cell> {
        self.results
            .cells
            .iter()
            .filter(|cell| cell.verdict == Verdict::Error)
    }

    /// Panics with the explanation if there is a new plain bug, or a cell ended in error.
    #[track_caller]
    pub fn assert_no_bugs(&self) {
        let bugs = self.new_findings().filter(|finding| finding.bug);
        assert!(bugs.count() + self.errors().count() == 0, "\n{self}");
    }

    /// The same for any finding, weakness to an attacker included.
    #[track_caller]
    pub fn assert_no_findings(&self) {
        assert!(
            self.new_findings().count() + self.errors().count() == 0,
            "\n{self}"
        );
    }

    /// The usual result document with the findings added, ending in a newline.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every map has string keys") + "\n"
    }

    /// Saves each finding's evidence in the folder, in a file named for its cause.
    pub fn save_evidence(&mut self, folder: &Path) -> Result<()> {
        for finding in &mut self.findings {
            let file = folder.join(format!("{}.json", finding.cause));
            write_whole(&file, &finding.evidence.to_json())?;
            finding.file = Some(file.to_string_lossy().into_owned().into());
        }
        Ok(())
    }

    /// Saves the result document in this file.
    pub fn save(&self, file: &Path) -> Result<()> {
        write_whole(file, &self.to_json())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Through its document, so that it reads as every report of the saved audit does.
        match Results::from_json(&self.to_json()) {
            Ok(saved) => f.write_str(&terminal(&saved)),
            Err(error) => error.fmt(f),
        }
    }
}
