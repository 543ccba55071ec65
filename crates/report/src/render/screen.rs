//! Paragraphs and tables within a terminal's width.

use comfy_table::{CellAlignment, presets};

use super::fit::{GAP, fits, fitted, folded, in_parts, specs, width, widths};
use crate::page::{Column, Style, rows};
use crate::text::{join, wrap};

/// The width that text is laid out for.
#[derive(Clone, Copy, Debug)]
pub struct Screen {
    width: usize,
}

impl Screen {
    /// For a file, a pipe or a wide terminal. Longer lines would be hard to read.
    pub const WIDE: Self = Self { width: 100 };
    const NARROWEST: usize = 60;

    /// For a terminal with this many columns.
    pub fn new(columns: usize) -> Self {
        let width = columns.clamp(Self::NARROWEST, Self::WIDE.width);
        Self { width }
    }

    /// The text wrapped beside `lead`, which only its first line shows.
    pub(crate) fn paragraph(self, lead: &str, text: &str) -> String {
        if text.is_empty() && lead.trim().is_empty() {
            return String::new();
        }
        let indent = format!("\n{}", " ".repeat(lead.len()));
        let lines = wrap(text, self.width - lead.len());
        format!("{lead}{}\n", lines.join(&indent))
    }

    /// The parts of a table, one under another.
    pub(super) fn table(self, style: Style, columns: &[Column]) -> String {
        let fits_without = |lifted: &usize| fits(columns[*lifted..].iter().map(width), self.width);
        let parts = match (style, (0..=specs(columns)).find(fits_without)) {
            (Style::Listing, Some(lifted @ 1..)) => return self.under_specs(columns, lifted),
            (Style::Matrix, _) => in_parts(columns, self.width),
            _ => fitted(columns, self.width),
        };
        join(parts.iter().map(|part| self.draw(part)), "\n")
    }

    /// Where the specs do not fit beside the figures, the first of them stand once above their rows.
    fn under_specs(self, columns: &[Column], lifted: usize) -> String {
        let (specs, figures) = columns.split_at(lifted);
        let headings = rows(specs).map(|row| join(row.map(|(_, spec)| &spec.text), ", "));
        let drawn = self.draw(figures);
        let mut lines = drawn.lines().map(|line| format!("  {line}\n"));
        let height = figures.iter().map(|column| column.heading.len());
        let mut text: String = lines.by_ref().take(height.max().unwrap_or(1)).collect();
        for run in Vec::from_iter(headings).chunk_by(|a, b| a == b) {
            text += &self.paragraph("  ", &run[0]);
            text.extend(lines.by_ref().take(run.len()));
        }
        text
    }

    fn draw(self, columns: &[Column]) -> String {
        let widths = widths(columns, self.width);
        let mut drawn = comfy_table::Table::new();
        drawn.load_style(presets::NOTHING);
        drawn.set_header(columns.iter().map(|column| join(&column.heading, "\n")));
        for row in rows(columns) {
            let row = row.zip(&widths);
            drawn.add_row(row.map(|((_, entry), width)| folded(&entry.text, *width).join("\n")));
        }
        let drawn_widths = drawn.column_max_content_widths();
        let is_tight = !fits(drawn_widths.into_iter().map(usize::from), self.width);
        for (drawn, column) in drawn.column_iter_mut().zip(columns) {
            let is_squeezed = is_tight && column.is_figure();
            drawn.set_padding((if is_squeezed { 1 } else { GAP as u16 }, 0));
            if column.is_figure() {
                drawn.set_cell_alignment(CellAlignment::Right);
            }
        }
        drawn.trim_fmt() + "\n"
    }
}
