//! The words that headers and labels are known by.

/// Headers of a key column, the surest first.
const KEY_HEADERS: [&[&str]; 3] = [
    &["key", "keys"],
    &[
        "url", "urls", "uri", "item", "items", "domain", "host", "address", "email", "hash",
    ],
    &["id", "name", "value", "text", "word"],
];
pub(crate) const WEAK_RANK: usize = 2;
pub(crate) const LABEL_HEADERS: [&str; 9] = [
    "label",
    "labels",
    "class",
    "member",
    "is_member",
    "type",
    "result",
    "status",
    "target",
];
const MEMBER_WORDS: [&str; 5] = ["true", "yes", "y", "bad", "malicious"];
const NON_MEMBER_WORDS: [&str; 5] = ["false", "no", "n", "good", "benign"];

/// Whether the label marks a member, or `None` if it is no known label.
pub(crate) fn meaning(label: &str, member_labels: &[String]) -> Option<bool> {
    if !member_labels.is_empty() {
        return Some(member_labels.iter().any(|member| same(member, label)));
    }
    let number = label.parse::<f64>().ok();
    let member = number == Some(1.0) || is_one_of(label, &MEMBER_WORDS);
    (member || number == Some(0.0) || is_one_of(label, &NON_MEMBER_WORDS)).then_some(member)
}

/// How surely the header names a key column, from 0 for the surest.
pub(crate) fn key_rank(header: &str) -> Option<usize> {
    KEY_HEADERS
        .iter()
        .position(|names| is_one_of(header, names))
}

pub(crate) fn is_one_of(field: &str, words: &[&str]) -> bool {
    words.iter().any(|word| field.eq_ignore_ascii_case(word))
}

pub(crate) fn same(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

/// Whether the header names a key column beyond doubt, as `id` or `name` does not.
pub(crate) fn names_keys(header: &str) -> bool {
    key_rank(header).is_some_and(|rank| rank < WEAK_RANK)
}

/// Whether a column of keys or of labels may be headed so.
pub(crate) fn is_header_word(field: &str) -> bool {
    key_rank(field).is_some() || is_one_of(field, &LABEL_HEADERS)
}
