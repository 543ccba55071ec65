//! Plain text for a terminal.

use comfy_table::{CellAlignment, presets};
use filterduel_results::{Cell, Results, Search};

use crate::facts;
use crate::listing::{groups, listings};
use crate::numbers::counted;
use crate::overview::{self, Problem};
use crate::ranking::{Ranking, rankings};
use crate::search;
use crate::table::{Column, Kind, Table, rows};
use crate::text::{tamed, wrap};

const WIDTH: usize = 100;
const GAP: usize = 2;
/// Text columns are folded to fit the width, but to no less than this.
const NARROWEST: usize = 16;
/// In a larger run, lists of cells would bury the scores, so only sweeps get them.
const MOST_CELLS: usize = 500;
const MOST_ROWS: usize = 60;
const MOST_PROBLEMS: usize = 20;
const MOST_CANDIDATES: usize = 8;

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
    if let (Some(search), [winner]) = (&results.search, &results.cells[..]) {
        blocks.insert(0, screening(search));
        let command = results.command(winner);
        blocks.push(format!("To repeat this verdict:\n  {command}\n"));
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

fn screening(search: &Search) -> String {
    let mut text = paragraph("", &search::caption(search));
    text += &table(&search::table(search).0, MOST_CANDIDATES);
    for failure in search::failures(search).take(MOST_PROBLEMS) {
        text += &paragraph("error: ", &failure);
    }
    text + "\nThe winner, judged on fresh trials:\n"
}

fn many_cells(results: &Results) -> Vec<String> {
    let mut blocks = Vec::new();
    for group in groups(results)
        .into_iter()
        .filter(|group| results.cells.len() <= MOST_CELLS || !group.sweep.is_empty())
    {
        for listing in listings(results, &group) {
            let mut block = paragraph("", &group.title) + &paragraph("", &listing.caption);
            block += &listing_table(&listing.table);
            block += &left_out(listing.cells.len(), MOST_ROWS);
            blocks.push(block);
        }
    }
    let rankings = rankings(results);
    for ranking in &rankings {
        let heading = format!("{}: resilience by access level", ranking.title());
        blocks.push(paragraph("", &heading) + &table(&ranking.table().0, usize::MAX));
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

/// Where the specs do not fit beside the figures, the first of them stand once above their rows.
fn listing_table(Table(columns): &Table) -> String {
    let specs = columns
        .iter()
        .take_while(|column| column.kind == Kind::Spec)
        .count();
    let widths = natural_widths(columns);
    let Some(lifted @ 1..) = (0..=specs).find(|lifted| fits(&widths[*lifted..])) else {
        return table(columns, MOST_ROWS);
    };
    let (specs, figures) = columns.split_at(lifted);
    let headings = rows(specs)
        .take(MOST_ROWS)
        .map(|row| row.map(|(_, spec)| spec).collect::<Vec<_>>().join(", "));
    let headings: Vec<String> = headings.collect();
    let drawn = table(figures, MOST_ROWS);
    let mut lines = drawn.lines().map(|line| format!("  {line}\n"));
    let mut text = lines.next().unwrap_or_default();
    for run in headings.chunk_by(|a, b| a == b) {
        text += &paragraph("  ", &run[0]);
        text.extend(lines.by_ref().take(run.len()));
    }
    text
}

fn table(columns: &[Column], most_rows: usize) -> String {
    let widths = widths(columns);
    let mut drawn = comfy_table::Table::new();
    drawn.load_style(presets::NOTHING);
    drawn.set_header(columns.iter().map(|column| &column.heading));
    for row in rows(columns).take(most_rows) {
        let folded = row
            .zip(&widths)
            .map(|((_, text), width)| match text.chars().count() {
                length if length <= *width => text.to_owned(),
                _ => wrap(text, width - 1).join("\n "),
            });
        drawn.add_row(folded);
    }
    for (drawn, column) in drawn.column_iter_mut().zip(columns) {
        drawn.set_padding((GAP as u16, 0));
        if column.kind == Kind::Number {
            drawn.set_cell_alignment(CellAlignment::Right);
        }
    }
    drawn.trim_fmt() + "\n"
}

fn natural_widths(columns: &[Column]) -> Vec<usize> {
    let width = |column: &Column| {
        let texts = column.entries.iter().chain([&column.heading]);
        texts
            .map(|text| text.chars().count())
            .fold(0, usize::max)
            .min(WIDTH)
    };
    columns.iter().map(width).collect()
}

fn fits(widths: &[usize]) -> bool {
    widths.iter().map(|width| width + GAP).sum::<usize>() <= WIDTH - GAP
}

/// Takes from the widest column of text until the table fits. Numbers are never folded.
fn widths(columns: &[Column]) -> Vec<usize> {
    let mut widths = natural_widths(columns);
    while !fits(&widths) {
        let foldable = widths
            .iter_mut()
            .zip(columns)
            .filter(|(width, column)| column.kind != Kind::Number && **width > NARROWEST);
        let Some(widest) = foldable.map(|(width, _)| width).max() else {
            break;
        };
        *widest -= 1;
    }
    widths
}
