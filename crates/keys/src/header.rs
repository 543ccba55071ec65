//! Tells the header of a single column from its keys, by its shape against theirs.

use crate::rows::Row;
use crate::words::names_keys;

/// A header lies within this many rows of the top.
pub(crate) const HEADER_ROWS: usize = 10;
const LONGEST_NAME: usize = 40;
/// Fewer keys have no shape to speak of.
const FEWEST_KEYS: usize = 8;
/// A trait belongs to the keys if all but one in so many have it.
const ODD_ONE_IN: usize = 100;

/// Traits that all the keys of a list may have, and a name may lack.
const TRAITS: [fn(&str) -> bool; 5] = [
    has_digit,
    |text| text.contains(|c: char| c.is_ascii_punctuation() && !"_-()".contains(c)),
    |text| !text.contains(char::is_alphabetic),
    |text| {
        text.chars()
            .all(|c| c.is_ascii_hexdigit() || ":-.".contains(c))
    },
    |text| text.chars().all(|c| "ACGTUNacgtun".contains(c)),
];

/// How many rows stand above the keys, and what that assumes. `spread` is from all over the file.
pub(crate) fn find(rows: &[Row], spread: &[&str]) -> (usize, Option<String>) {
    let texts = Vec::from_iter(rows.iter().map(|row| row.fields[0].as_str()));
    let is_header = |place: &usize| {
        let (top, below) = texts.split_at(place + 1);
        let later = spread.iter().filter(|text| !top.contains(text));
        let keys = Vec::from_iter(below.iter().chain(later).copied());
        // Among plain words, a name has no shape of its own.
        stands_out(texts[*place], &keys) || names_keys(texts[*place])
    };
    // Only prose, a spreadsheet's `sep=,` or nothing may stand above it.
    let mut top = texts.iter().take(HEADER_ROWS);
    let title = top
        .position(|text| !text.contains(' ') && !text.starts_with("sep="))
        .unwrap_or(0);
    let mut places = (0..texts.len().min(title + 1)).rev();
    match (places.find(is_header), texts.first()) {
        (Some(place), _) => {
            let name = texts[place];
            let note = format!("{name:?} is taken for a name, and --skip-rows {place} keeps it");
            (place + 1, Some(note))
        }
        (None, Some(first)) if is_name(first) && !has_digit(first) => {
            let note = format!("{first:?} is taken for a key, and --skip-rows 1 leaves it out");
            (0, Some(note))
        }
        _ => (0, None),
    }
}

fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

fn is_name(text: &str) -> bool {
    let fits = |c: char| c.is_alphanumeric() || " _-()".contains(c);
    text.starts_with(char::is_alphabetic) && text.len() <= LONGEST_NAME && text.chars().all(fits)
}

fn stands_out(name: &str, keys: &[&str]) -> bool {
    let sets_apart = |has: &dyn Fn(&str) -> bool| {
        !has(name) && ODD_ONE_IN * keys.iter().filter(|key| !has(key)).count() <= keys.len()
    };
    // `key9` is shorter than the ninety that follow it.
    let stem = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
    is_name(name)
        && keys.len() >= FEWEST_KEYS
        && (TRAITS.iter().any(|has| sets_apart(has))
            || (stem(name) != stem(keys[0])
                && sets_apart(&|text| text.len() == keys[keys.len() / 2].len())))
}
