//! Tables to `\input` into a paper. They need `booktabs` and no other package.

use filterduel_results::Results;

use crate::listing::{groups, listings};
use crate::ranking::{Answer, rankings, sections};
use crate::table::{Column, Kind, Table, fitted, folded, rows, widths};
use crate::text::tamed;
use crate::{audit, overview, search};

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

/// A table that may come in several parts, and the notes under its last.
struct Exhibit {
    caption: String,
    parts: Vec<Table>,
    notes: Vec<String>,
}

impl Exhibit {
    fn new(caption: String, table: &Table, notes: Vec<String>) -> Self {
        let parts = fitted(&table.0, WIDTH);
        Self {
            caption,
            parts,
            notes,
        }
    }

    fn floats(&self) -> Vec<String> {
        let parts = self.parts.iter().filter(|part| !part.0.is_empty());
        let tabulars = Vec::from_iter(parts.flat_map(|part| tabulars(&part.0)));
        let float = |(index, tabular): (usize, &String)| {
            let continued = if index > 0 { " (continued)" } else { "" };
            let notes = self.notes.iter().filter(|_| index + 1 == tabulars.len());
            let notes = String::from_iter(
                notes.map(|note| format!("\\par\\smallskip {}\n", escaped(note))),
            );
            let (within, after) = match notes.len() <= LONGEST_NOTES {
                true => (notes, String::new()),
                false => (String::new(), format!("{{\\footnotesize\n{notes}\\par}}\n")),
            };
            format!(
                "\n\\begin{{table}}[htbp]\n\\caption{{{}{continued}}}\n\
                 \\smallskip\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}\n\
                 {{\\centering\n{tabular}\\par}}\n{within}\\end{{table}}\n{after}",
                escaped(&self.caption),
            )
        };
        tabulars.iter().enumerate().map(float).collect()
    }
}

/// Each table of the results, as a float with a caption and the key to its marks.
pub fn latex(results: &Results) -> String {
    let exhibits = exhibits(&tamed(results));
    let floats = Vec::from_iter(exhibits.iter().flat_map(Exhibit::floats));
    if floats.is_empty() {
        return format!("{HEADER}% These results have no table.\n");
    }
    let batches = Vec::from_iter(floats.chunks(MOST_FLOATS).map(<[String]>::concat));
    HEADER.to_owned() + &batches.join("\n\\clearpage\n")
}

fn exhibits(results: &Results) -> Vec<Exhibit> {
    if let Some(audited) = &results.audit {
        let caption = format!(
            "{}. {}",
            audit::title(results),
            audit::verdict(results, audited)
        );
        let untested = audited
            .not_tested
            .iter()
            .map(|line| format!("Not tested. {line}"));
        let notes = [audit::settings(results, audited)]
            .into_iter()
            .chain(untested);
        return vec![Exhibit::new(
            caption,
            &audit::table(audited),
            notes.collect(),
        )];
    }
    let mut rankings = rankings(results);
    // With one ranking, the answer is that same table with its sizes.
    if rankings.len() == 1 {
        rankings.clear();
    }
    rankings.splice(..0, Answer::new(results).map(|answer| answer.ranking));
    let mut exhibits = Vec::from_iter(rankings.iter().map(|ranking| Exhibit {
        caption: ranking.title(),
        parts: ranking.tables(WIDTH),
        notes: [&ranking.remarks[..], &ranking.key].concat(),
    }));
    for section in sections(results) {
        exhibits.push(Exhibit::new(
            section.title,
            &section.table,
            vec![section.key],
        ));
    }
    if let Some(invention) = search::invention(results) {
        let notes = [invention.steps, &[invention.verdict]].concat();
        exhibits.push(Exhibit::new(invention.caption, &invention.table, notes));
    } else {
        for group in groups(results) {
            exhibits.extend(listings(results, &group).into_iter().map(|listing| {
                let caption = format!("{}: {}", group.title, listing.caption);
                Exhibit::new(caption, &listing.table, Vec::new())
            }));
        }
    }
    if let Some(first) = exhibits.first_mut() {
        let shard = results
            .shard
            .map(|shard| format!(" This is shard {shard} alone."));
        let (played, settings) = (overview::played_at(results), overview::settings(results));
        let (tally, shard) = (overview::tally(results), shard.unwrap_or_default());
        let opening = [format!("{played} {tally} {settings}{shard}")];
        (first.notes).splice(..0, search::summary(results).into_iter().chain(opening));
    }
    exhibits
}

/// One `tabular` for each page that the rows take.
fn tabulars(columns: &[Column]) -> Vec<String> {
    let align = |kind| if kind == Kind::Number { 'r' } else { 'l' };
    let widths = widths(columns, WIDTH);
    let (mut pages, mut height) = (vec![String::new()], 0);
    for row in rows(columns) {
        let entries = row
            .zip(&widths)
            .map(|((kind, text), width)| (kind, lines(text, *width)));
        let entries = Vec::from_iter(entries);
        let own = entries
            .iter()
            .map(|(_, lines)| lines.len())
            .fold(1, usize::max);
        if height > 0 && height + own > MOST_LINES {
            pages.push(String::new());
            height = 0;
        }
        height += own;
        let entries = entries
            .iter()
            .map(|(kind, lines)| stacked(lines, 't', align(*kind)));
        let last = pages.len() - 1;
        pages[last] += &(Vec::from_iter(entries).join(" & ") + " \\\\\n");
    }
    let headings = columns.iter().map(|column| {
        let lines = column
            .heading
            .lines()
            .flat_map(|line| lines(line, LONGEST_LINE));
        stacked(&Vec::from_iter(lines), 'b', align(column.kind))
    });
    let headings = Vec::from_iter(headings).join(" & ");
    let layout = String::from_iter(columns.iter().map(|column| align(column.kind)));
    let tabular = |body| {
        format!(
            "\\begin{{tabular}}{{@{{}}{layout}@{{}}}}\n\\toprule\n{headings} \\\\\n\\midrule\n\
             {body}\\bottomrule\n\\end{{tabular}}"
        )
    };
    pages.into_iter().map(tabular).collect()
}

/// Unlike a terminal, a page does not wrap an endless word.
fn lines(text: &str, width: usize) -> Vec<String> {
    let cut = |line: String| {
        let letters = Vec::from_iter(line.chars());
        Vec::from_iter(letters.chunks(LONGEST_LINE).map(String::from_iter))
    };
    folded(text, width.min(LONGEST_LINE))
        .into_iter()
        .flat_map(cut)
        .collect()
}

fn stacked(lines: &[String], anchor: char, align: char) -> String {
    let text = Vec::from_iter(lines.iter().map(|line| escaped(line.trim_start()))).join(r" \\ ");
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
