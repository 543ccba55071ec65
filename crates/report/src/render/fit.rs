//! Fits a table into a width in characters.

use crate::page::{Column, Kind};
use crate::text::wrap;

/// The space between two columns.
pub(super) const GAP: usize = 2;
/// Text columns are folded to fit a width, but to no less than this.
const NARROWEST: usize = 16;
const FOLDED_SPEC: usize = 22;

/// The characters that it takes with nothing folded.
pub(super) fn width(column: &Column) -> usize {
    folded_width(column, usize::MAX)
}

/// The same when its text is folded at this width. Figures and longer words stay whole.
fn folded_width(column: &Column, most: usize) -> usize {
    let most = if column.is_figure() { usize::MAX } else { most };
    let texts = (column.texts()).chain(column.heading.iter().map(|line| &**line));
    let lines = texts.flat_map(|text| folded(text, most));
    lines.map(|line| line.chars().count()).fold(0, usize::max)
}

/// The lines of an entry in a column of this width. Those after the first are indented.
pub(super) fn folded(text: &str, width: usize) -> Vec<String> {
    if text.chars().count() <= width {
        return vec![text.to_owned()];
    }
    let mut lines = wrap(text, width - 1);
    lines[1..].iter_mut().for_each(|line| line.insert(0, ' '));
    lines
}

pub(super) fn fits(widths: impl IntoIterator<Item = usize>, room: usize) -> bool {
    widths.into_iter().map(|width| width + GAP).sum::<usize>() + GAP <= room
}

/// Whether the columns fit at all, with their text folded and their figures set close.
fn squeezes_into(columns: &[Column], room: usize) -> bool {
    let gap = |column: &Column| if column.is_figure() { 1 } else { GAP };
    let widths = columns.iter().map(|c| folded_width(c, NARROWEST) + gap(c));
    widths.sum::<usize>() <= room
}

/// Takes from the widest column of text until the table fits.
pub(super) fn widths(columns: &[Column], room: usize) -> Vec<usize> {
    let mut widths = Vec::from_iter(columns.iter().map(|column| width(column).min(room)));
    let least = |column| folded_width(column, NARROWEST).max(NARROWEST);
    let least = Vec::from_iter(columns.iter().map(least));
    while !fits(widths.iter().copied(), room) {
        let foldable = (widths.iter_mut().zip(&least)).filter(|(width, least)| **width > **least);
        let Some(widest) = foldable.map(|(width, _)| width).max() else {
            break;
        };
        *widest -= 1;
    }
    widths
}

/// How many columns of specs it starts with.
pub(super) fn specs(columns: &[Column]) -> usize {
    columns.iter().take_while(|c| c.kind == Kind::Spec).count()
}

/// As many tables as the figures need, each with the specs and only the rows that have figures.
pub(super) fn in_parts(columns: &[Column], room: usize) -> Vec<Vec<Column>> {
    let (specs, mut figures) = columns.split_at(specs(columns));
    let mut parts = Vec::new();
    while !figures.is_empty() {
        let widths = (specs.iter().chain(figures)).map(|c| folded_width(c, FOLDED_SPEC));
        let widths = Vec::from_iter(widths);
        let first = |shown: usize| widths[..specs.len() + shown].iter().copied();
        let shown = (2..=figures.len()).rfind(|shown| fits(first(*shown), room));
        let (part, rest) = figures.split_at(shown.unwrap_or(1));
        let has_figures = |row: usize| part.iter().any(|c| !c.entries[row].text.is_empty());
        let mut columns = [specs, part].concat();
        for column in &mut columns {
            let mut rows = 0..;
            (column.entries).retain(|_| rows.next().is_some_and(has_figures));
        }
        parts.push(columns);
        figures = rest;
    }
    parts
}

/// The table whole if it can be, and otherwise in parts. Its scores stay together.
pub(super) fn fitted(columns: &[Column], room: usize) -> Vec<Vec<Column>> {
    if squeezes_into(columns, room) || specs(columns) == columns.len() {
        return vec![columns.to_vec()];
    }
    let mut fewer = columns.to_vec();
    while let Some(spare) = fewer.iter().rposition(|column| column.is_spare) {
        fewer.remove(spare);
        if squeezes_into(&fewer, room) {
            return vec![fewer];
        }
    }
    match columns.iter().rposition(|c| c.kind == Kind::Score) {
        Some(last) if last + 1 < columns.len() => {
            let figures = [&columns[..specs(columns)], &columns[last + 1..]].concat();
            [fitted(&columns[..=last], room), fitted(&figures, room)].concat()
        }
        _ => in_parts(columns, room),
    }
}
