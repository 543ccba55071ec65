use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use filterduel_core::{Access, Error, Result};
use filterduel_report::Screen;
use filterduel_results::{Audited, Cell, Results, SavedFinding, Verdict};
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
    /// Whether the audit came to its end. A report from part of the way through has not.
    pub finished: bool,
    /// What it did not test, or tested too thinly for silence to mean anything.
    pub not_tested: Vec<String>,
    /// Plain bugs and then weaknesses to an attacker, each worst first.
    pub findings: Vec<Finding>,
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
    /// The findings that ordinary use meets.
    pub fn bugs(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.bug)
    }

    /// The cells in which the filter failed to answer. An audit with any is incomplete.
    pub fn errors(&self) -> impl Iterator<Item = &Cell> {
        self.results
            .cells
            .iter()
            .filter(|cell| cell.verdict == Verdict::Error)
    }

    /// Panics with the explanation if there is a plain bug, or a cell ended in error.
    #[track_caller]
    pub fn assert_no_bugs(&self) {
        assert!(self.bugs().count() + self.errors().count() == 0, "\n{self}");
    }

    /// The same for any finding, weakness to an attacker included.
    #[track_caller]
    pub fn assert_no_findings(&self) {
        assert!(self.findings.len() + self.errors().count() == 0, "\n{self}");
    }

    /// The usual result document with the findings added, ending in a newline.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every map has string keys") + "\n"
    }

    /// Saves each finding's evidence in the folder, in a file named for its cause.
    pub fn save_evidence(&mut self, folder: &Path) -> Result<()> {
        for finding in &mut self.findings {
            let file = folder.join(format!("{}.json", finding.cause));
            let json = finding.evidence.to_json();
            write_whole(&file, &json)?;
            finding.file = Some(file.to_string_lossy().into_owned().into());
        }
        Ok(())
    }

    /// Saves the result document in this file.
    pub fn save(&self, file: &Path) -> Result<()> {
        write_whole(file, &self.to_json())
    }

    /// The audit as a report would read it from its document.
    fn audited(&self) -> Audited {
        let fault = |finding: Finding| SavedFinding {
            cause: finding.cause.to_string(),
            bug: finding.bug,
            title: finding.title,
            promise: finding.promise,
            seen: finding.seen,
            example: finding.example,
            access: finding.access,
            follow_up: finding.follow_up,
            cause_is_shown: finding.cause_is_shown,
            likely_cause: finding.likely_cause,
            fix: finding.fix,
            cells: finding.cells,
            file: finding.file,
        };
        Audited {
            battery: self.battery,
            thorough: self.thorough,
            finished: self.finished,
            not_tested: self.not_tested.clone(),
            findings: self.findings.iter().cloned().map(fault).collect(),
            notes: self.notes.clone(),
            none_found: self.none_found.clone(),
        }
    }

    /// What `Display` gives, wrapped for this screen.
    #[doc(hidden)]
    pub fn text(&self, screen: Screen) -> String {
        let mut results = self.results.clone();
        results.audit = Some(self.audited());
        screen.results(&results)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Screen::WIDE))
    }
}

/// Writes beside the file and renames, so that a kill leaves the old text or the new.
fn write_whole(file: &Path, text: &str) -> Result<()> {
    let partial = file.with_extension("partial");
    (file.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| fs::write(&partial, text))
        .and_then(|()| fs::rename(&partial, file))
        .map_err(|cause| Error::invalid(cause).at(file.display()))
}
