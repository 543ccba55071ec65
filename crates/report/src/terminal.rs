//! Plain text for a terminal.

use comfy_table::{CellAlignment, presets};
use filterduel_results::{Cell, Results};

use crate::facts;
use crate::listing::{groups, listings};
use crate::numbers::counted;
use crate::overview::{self, Problem};
use crate::ranking::{Ranking, rankings};
use crate::table::{Kind, Table};
use crate::text::{tamed, wrap};

const WIDTH: usize = 100;
const GAP: usize = 2;
/// Text columns are folded to fit the width, but to no less than this.
const NARROWEST: usize = 16;
const MOST_ROWS: usize = 60;
const MOST_PROBLEMS: usize = 20;

/// The results as plain text: one cell in full, or the scores of many.
pub fn terminal(results: &Results) -> String {
    let results = &tamed(results);
    let mut blocks = match &results.cells[..] {
        [cell] => vec![one_cell(cell)],
        _ => many_cells(results),
    };
    blocks.push(
        overview::notes(results)
            .iter()
            .map(|note| paragraph("", note))
            .collect(),
    );
    if results.cells.len() != 1 {
        blocks.push(
            paragraph("", &overview::tally(results)) + &paragraph("", &overview::settings(results)),
        );
    }
    if results.cells.len() != 1 || results.surprises().next().is_some() {
        let problems = overview::problems(results);
        blocks.extend(
            problems
                .iter()
                .map(|(heading, cells)| problem_list(heading, cells)),
        );
    }
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

fn one_cell(cell: &Cell) -> String {
    let verdict = format!("{}: ", facts::verdict(cell.verdict));
    let heading = paragraph("", &facts::title(cell)) + &paragraph(&verdict, &cell.reason);
    let facts = facts::facts(cell);
    let lines = facts
        .iter()
        .map(|(label, text)| paragraph(&format!("  {label:<10}"), text));
    let gap = if facts.is_empty() { "" } else { "\n" };
    heading + gap + &lines.collect::<String>()
}

fn many_cells(results: &Results) -> Vec<String> {
    let mut blocks = Vec::new();
    for group in groups(results) {
        for listing in listings(results, &group) {
            let mut block = paragraph("", &group.title) + &paragraph("", &listing.caption);
            block += &table(&listing.table, MOST_ROWS);
            block += &left_out(listing.cells.len(), MOST_ROWS);
            blocks.push(block);
        }
    }
    let rankings = rankings(results);
    for ranking in &rankings {
        let heading = format!("{}: resilience by access level", ranking.title());
        blocks.push(paragraph("", &heading) + &table(&ranking.table(), usize::MAX));
    }
    if !rankings.is_empty() {
        let mut key = paragraph("", overview::SCORES);
        if rankings.iter().any(Ranking::has_unplayed) {
            key += &paragraph("", overview::UNPLAYED);
        }
        blocks.push(key);
    }
    blocks
}

fn problem_list(heading: &str, problems: &[Problem]) -> String {
    let mut text = format!("{heading}:\n");
    for Problem { cell, text: what } in problems.iter().take(MOST_PROBLEMS) {
        text += &paragraph(
            "  ",
            &format!("{} ({})", facts::title(cell), facts::size(cell)),
        );
        text += &paragraph("    ", what);
    }
    text + &left_out(problems.len(), MOST_PROBLEMS)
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

/// The text wrapped beside `lead`, which only its first line shows.
pub(crate) fn paragraph(lead: &str, text: &str) -> String {
    if text.is_empty() && lead.trim().is_empty() {
        return String::new();
    }
    let indent = format!("\n{}", " ".repeat(lead.len()));
    format!("{lead}{}\n", wrap(text, WIDTH - lead.len()).join(&indent))
}

fn table(table: &Table, most_rows: usize) -> String {
    let widths = widths(table);
    let mut drawn = comfy_table::Table::new();
    drawn.load_style(presets::NOTHING);
    drawn.set_header(table.0.iter().map(|column| &column.heading));
    for row in table.rows().take(most_rows) {
        let folded = row
            .zip(&widths)
            .map(|((_, text), width)| wrap(text, *width).join("\n "));
        drawn.add_row(folded);
    }
    for (drawn, column) in drawn.column_iter_mut().zip(&table.0) {
        drawn.set_padding((GAP as u16, 0));
        if column.kind == Kind::Number {
            drawn.set_cell_alignment(CellAlignment::Right);
        }
    }
    drawn.trim_fmt() + "\n"
}

/// Takes from the widest column of text until the table fits. Numbers are never folded.
fn widths(table: &Table) -> Vec<usize> {
    let natural = table.0.iter().map(|column| {
        let texts = column.entries.iter().chain([&column.heading]);
        texts
            .map(|text| text.chars().count())
            .max()
            .unwrap_or(0)
            .min(WIDTH)
    });
    let mut widths: Vec<usize> = natural.collect();
    while widths.iter().map(|width| width + GAP).sum::<usize>() > WIDTH {
        let foldable = widths
            .iter_mut()
            .zip(&table.0)
            .filter(|(width, column)| column.kind != Kind::Number && **width > NARROWEST);
        let Some(widest) = foldable.map(|(width, _)| width).max() else {
            break;
        };
        *widest -= 1;
    }
    widths
}
