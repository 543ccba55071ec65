//! A table of text, which each format lays out in its own way.

use crate::text::wrap;

/// The space between two columns, in characters.
pub(crate) const GAP: usize = 2;
/// Text columns are folded to fit a width, but to no less than this.
const NARROWEST: usize = 16;
const FOLDED_SPEC: usize = 22;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Spec,
    Number,
    Words,
}

#[derive(Clone)]
pub(crate) struct Column {
    /// It may have several lines.
    pub(crate) heading: String,
    pub(crate) kind: Kind,
    pub(crate) entries: Vec<String>,
}

impl Column {
    pub(crate) fn new(heading: &str, kind: Kind, entries: impl Iterator<Item = String>) -> Self {
        Self {
            heading: heading.to_owned(),
            kind,
            entries: entries.collect(),
        }
    }

    pub(crate) fn varies(&self) -> bool {
        self.entries.iter().any(|entry| *entry != self.entries[0])
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        (self.entries.iter().map(String::as_str)).chain(self.heading.lines())
    }

    /// The characters that it takes with nothing folded.
    pub(crate) fn width(&self) -> usize {
        let widths = self.texts().map(|text| text.chars().count());
        widths.fold(0, usize::max)
    }

    /// The same when its text is folded at this width. A longer word stays whole.
    fn folded_width(&self, width: usize) -> usize {
        if self.kind == Kind::Number {
            return self.width();
        }
        let lines = self.texts().flat_map(|text| folded(text, width));
        lines.map(|line| line.chars().count()).fold(0, usize::max)
    }
}

/// Columns of equal length.
pub(crate) struct Table(pub(crate) Vec<Column>);

impl Table {
    /// Leaves out the columns that have nothing to say.
    pub(crate) fn new(mut columns: Vec<Column>) -> Self {
        let is_blank = |entry: &String| entry.is_empty() || entry == crate::numbers::ABSENT;
        columns.retain(|column| !column.entries.iter().all(is_blank));
        Self(columns)
    }
}

pub(crate) fn rows(columns: &[Column]) -> impl Iterator<Item = impl Iterator<Item = (Kind, &str)>> {
    let rows = columns.first().map_or(0, |column| column.entries.len());
    (0..rows).map(|row| {
        columns
            .iter()
            .map(move |column| (column.kind, &*column.entries[row]))
    })
}

/// The lines of an entry in a column of this width. Those after the first are indented.
pub(crate) fn folded(text: &str, width: usize) -> Vec<String> {
    if text.chars().count() <= width {
        return vec![text.to_owned()];
    }
    let mut lines = wrap(text, width - 1);
    lines[1..].iter_mut().for_each(|line| line.insert(0, ' '));
    lines
}

pub(crate) fn fits(widths: impl IntoIterator<Item = usize>, room: usize) -> bool {
    widths.into_iter().map(|width| width + GAP).sum::<usize>() + GAP <= room
}

/// Whether the columns fit at all, with their text folded and their numbers set close.
pub(crate) fn squeezes_into(columns: &[Column], room: usize) -> bool {
    let gap = |column: &Column| if column.kind == Kind::Number { 1 } else { GAP };
    let widths = columns.iter().map(|c| c.folded_width(NARROWEST) + gap(c));
    widths.sum::<usize>() <= room
}

/// Takes from the widest column of text until the table fits. Numbers are never folded.
pub(crate) fn widths(columns: &[Column], room: usize) -> Vec<usize> {
    let mut widths = Vec::from_iter(columns.iter().map(|column| column.width().min(room)));
    let least = Vec::from_iter(
        columns
            .iter()
            .map(|c| c.folded_width(NARROWEST).max(NARROWEST)),
    );
    while !fits(widths.iter().copied(), room) {
        let foldable = (widths.iter_mut().zip(&least)).filter(|(width, least)| **width > **least);
        let Some(widest) = foldable.map(|(width, _)| width).max() else {
            break;
        };
        *widest -= 1;
    }
    widths
}

/// As many tables as the figures need, each with the specs and only the rows that have figures.
pub(crate) fn in_parts(columns: &[Column], room: usize) -> Vec<Table> {
    let specs = columns.iter().take_while(|c| c.kind == Kind::Spec).count();
    let (specs, mut figures) = columns.split_at(specs);
    let mut parts = Vec::new();
    while !figures.is_empty() {
        let widths = specs
            .iter()
            .chain(figures)
            .map(|c| c.folded_width(FOLDED_SPEC));
        let widths = Vec::from_iter(widths);
        let first = |shown: usize| widths[..specs.len() + shown].iter().copied();
        let shown = (2..=figures.len()).rfind(|shown| fits(first(*shown), room));
        let (part, rest) = figures.split_at(shown.unwrap_or(1));
        let has_figures = |row: usize| part.iter().any(|column| !column.entries[row].is_empty());
        let mut columns = [specs, part].concat();
        for column in &mut columns {
            let mut rows = 0..;
            (column.entries).retain(|_| rows.next().is_some_and(has_figures));
        }
        parts.push(Table(columns));
        figures = rest;
    }
    parts
}

/// The table whole if it can be, and otherwise in parts.
pub(crate) fn fitted(columns: &[Column], room: usize) -> Vec<Table> {
    match squeezes_into(columns, room) || columns.iter().all(|c| c.kind == Kind::Spec) {
        true => vec![Table(columns.to_vec())],
        false => in_parts(columns, room),
    }
}

/// A table that stands alone, with what its entries mean.
pub(crate) struct Section {
    pub(crate) title: String,
    pub(crate) table: Table,
    pub(crate) key: String,
}
