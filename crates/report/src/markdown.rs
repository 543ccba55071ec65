//! A report in GitHub's Markdown. It sums up large groups, whose cells are in the page and the CSV.

use filterduel_results::{Results, Verdict};

use crate::heat::{self, HeatMap, heat_maps};
use crate::listing::{groups, listings};
use crate::plot::{Figure, Subject};
use crate::ranking::{Advice, Ranking, advice, family_title, keys, rankings, sections};
use crate::table::{Column, Kind, Table, rows};
use crate::text::tamed;
use crate::{facts, overview, search};

/// The results as Markdown, which shows `figures` from files that lie beside it.
pub fn markdown(results: &Results, figures: &[Figure]) -> String {
    let results = &tamed(results);
    let images = |subject: Subject| {
        let own = figures
            .iter()
            .filter(move |figure| figure.subject == subject);
        own.map(|figure| format!("![{}]({})", prose(&figure.title), figure.file_name))
    };
    let mut blocks = vec![
        format!("# {}", prose(&overview::title(results))),
        prose(&results.why),
        format!(
            "{} {}",
            overview::tally(results),
            overview::settings(results)
        ),
    ];
    let notes = [search::summary(results), overview::notes(results)].concat();
    blocks.extend(notes.iter().map(|note| prose(note)));
    blocks.extend(problems(results));

    let rankings = rankings(results);
    if !rankings.is_empty() {
        blocks.push("## Rankings".to_owned());
    }
    blocks.extend(keys(&rankings).map(|text| prose(text)));
    for ranking in &rankings {
        blocks.extend([
            format!("### {}", prose(&ranking.subject)),
            table(&ranking.table()),
        ]);
        blocks.extend(ranking.remarks.iter().map(|text| prose(text)));
        blocks.extend(images(Subject::Memory(ranking.subject.clone())));
        blocks.extend(worst_attacks(results, ranking));
    }
    for Advice { lead, items } in advice(results) {
        let items = items.iter().map(|item| format!("- {}", prose(item)));
        blocks.extend([prose(&lead), items.collect::<Vec<_>>().join("\n")]);
    }
    for section in sections(results) {
        let title = format!("## {}", prose(&section.title));
        blocks.extend([title, prose(&section.key), table(&section.table)]);
    }
    blocks.extend(images(Subject::Budgets));
    if let Some(invention) = search::invention(results) {
        let steps =
            (invention.steps.iter().zip(1..)).map(|(step, at)| format!("{at}. {}", prose(step)));
        blocks.extend([prose(&invention.caption), Vec::from_iter(steps).join("\n")]);
        blocks.extend([table(&invention.table), prose(&invention.verdict)]);
    }

    if !results.cells.is_empty() {
        blocks.extend([
            "## Filters against adversaries".to_owned(),
            heat::KEY.to_owned(),
        ]);
    }
    for map in heat_maps(results, &rankings) {
        blocks.extend([
            format!("### {}", prose(&family_title(map.family))),
            table(&heat_table(&map)),
        ]);
    }

    for (index, group) in groups(results).iter().enumerate() {
        let mut body: Vec<String> = images(Subject::Group(index)).collect();
        for listing in listings(results, group) {
            body.extend([prose(&listing.caption), table(&listing.table)]);
        }
        if !body.is_empty() || !group.why.is_empty() {
            blocks.extend([format!("## {}", prose(&group.title)), prose(&group.why)]);
            blocks.extend(body);
        }
    }
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n") + "\n"
}

fn problems(results: &Results) -> Vec<String> {
    let mut blocks = Vec::new();
    for (heading, problems) in overview::problems(results) {
        let items = problems.iter().map(|problem| {
            let (title, size) = (facts::title(problem.cell), facts::size(problem.cell));
            format!(
                "- {}",
                prose(&format!("{title} ({size}): {}", problem.text))
            )
        });
        blocks.extend([
            format!("## {heading}"),
            items.collect::<Vec<_>>().join("\n"),
        ]);
    }
    blocks
}

/// The command for each broken filter's worst cell, folded away.
fn worst_attacks(results: &Results, ranking: &Ranking) -> Option<String> {
    let worst = ranking.rows.iter().filter_map(|row| row.decisive);
    let worst = worst.map(|tile| &results.cells[tile.cell]);
    let broken = worst.filter(|cell| cell.verdict == Verdict::Broken);
    // Each line starts with the program's name, so none can close the fence.
    let commands: Vec<String> = broken.map(|cell| results.command(cell)).collect();
    let summary = "<summary>The commands that repeat the worst attacks</summary>";
    (!commands.is_empty()).then(|| {
        format!(
            "<details>\n{summary}\n\n```sh\n{}\n```\n\n</details>",
            commands.join("\n")
        )
    })
}

fn heat_table(map: &HeatMap) -> Table {
    let filters = map.rows.iter().map(|(filter, _)| (*filter).to_owned());
    let adversaries = map
        .adversaries
        .iter()
        .enumerate()
        .map(|(index, (_, adversary))| {
            Column::new(
                adversary,
                Kind::Number,
                map.rows.iter().map(|(_, pairs)| pairs[index].entry()),
            )
        });
    Table::new(
        [Column::new("filter", Kind::Spec, filters)]
            .into_iter()
            .chain(adversaries)
            .collect(),
    )
}

fn table(table: &Table) -> String {
    let line = |entries: Vec<String>| format!("| {} |", entries.join(" | "));
    let rule = |column: &Column| {
        if column.kind == Kind::Number {
            "--:"
        } else {
            "---"
        }
        .to_owned()
    };
    let entry = |(kind, text): (Kind, &str)| match kind {
        // Readers disagree on how these are escaped within code.
        Kind::Spec if !text.is_empty() && !text.contains(['`', '|', '\\', '<']) => {
            format!("`{text}`")
        }
        _ => inline(text),
    };
    let mut lines = vec![
        line(
            table
                .0
                .iter()
                .map(|column| inline(&column.heading.replace('\n', " ")))
                .collect(),
        ),
        line(table.0.iter().map(rule).collect()),
    ];
    lines.extend(rows(&table.0).map(|row| line(row.map(entry).collect())));
    lines.join("\n")
}

/// Text that may start a line, where more characters have a meaning.
fn prose(text: &str) -> String {
    let mut text = inline(text.trim_start());
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let markers: &[char] = if digits == 0 {
        &['-', '+', '=']
    } else {
        &['.', ')']
    };
    if text[digits..].starts_with(markers) {
        text.insert(digits, '\\');
    }
    text
}

fn inline(text: &str) -> String {
    let mut escaped = String::new();
    for (at, c) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let within_word =
            before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric);
        let starts_link = (c == ':' && after.starts_with('/'))
            || (c == '.' && before.ends_with(['w', 'W']) && within_word);
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '|' => escaped.push_str("&#124;"),
            '_' if within_word => escaped.push(c),
            _ if starts_link || "\\`*_[]~#$@".contains(c) => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}
