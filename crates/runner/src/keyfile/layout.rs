//! Works out where a file keeps its keys and labels.

use filterduel_core::{Error, Item, Result};

use super::KeyFormat;
use super::rows::{Row, Rows};
use super::sample::Sample;
use super::words::{meaning, names_keys};

const SAMPLE_ROWS: usize = 200;
/// A header lies within this many rows of the top.
pub(super) const HEADER_ROWS: usize = 10;

pub(super) struct Key {
    pub(super) item: Item,
    /// Whether it is a member, where the file has labels.
    pub(super) label: Option<bool>,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) delimiter: Option<u8>,
    /// The title and the header.
    pub(super) skipped: Vec<Row>,
    pub(super) width: usize,
    pub(super) key: usize,
    pub(super) label: Option<usize>,
    pub(super) member_labels: Vec<String>,
}

impl Layout {
    pub(super) fn detect(
        format: &KeyFormat,
        rows: impl Fn(Option<u8>) -> Result<Rows>,
    ) -> Result<Self> {
        let wanted = SAMPLE_ROWS.saturating_add(format.skip_rows.unwrap_or(0));
        let mut tables = Vec::new();
        for delimiter in format.delimiters()? {
            // Reading the file proper reports what stops a sample, if that delimiter is the one.
            let rows = rows(Some(delimiter))?
                .take(wanted)
                .map_while(Result::ok)
                .collect();
            tables.push(Sample {
                format,
                delimiter,
                rows,
            });
        }
        let clearest = tables.iter().rev().max_by_key(|table| table.clarity());
        let columns_named = format.key_column.is_some() || format.labels_named();
        match clearest {
            Some(table) if table.clarity() > 0 || format.delimiter.is_some() || columns_named => {
                table.layout()
            }
            _ => Ok(Self::lines(
                format,
                rows(None)?.take(wanted).collect::<Result<_>>()?,
            )),
        }
    }

    fn lines(format: &KeyFormat, mut rows: Vec<Row>) -> Self {
        // Only prose above it, or nothing, makes a line such as `url` a header.
        let title = rows
            .iter()
            .take(HEADER_ROWS)
            .take_while(|row| row.fields[0].contains(' '))
            .count();
        let headed = rows
            .get(title)
            .is_some_and(|row| names_keys(&row.fields[0]));
        rows.truncate(
            format
                .skip_rows
                .unwrap_or(if headed { title + 1 } else { 0 }),
        );
        Self {
            delimiter: None,
            skipped: rows,
            width: 1,
            key: 0,
            label: None,
            member_labels: Vec::new(),
        }
    }

    pub(super) fn key(&self, row: &Row) -> Result<Key> {
        let refuse = |cause: String| Error::invalid(cause).at(format_args!("line {}", row.line));
        if row.fields.len() > self.width {
            return Err(refuse(format!(
                "{} fields where the table has {}; put quotes around a key that holds the delimiter",
                row.fields.len(),
                self.width
            )));
        }
        let field = |column: usize, what: &str| {
            let field = row.fields.get(column).filter(|field| !field.is_empty());
            field.ok_or_else(|| refuse(format!("no {what} in column {}", column + 1)))
        };
        let label = |column| {
            let label = field(column, "label")?;
            meaning(label, &self.member_labels).ok_or_else(|| {
                refuse(format!(
                    "the label {label:?} is not a known word; name the labels of members with \
                     --member-label, or give --label-column"
                ))
            })
        };
        Ok(Key {
            item: Item::new(field(self.key, "key")?),
            label: self.label.map(label).transpose()?,
        })
    }
}
