//! Tables and text to `\input` into a paper. They need `booktabs` and no other package.

use super::fit::{fitted, folded, widths};
use crate::page::{Block, Column, Exhibit, Item, Page, Section, rows};
use crate::text::{Text, join};

const HEADER: &str = "% Made by filterduel. Put \\usepackage{booktabs} in the preamble.\n";
/// In characters of `\footnotesize`, the text of a plain `article`.
const WIDTH: usize = 80;
/// A float cannot span pages, so a table with more lines goes on in another.
const MOST_LINES: usize = 32;
/// Longer notes would not fit on its page either, and follow it as plain text.
const LONGEST_NOTES: usize = 1600;
/// LaTeX can hold only so many floats back.
const MOST_FLOATS: usize = 12;
const LONGEST_LINE: usize = 60;
const LONGEST_WORD: usize = 40;

pub(crate) fn render(page: &Page) -> String {
    if page.is_blank {
        return format!("{HEADER}% These results have no table.\n");
    }
    let mut latex = Latex::default();
    (page.body.blocks.iter()).for_each(|block| latex.block(block, ""));
    let head = prose(&bold(&page.body.title)) + &small(&page.body.note);
    [HEADER, &head, &latex.text].concat()
}

#[derive(Default)]
struct Latex {
    text: String,
    floats: usize,
}

impl Latex {
    /// Floats drift away from their heading, so their captions start with the `subject`.
    fn section(&mut self, section: &Section, subject: &str) {
        let heading = section.heading();
        let has_prose = (section.leaves().iter()).any(|leaf| !matches!(leaf, Block::Table(_)));
        if has_prose && !heading.is_empty() {
            self.text += &format!("\n\\medskip{}\\nopagebreak\n", prose(&bold(&heading)));
        }
        let own = format!("{heading}: ");
        let subject = if section.is_workings { &own } else { subject };
        for block in &section.blocks {
            self.block(block, subject);
        }
    }

    fn block(&mut self, block: &Block, subject: &str) {
        self.text += &match block {
            Block::Section(section) => return self.section(section, subject),
            Block::Table(exhibit) => return self.floats(exhibit, subject),
            Block::Lead(text) | Block::Paragraph(text) => prose(&escaped(text)),
            Block::Note(text) => small(text),
            Block::Warning(text, _) => prose(&bold(text)),
            Block::Labelled(_, label, text) => prose(&(bold(label) + ": " + &escaped(text))),
            Block::List(list) => (1..)
                .zip(&list.items)
                .map(|(number, item)| match list.is_numbered {
                    true => hanging(&format!("{number}."), item),
                    false => hanging("--", item),
                })
                .collect(),
            Block::Facts(facts) => prose(&labelled_rows(facts)),
            Block::Terms(terms) => small(&terms.paragraph()),
            Block::Commands(label, commands) => {
                let label = (!label.is_empty()).then(|| small(&format!("{label}:")));
                (label.into_iter().chain(commands.iter().map(command))).collect()
            }
            Block::Plots(_) | Block::Deep(..) | Block::Shallow(_) => return,
        };
    }

    /// A table may come in several parts, and has its notes under the last.
    fn floats(&mut self, exhibit: &Exhibit, subject: &str) {
        let caption = escaped(&format!("{subject}{}", exhibit.caption));
        let notes = exhibit.remarks.iter().cloned().chain(exhibit.legend());
        let notes = String::from_iter(notes.map(|note| small(&note)));
        let (within, after) = match notes.len() <= LONGEST_NOTES {
            true => (&*notes, ""),
            false => ("", &*notes),
        };
        let parts = fitted(&exhibit.columns, WIDTH);
        let tabulars = Vec::from_iter(parts.iter().flat_map(|part| tabulars(part)));
        for (part, tabular) in (1..).zip(&tabulars) {
            if self.floats > 0 && self.floats.is_multiple_of(MOST_FLOATS) {
                self.text += "\n\\clearpage\n";
            }
            self.floats += 1;
            let continued = if part > 1 { " (continued)" } else { "" };
            let notes = if part == tabulars.len() { within } else { "" };
            self.text += &format!(
                "\n\\begin{{table}}[htbp]\n\\caption{{{caption}{continued}}}\n\
                 \\smallskip\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}\n\
                 {{\\centering\n{tabular}\\par}}\n{notes}\\end{{table}}\n"
            );
        }
        self.text += after;
    }
}

/// A paragraph of LaTeX. Names cannot be hyphenated, so its right edge is ragged.
fn prose(latex: &str) -> String {
    format!("\\par\\smallskip{{\\small\\raggedright {latex}\\par}}\n")
}

