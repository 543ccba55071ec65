//! Keeps names, keys and messages from being anything but text.

use filterduel_results::{Part, Results};
use indexmap::IndexSet;

const MOST_NAMED: usize = 4;

/// The text with its control codes and invisible characters spelled out, but for line ends.
pub fn printable(text: &str) -> String {
    let lines: Vec<String> = text.split('\n').map(one_line).collect();
    lines.join("\n")
}

pub(crate) fn one_line(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_hidden(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

fn is_hidden(c: char) -> bool {
    match c {
        _ if c.is_ascii() => c.is_control(),
        // Fillers and selectors, which count as letters and marks but draw nothing.
        '\u{34f}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}' | '\u{3164}' | '\u{ffa0}' => {
            true
        }
        '\u{180b}'..='\u{180f}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}' => true,
        // The standard library knows the rest. After a letter, it lets accents pass.
        _ => format!("a{c}").escape_debug().count() > 2,
    }
}

/// A copy in which each text is one printable line. Details are left to whoever shows them.
pub(crate) fn tamed(results: &Results) -> Results {
    let mut results = results.clone();
    let (mut prose, mut names) = (vec![&mut results.why], vec![&mut results.suite]);
    if let Some(keys) = &mut results.keys {
        prose.push(&mut keys.summary);
        names.push(&mut keys.file);
        names.extend(&mut keys.flags);
    }
    for group in &mut results.groups {
        prose.extend([&mut group.title, &mut group.why]);
        names.extend(&mut group.sweep);
        match &mut group.part {
            Some(Part::Counts {
                threat, includes, ..
            }) => names.extend(includes.iter_mut().chain([threat])),
            Some(Part::Stream { error }) => names.push(error),
            _ => {}
        }
    }
    for cell in &mut results.cells {
        prose.push(&mut cell.reason);
        prose.extend(&mut cell.promise_basis);
        names.extend([
            &mut cell.filter,
            &mut cell.adversary,
            &mut cell.game,
            &mut cell.family,
        ]);
        names.extend(cell.canonical.iter_mut().flatten());
        names.extend(cell.evidence.iter_mut().map(|evidence| &mut evidence.kind));
    }
    if let Some(search) = &mut results.search {
        prose.extend(&mut search.steps);
        names.extend(&mut search.games);
        for candidate in &mut search.candidates {
            prose.extend(candidate.error.iter_mut().chain(&mut candidate.starved));
            names.extend([&mut candidate.adversary, &mut candidate.game]);
        }
    }
    if let Some(audit) = &mut results.audit {
        prose.extend(
            (audit.not_tested.iter_mut())
                .chain(&mut audit.notes)
                .chain(&mut audit.none_found),
        );
        for fault in &mut audit.findings {
            prose.extend([&mut fault.title, &mut fault.promise, &mut fault.seen]);
            prose.extend([&mut fault.likely_cause, &mut fault.fix]);
            prose.extend(fault.example.iter_mut().chain(&mut fault.follow_up));
            names.push(&mut fault.cause);
        }
    }
    prose.extend(results.summaries.filters.values_mut());
    prose.extend(results.summaries.adversaries.values_mut());
    prose.extend(results.summaries.games.values_mut());
    for score in &mut results.scores {
        names.extend([&mut score.filter, &mut score.family]);
    }
    for gap in &mut results.gaps {
        names.extend([&mut gap.family, &mut gap.filter, &mut gap.adversary]);
    }
    for attack in &mut results.attacks {
        names.extend([&mut attack.adversary, &mut attack.filter, &mut attack.game]);
    }
    for idle in &mut results.idle {
        prose.push(&mut idle.reason);
        names.extend([&mut idle.kind, &mut idle.name]);
    }
    for entry in &mut results.ranking {
        names.extend([&mut entry.filter, &mut entry.threat]);
    }
    for entry in &mut results.stream_ranking {
        names.extend([&mut entry.filter, &mut entry.error]);
    }
    names.extend(results.costs.iter_mut().map(|cost| &mut cost.filter));
    names.extend(&mut results.threat);
    for text in prose {
        *text = one_line(&text.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
    }
    for text in names {
        *text = one_line(text);
    }
    results
}

/// Lines of at most `width` characters, broken at spaces. A longer word stays whole.
pub(crate) fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// A spec's name, without its parameters.
pub(crate) fn name(spec: &str) -> &str {
    spec.split_once('(').map_or(spec, |(name, _)| name)
}

/// The distinct words, or the first few and a count of the rest.
pub(crate) fn few_of<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let words = Vec::from_iter(words.collect::<IndexSet<_>>());
    if words.len() <= MOST_NAMED + 1 {
        return and_list(&words);
    }
    format!(
        "{} and {} more",
        words[..MOST_NAMED].join(", "),
        words.len() - MOST_NAMED
    )
}

/// Such as `a, b and c`.
pub(crate) fn and_list(words: &[&str]) -> String {
    match words {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

/// At most `most` characters of the text.
pub(crate) fn clip(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        return text.to_owned();
    }
    text.chars()
        .take(most.saturating_sub(1))
        .chain(['…'])
        .collect()
}
