//! Keeps names, keys and messages from being anything but text, and makes lists of them.

use std::fmt::{self, Display};
use std::hash::Hash;
use std::ops::Deref;

use indexmap::{IndexMap, IndexSet};
use textwrap::{Options, WordSplitter};

const MOST_NAMED: usize = 4;

/// One printable line. Blocks hold no other text, so nothing reaches a renderer untamed.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Text(String);

impl Text {
    /// For a name or a command, in which every space counts.
    pub(crate) fn exact(text: &str) -> Self {
        Self(one_line(text))
    }

    /// For our own words, which may have a space that does not break.
    pub(crate) fn fixed(text: &'static str) -> Self {
        Self(text.to_owned())
    }
}

/// For prose, in which any run of white space is one space.
impl<T: AsRef<str>> From<T> for Text {
    fn from(prose: T) -> Self {
        Self::exact(&Vec::from_iter(prose.as_ref().split_ascii_whitespace()).join(" "))
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

/// The text with its control codes and invisible characters spelled out, but for line ends.
pub fn printable(text: &str) -> String {
    join(text.split('\n').map(one_line), "\n")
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

/// Lines of at most `width` columns, broken at spaces. A longer word stays whole.
pub(crate) fn wrap(text: &str, width: usize) -> Vec<String> {
    let options = Options::new(width)
        .break_words(false)
        .word_splitter(WordSplitter::NoHyphenation);
    Vec::from_iter(textwrap::wrap(text, options).into_iter().map(String::from))
}

/// The distinct words, or the first few and a count of the rest.
pub(crate) fn few_of<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let words = Vec::from_iter(words.collect::<IndexSet<_>>());
    if words.len() <= MOST_NAMED + 1 {
        return and_list(words);
    }
    let (named, rest) = words.split_at(MOST_NAMED);
    format!("{} and {} more", named.join(", "), rest.len())
}

/// Such as `a, b and c`.
pub(crate) fn and_list(words: impl IntoIterator<Item: Display>) -> String {
    let mut words = Vec::from_iter(words.into_iter().map(|word| word.to_string()));
    match words.pop() {
        Some(last) if !words.is_empty() => format!("{} and {last}", words.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub(crate) fn join(parts: impl IntoIterator<Item: Display>, between: &str) -> String {
    Vec::from_iter(parts.into_iter().map(|part| part.to_string())).join(between)
}

/// The values under each key, both in the order first met.
pub(crate) fn grouped<K: Hash + Eq, V>(
    pairs: impl IntoIterator<Item = (K, V)>,
) -> IndexMap<K, Vec<V>> {
    let mut groups: IndexMap<K, Vec<V>> = IndexMap::new();
    for (key, value) in pairs {
        groups.entry(key).or_default().push(value);
    }
    groups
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
