//! Keeps names, keys and messages from being anything but text.

use filterduel_results::Results;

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
    for candidate in results.search.iter_mut().flat_map(|s| &mut s.candidates) {
        prose.extend(&mut candidate.error);
        names.extend([&mut candidate.adversary, &mut candidate.game]);
    }
    for score in &mut results.scores {
        names.extend([&mut score.filter, &mut score.family]);
    }
    for text in prose {
        *text = one_line(&text.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
    }
    for text in names {
        *text = one_line(text);
    }
    results
}

/// Lines of at most `width` characters, broken at spaces. A longer word stays whole.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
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
