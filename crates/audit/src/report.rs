use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use filterduel_core::{Access, Error, Result};
use filterduel_report::{counted, printable, wrap};
use filterduel_results::{Cell, Results, Verdict, shell_word};
use serde::Serialize;

use crate::{Cause, Evidence};

const WIDTH: usize = 100;
const MOST_ERRORS_SHOWN: usize = 3;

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
    /// What usually lies behind it.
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
            let saved = fs::create_dir_all(folder).and_then(|()| fs::write(&file, json));
            saved.map_err(|cause| Error::invalid(cause).at(file.display()))?;
            finding.file = Some(file.to_string_lossy().into_owned().into());
        }
        Ok(())
    }

    fn heading(&self) -> String {
        let cells = &self.results.cells;
        let library = cells
            .iter()
            .find_map(|cell| cell.details.get("library")?.as_str());
        let filter = cells.first().map_or("", |cell| &cell.filter);
        let bugs = self.bugs().count();
        let weaknesses = self.findings.len() - bugs;
        let mut verdict = match (bugs, weaknesses) {
            (0, 0) => "No finding.".to_owned(),
            (_, 1) => format!("{}, 1 weakness to an attacker.", counted(bugs, "bug")),
            _ => format!(
                "{}, {weaknesses} weaknesses to an attacker.",
                counted(bugs, "bug")
            ),
        };
        if let errors @ 1.. = self.errors().count() {
            verdict = format!(
                "Incomplete: {} ended in error. {verdict}",
                counted(errors, "cell")
            );
        }
        format!(
            "Audit of {}\nBattery {}{}, seed {}, {} cells. The chance of any false finding is at most {}.\n\n{verdict}\n",
            library.map_or(filter.to_owned(), |library| format!("{library}: {filter}")),
            self.battery,
            if self.thorough { " (thorough)" } else { "" },
            self.results.seed,
            cells.len(),
            self.results.alpha,
        )
    }

    fn error_section(&self) -> String {
        let mut shown: Vec<&str> = Vec::new();
        let mut text = String::new();
        for cell in self.errors() {
            // The same failure comes in different trials of different cells.
            let failure = cell
                .reason
                .rsplit_once("the process ")
                .map_or(&*cell.reason, |(_, end)| end);
            if shown.len() < MOST_ERRORS_SHOWN && !shown.contains(&failure) {
                shown.push(failure);
                let Cell {
                    adversary,
                    game,
                    n,
                    fpr,
                    ..
                } = cell;
                let reason = cell.reason.replace('\n', "\n    ");
                text += &format!("  {adversary} in {game}, capacity {n}, rate {fpr}: {reason}\n");
            }
        }
        text
    }
}

impl Finding {
    fn describe(&self, number: usize) -> String {
        let access = match self.access {
            Access::Honest => "honest: ordinary use is enough",
            Access::Query => "query: the attacker knows a member and chooses what to look up",
            _ => "replica: the attacker knows the set and builds a copy of the filter",
        };
        let rows = [
            ("Promise", Some(self.promise.as_str())),
            ("Seen", Some(&self.seen)),
            ("Example", self.example.as_deref()),
            ("Access", Some(access)),
            ("Likely cause", Some(&self.likely_cause)),
            ("Fix", Some(&self.fix)),
        ];
        let mut text = format!("\n{number}. {} [{}]\n", self.title, self.cause);
        for (label, row) in rows {
            text.extend(row.map(|row| hanging(&format!("   {label:<14}"), row)));
        }
        if let Some(file) = &self.file {
            let file = shell_word(&file.to_string_lossy());
            text += &format!("   {:<14}filterduel replay {file}\n", "Replay");
        }
        text
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let findings = |bug| {
            let numbered = (1..)
                .zip(&self.findings)
                .filter(|(_, finding)| finding.bug == bug);
            numbered
                .map(|(number, finding)| finding.describe(number))
                .collect()
        };
        let list = |lines: &[String]| lines.iter().map(|line| hanging("  - ", line)).collect();
        let sections: [(_, String); _] = [
            ("BUGS", findings(true)),
            (
                "WEAKNESSES TO AN ATTACKER (the library may never have promised to resist one)",
                findings(false),
            ),
            ("ERRORS", self.error_section()),
            ("NOTES", list(&self.notes)),
            ("NOT FOUND, IN THE BUILDS PLAYED", list(&self.none_found)),
        ];
        let mut text = self.heading();
        for (title, body) in sections.iter().filter(|(_, body)| !body.is_empty()) {
            text += &format!("\n{title}\n{body}");
        }
        f.write_str(&printable(&text))
    }
}

/// The text after a label, with its further lines indented as far.
fn hanging(label: &str, text: &str) -> String {
    let lines = wrap(text, WIDTH - label.len());
    format!(
        "{label}{}\n",
        lines.join(&format!("\n{}", " ".repeat(label.len())))
    )
}
