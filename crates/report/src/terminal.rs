//! Plain text for a terminal.

mod audit;
mod screen;

use filterduel_results::{Cell, Results, Search};

pub use self::screen::Screen;
use crate::facts;
use crate::listing::{groups, listings};
use crate::numbers::counted;
use crate::overview::{self, Problem};
use crate::ranking::{Advice, advice, keys, rankings, sections};
use crate::search::{self, Invention};
use crate::table::{fitted, in_parts};
use crate::text::tamed;

/// In a larger run, lists of cells would bury the scores, so only sweeps get them.
const MOST_CELLS: usize = 500;
const MOST_ROWS: usize = 60;
const MOST_PROBLEMS: usize = 20;
const MOST_CANDIDATES: usize = 8;

/// The results as plain text for a file or a wide terminal.
pub fn terminal(results: &Results) -> String {
    Screen::WIDE.results(results)
}

impl Screen {
    /// The results as plain text: one cell in full, the scores of many, or an audit's findings.
    pub fn results(self, results: &Results) -> String {
        let results = &tamed(results);
        if let Some(audit) = &results.audit {
            return self.audit(results, audit);
        }
        let mut blocks = match &results.cells[..] {
            [cell] if results.attacks.is_empty() => vec![self.one_cell(cell)],
            _ => match search::invention(results) {
                Some(invention) => self.invented(results, invention),
                None => self.many_cells(results),
            },
        };
        blocks.push(
            overview::notes(results)
                .iter()
                .map(|note| self.paragraph("", note))
                .collect(),
        );
        if results.cells.len() != 1 {
            blocks.push(
                self.paragraph("", &overview::tally(results))
                    + &self.paragraph("", &overview::settings(results)),
            );
        }
        if results.cells.len() != 1 || results.surprises().next().is_some() {
            let problems = overview::problems(results);
            blocks.extend(
                problems
                    .iter()
                    .map(|(heading, cells)| self.problem_list(heading, cells)),
            );
        }
        if let (Some(search), [winner]) = (&results.search, &results.cells[..]) {
            blocks.insert(0, self.screening(search));
            blocks.push(self.starved(results));
            let command = results.command(winner);
            blocks.push(format!("To repeat this verdict:\n  {command}\n"));
        }
        blocks.retain(|block| !block.is_empty());
        blocks.join("\n")
    }

    fn one_cell(self, cell: &Cell) -> String {
        let verdict = format!("{}: ", facts::verdict(cell.verdict));
        let heading =
            self.paragraph("", &facts::title(cell)) + &self.paragraph(&verdict, &cell.reason);
        let facts = facts::facts(cell);
        let lines = facts
            .iter()
            .map(|(label, text)| self.paragraph(&format!("  {label:<10}"), text));
        let gap = if facts.is_empty() { "" } else { "\n" };
        heading + gap + &lines.collect::<String>()
    }

    fn invented(self, results: &Results, invention: Invention) -> Vec<String> {
        let steps = (invention.steps.iter().zip(1..))
            .map(|(step, at)| self.paragraph(&format!("  {at}. "), step));
        vec![
            self.paragraph("", &invention.caption) + &steps.collect::<String>(),
            self.tables(&fitted(&invention.table.0, self.width)),
            self.paragraph("", &invention.verdict),
            (results.search.iter().map(|search| self.failures(search))).collect(),
            self.starved(results),
            format!("To repeat this verdict:\n  {}\n", invention.command),
        ]
    }

    fn screening(self, search: &Search) -> String {
        let mut text = self.paragraph("", &search::caption(search));
        text += &self.table(&search::table(search).0, MOST_CANDIDATES);
        text + &self.failures(search) + "\nThe winner, judged on fresh trials:\n"
    }

    fn failures(self, search: &Search) -> String {
        let failures = search::failures(search).take(MOST_PROBLEMS);
        (failures.map(|failure| self.paragraph("error: ", &failure))).collect()
    }

    fn starved(self, results: &Results) -> String {
        let starved = search::starved(results);
        if starved.is_empty() {
            return String::new();
        }
        let lines = starved.iter().map(|line| self.paragraph("  - ", line));
        format!("{}:\n{}", search::STARVED, String::from_iter(lines))
    }

    fn many_cells(self, results: &Results) -> Vec<String> {
        let mut blocks = Vec::new();
        for group in groups(results)
            .into_iter()
            .filter(|group| results.cells.len() <= MOST_CELLS || !group.sweep.is_empty())
        {
            for listing in listings(results, &group) {
                let mut block =
                    self.paragraph("", &group.title) + &self.paragraph("", &listing.caption);
                block += &self.listing_table(&listing.table, MOST_ROWS);
                block += &left_out(listing.cells.len(), MOST_ROWS);
                blocks.push(block);
            }
        }
        let rankings = rankings(results);
        for ranking in &rankings {
            blocks.push(
                self.paragraph("", &ranking.title()) + &self.tables(&ranking.tables(self.width)),
            );
            let remarks = ranking
                .remarks
                .iter()
                .map(|text| self.paragraph("  ", text));
            blocks.push(remarks.collect());
        }
        for Advice { lead, items } in advice(results) {
            let items = items.iter().map(|item| self.paragraph("- ", item));
            blocks.push(self.paragraph("", &lead) + &items.collect::<String>());
        }
        blocks.push(
            keys(&rankings)
                .map(|text| self.paragraph("", text))
                .collect(),
        );
        for section in sections(results) {
            let table = match results.attacks.is_empty() {
                true => self.listing_table(&section.table, usize::MAX),
                false => self.tables(&in_parts(&section.table.0, self.width)),
            };
            blocks.extend([
                self.paragraph("", &section.title) + &table,
                self.paragraph("", &section.key),
            ]);
        }
        blocks
    }

    fn problem_list(self, heading: &str, problems: &[Problem]) -> String {
        let mut text = format!("{heading}:\n");
        for Problem { cell, text: what } in problems.iter().take(MOST_PROBLEMS) {
            text += &self.paragraph(
                "  ",
                &format!("{} ({})", facts::title(cell), facts::size(cell)),
            );
            text += &self.paragraph("    ", what);
        }
        text + &left_out(problems.len(), MOST_PROBLEMS)
    }
}

fn left_out(cells: usize, shown: usize) -> String {
    match cells.saturating_sub(shown) {
        0 => String::new(),
        more => format!(
            "  and {}; `filterduel report` has them all\n",
            counted(more, "more cell")
        ),
    }
}
