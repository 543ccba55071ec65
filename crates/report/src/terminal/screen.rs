//! Paragraphs and tables within a terminal's width.

use comfy_table::{CellAlignment, presets};

use crate::table::{Column, GAP, Kind, Table, fits, fitted, folded, rows, widths};
use crate::text::wrap;

/// The width that text is laid out for.
#[derive(Clone, Copy, Debug)]
pub struct Screen {
    pub(super) width: usize,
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
        format!(
            "{lead}{}\n",
            wrap(text, self.width - lead.len()).join(&indent)
        )
    }

    /// Where the specs do not fit beside the figures, the first of them stand once above their rows.
    pub(super) fn listing_table(self, Table(columns): &Table, most_rows: usize) -> String {
        let specs = columns.iter().take_while(|c| c.kind == Kind::Spec).count();
        let fits_without =
            |lifted: &usize| fits(columns[*lifted..].iter().map(Column::width), self.width);
        let lifted = match (0..=specs).find(fits_without) {
            Some(lifted @ 1..) => lifted,
            Some(0) => return self.table(columns, most_rows),
            None => {
                let parts = fitted(columns, self.width);
                return Vec::from_iter(parts.iter().map(|part| self.table(&part.0, most_rows)))
                    .join("\n");
            }
        };
        let (specs, figures) = columns.split_at(lifted);
        let headings = rows(specs)
            .take(most_rows)
            .map(|row| row.map(|(_, spec)| spec).collect::<Vec<_>>().join(", "));
        let headings: Vec<String> = headings.collect();
        let drawn = self.table(figures, most_rows);
        let mut lines = drawn.lines().map(|line| format!("  {line}\n"));
        let height = figures.iter().map(|column| column.heading.lines().count());
        let mut text: String = lines.by_ref().take(height.max().unwrap_or(1)).collect();
        for run in headings.chunk_by(|a, b| a == b) {
            text += &self.paragraph("  ", &run[0]);
            text.extend(lines.by_ref().take(run.len()));
        }
        text
    }

    /// The parts of a table, one under another.
    pub(super) fn tables(self, parts: &[Table]) -> String {
        Vec::from_iter(parts.iter().map(|part| self.table(&part.0, usize::MAX))).join("\n")
    }

    pub(super) fn table(self, columns: &[Column], most_rows: usize) -> String {
        let widths = widths(columns, self.width);
        let mut drawn = comfy_table::Table::new();
        drawn.load_style(presets::NOTHING);
        drawn.set_header(columns.iter().map(|column| &column.heading));
        for row in rows(columns).take(most_rows) {
            drawn.add_row(
                (row.zip(&widths)).map(|((_, text), width)| folded(text, *width).join("\n")),
            );
        }
        let drawn_widths = drawn.column_max_content_widths();
        let is_tight = !fits(drawn_widths.into_iter().map(usize::from), self.width);
        for (drawn, column) in drawn.column_iter_mut().zip(columns) {
            let is_squeezed = is_tight && column.kind == Kind::Number;
            drawn.set_padding((if is_squeezed { 1 } else { GAP as u16 }, 0));
            if column.kind == Kind::Number {
                drawn.set_cell_alignment(CellAlignment::Right);
            }
        }
        drawn.trim_fmt() + "\n"
    }
}