fn small(text: &str) -> String {
    prose(&format!("\\footnotesize {}", escaped(text)))
}

/// Unlike `itemize`, it stays with its heading and needs no further font.
fn hanging(mark: &str, item: &Item) -> String {
    let text = escaped(&item.line());
    prose(&format!("\\hangindent2em\\makebox[2em][l]{{{mark}}}{text}"))
}

fn bold(text: &str) -> String {
    format!("\\textbf{{{}}}", escaped(text))
}

/// A long word in it, such as a path, may be broken.
fn command(command: &Text) -> String {
    let breakable = |word| Vec::from_iter(pieces(word, LONGEST_WORD).iter().map(|p| escaped(p)));
    let words = (command.split(' ')).map(|word| breakable(word).join("\\allowbreak{}"));
    prose(&format!("\\footnotesize\\ttfamily {}", join(words, " ")))
}

fn labelled_rows(facts: &[(&str, Text)]) -> String {
    let row = |(label, text): &(&str, Text)| {
        let text = escaped(text);
        format!("{label} & \\raggedright {text} \\tabularnewline\n")
    };
    ruled(r"lp{0.8\linewidth}", &join(facts.iter().map(row), ""))
}

fn ruled(layout: &str, rows: &str) -> String {
    format!(
        "\\begin{{tabular}}{{@{{}}{layout}@{{}}}}\n\\toprule\n{rows}\\bottomrule\n\\end{{tabular}}"
    )
}

/// One `tabular` for each page that the rows take.
fn tabulars(columns: &[Column]) -> Vec<String> {
    let align = |column: &Column| if column.is_figure() { 'r' } else { 'l' };
    let widths = widths(columns, WIDTH);
    let (mut pages, mut height) = (vec![String::new()], 0);
    for row in rows(columns) {
        let entries = (row.zip(&widths)).map(|((_, entry), width)| lines(&entry.text, *width));
        let entries = Vec::from_iter(entries);
        let own = entries.iter().map(Vec::len).fold(1, usize::max);
        if height > 0 && height + own > MOST_LINES {
            pages.push(String::new());
            height = 0;
        }
        height += own;
        let entries = entries.iter().zip(columns);
        let entries = entries.map(|(lines, column)| stacked(lines, 't', align(column)));
        let last = pages.len() - 1;
        pages[last] += &(join(entries, " & ") + " \\\\\n");
    }
    let headings = columns.iter().map(|column| {
        let lines = (column.heading.iter()).flat_map(|line| lines(line, LONGEST_LINE));
        stacked(&Vec::from_iter(lines), 'b', align(column))
    });
    let headings = join(headings, " & ");
    let layout = String::from_iter(columns.iter().map(align));
    let tabular = |body| ruled(&layout, &format!("{headings} \\\\\n\\midrule\n{body}"));
    pages.into_iter().map(tabular).collect()
}

/// Unlike a terminal, a page does not wrap an endless word.
fn lines(text: &str, width: usize) -> Vec<String> {
    let lines = folded(text, width.min(LONGEST_LINE));
    Vec::from_iter(lines.iter().flat_map(|line| pieces(line, LONGEST_LINE)))
}

fn pieces(text: &str, longest: usize) -> Vec<String> {
    let letters = Vec::from_iter(text.chars());
    letters.chunks(longest).map(String::from_iter).collect()
}

fn stacked(lines: &[String], anchor: char, align: char) -> String {
    let text = join(lines.iter().map(|line| escaped(line.trim_start())), r" \\ ");
    match lines.len() {
        0 | 1 => text,
        _ => format!("\\begin{{tabular}}[{anchor}]{{@{{}}{align}@{{}}}}{text}\\end{{tabular}}"),
    }
}

/// Text that reads as it is written, with LaTeX's default fonts or with T1.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (at, c) in text.char_indices() {
        match c {
            '#' | '%' | '&' | '_' => escaped.extend(['\\', c]),
            // Only the typewriter font has these at their ASCII places.
            '\\' | '{' | '}' | '$' | '^' | '~' | '"' | '<' | '>' | '|' => {
                escaped += &format!("\\texttt{{\\char{}}}", u32::from(c));
            }
            // A line's end would take the first two as its arguments, and the rest form ligatures.
            '[' | '*' | '`' => escaped.extend(['{', c, '}']),
            '-' | '\'' | ',' if text[at + 1..].starts_with(c) => escaped.extend([c, '{', '}']),
            ' '..='~' => escaped.push(c),
            // pdfLaTeX stops at a letter that its fonts lack.
            _ => escaped += &self::escaped(&c.escape_unicode().to_string()),
        }
    }
    escaped
}
