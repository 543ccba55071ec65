//! An audit's findings for a terminal.

use filterduel_results::{Audited, Cell, Results, SavedFinding, Verdict};

use super::Screen;
use crate::audit::{self, UNPROMISED};
use crate::text::printable;

const MOST_ERRORS_SHOWN: usize = 3;

impl Screen {
    /// What an audit did not test, what it found, and what it ruled out.
    pub fn audit(self, results: &Results, audited: &Audited) -> String {
        let findings = |bugs| {
            let numbered = audit::faults(audited, bugs);
            numbered
                .map(|(number, fault)| self.finding(number, fault))
                .collect()
        };
        let list = |lines: &[String]| {
            lines
                .iter()
                .map(|line| self.paragraph("  - ", line))
                .collect()
        };
        let sections: [(_, String); _] = [
            ("NOT TESTED", list(&audited.not_tested)),
            ("BUGS", findings(true)),
            (
                &format!("WEAKNESSES TO AN ATTACKER ({UNPROMISED})"),
                findings(false),
            ),
            ("ERRORS", errors(results)),
            ("NOTES", list(&audited.notes)),
            ("NOT FOUND, IN THE BUILDS PLAYED", list(&audited.none_found)),
        ];
        let mut text = format!(
            "{}\n{}\n{}\n",
            audit::title(results),
            self.paragraph("", &audit::settings(results, audited)),
            audit::verdict(results, audited)
        );
        for (title, body) in sections.iter().filter(|(_, body)| !body.is_empty()) {
            text += &format!("\n{title}\n{body}");
        }
        printable(&text)
    }

    fn finding(self, number: usize, fault: &SavedFinding) -> String {
        let label = |label: &str| format!("   {label:<14}");
        let mut text = format!("\n{number}. {} [{}]\n", fault.title, fault.cause);
        text.extend(audit::facts(fault).map(|(name, fact)| self.paragraph(&label(name), fact)));
        text.extend(audit::replay(fault).map(|command| label("Replay") + &command + "\n"));
        text
    }
}

fn errors(results: &Results) -> String {
    let mut shown: Vec<&str> = Vec::new();
    let mut text = String::new();
    for cell in results
        .cells
        .iter()
        .filter(|cell| cell.verdict == Verdict::Error)
    {
        // The same failure comes in different trials of different cells.
        let failure =
            (cell.reason.rsplit_once("the process ")).map_or(&*cell.reason, |(_, end)| end);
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
