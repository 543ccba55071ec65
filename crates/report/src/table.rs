//! A table of text, which each format lays out in its own way.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Spec,
    Number,
    Words,
}

pub(crate) struct Column {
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
