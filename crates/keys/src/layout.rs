//! Where a file keeps its keys and labels, and so how a row becomes keys.

use filterduel_core::{Error, Result};

use crate::json::Json;
use crate::list::{List, Reading};
use crate::rows::{Comments, Row, Rows};
use crate::sequences::Sequences;
use crate::source::Source;
use crate::text::MAX_LINE;
use crate::words::{is_one_of, meaning};

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) form: Form,
    pub(crate) comments: Comments,
    pub(crate) columns: Columns,
    pub(crate) kmer: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// Each whole line is a key.
    Lines,
    /// So is each that has no syntax of a block list.
    List(List),
    Table(u8),
    Json(Json),
    Sequences(Sequences),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    /// The last row of the title and the header.
    pub(crate) header: Option<Row>,
    /// What a line that could be a header or a key was taken for.
    pub(crate) assumed: Option<String>,
    pub(crate) width: usize,
    pub(crate) key: usize,
    pub(crate) label: Option<usize>,
    pub(crate) member_labels: Vec<String>,
}

/// What one row gave.
pub(crate) struct Entry {
    pub(crate) keys: Vec<String>,
    /// Whether they are members, where the file has labels.
    pub(crate) label: Option<bool>,
    pub(crate) reading: Reading,
}

impl Layout {
    pub(crate) fn entries(
        &self,
        source: &Source,
    ) -> Result<impl Iterator<Item = Result<Entry>> + use<'_>> {
        let text = |delimiter| {
            (source.text(MAX_LINE)).map(|text| Rows::new(text, delimiter, &self.comments))
        };
        let rows: Box<dyn Iterator<Item = Result<Row>>> = match &self.form {
            Form::Json(json) => Box::new(json.rows(source)?),
            Form::Sequences(sequences) => Box::new(sequences.rows(source, self.kmer)?),
            Form::Table(delimiter) => Box::new(text(Some(*delimiter))?),
            Form::Lines | Form::List(_) => Box::new(text(None)?),
        };
        let above = self.columns.header.as_ref().map_or(0, |row| row.number);
        // Comments above the header are counted too.
        let is_data = move |row: &Row| row.number > above || (row.is_comment && row.number < above);
        let data = rows.filter(move |row| row.as_ref().map_or(true, is_data));
        Ok(data.map(|row| {
            let row = row?;
            let line = row.line;
            let locate = |cause| Error::invalid(cause).at(format_args!("line {line}"));
            let mut entry = self.entry(row).map_err(locate)?;
            if let Some(k) = self.kmer {
                entry.keys = entry.keys.iter().flat_map(|key| runs(key, k)).collect();
            }
            Ok(entry)
        }))
    }

    fn entry(&self, row: Row) -> Result<Entry, String> {
        let unlabelled = |keys, reading| Entry {
            keys,
            label: None,
            reading,
        };
        if row.is_comment && !self.columns.is_labelled_key(&row) {
            return Ok(unlabelled(Vec::new(), Reading::Comment));
        }
        if let Form::List(list) = &self.form
            && let Some((keys, reading)) = list.keys(&row.fields[0])?
        {
            return Ok(unlabelled(keys, reading));
        }
        self.columns.entry(row)
    }

    /// How the file was read, where it is no plain list.
    pub(crate) fn notes(&self) -> impl Iterator<Item = String> {
        let columns = &self.columns;
        let form = match &self.form {
            Form::Json(json) => Some(json.note()),
            Form::Sequences(sequences) => Some(sequences.note()),
            _ => None,
        };
        let kmer = (self.kmer).map(|k| format!("each run of {k} letters is a key"));
        let header = columns.header.as_ref();
        let headings = header.map_or(&[][..], |row| &row.fields);
        let name = |column| column_name(column, headings);
        let column =
            (columns.width > 1).then(|| format!("the keys are in column {}", name(columns.key)));
        // Any column of yes and no passes for the labels.
        let is_plain =
            |column: usize| (headings.get(column)).is_some_and(|word| is_one_of(word, &["label"]));
        let labels = columns.label.filter(|column| !is_plain(*column));
        let labels = labels.map(|column| {
            format!(
                "column {} says which are members, and --label-column none ignores it",
                name(column)
            )
        });
        let end = header.filter(|header| header.line > 0);
        let end = end.map(|header| format!("the header ends at line {}", header.line));
        let notes = [form, kmer, column, labels, end, columns.assumed.clone()];
        notes.into_iter().flatten()
    }
}

fn runs(key: &str, length: usize) -> impl Iterator<Item = String> {
    let starts = || key.char_indices().map(|(start, _)| start);
    let ends = starts().chain([key.len()]).skip(length);
    (starts().zip(ends)).map(|(start, end)| key[start..end].to_owned())
}

/// What a message calls the column: its heading, or else its number from 1.
pub(crate) fn column_name(column: usize, header: &[String]) -> String {
    let heading = header.get(column);
    heading.map_or_else(|| (column + 1).to_string(), |name| format!("{name:?}"))
}

impl Columns {
    /// Whether a row such as `#tag,1` is a whole one, and so no comment.
    fn is_labelled_key(&self, row: &Row) -> bool {
        let label = self.label.and_then(|column| row.fields.get(column));
        let is_above = self
            .header
            .as_ref()
            .is_some_and(|header| row.number < header.number);
        let first = row.fields[0].as_str();
        label.is_some_and(|label| meaning(label, &self.member_labels).is_some())
            && first.starts_with('#')
            && !Comments::stands_apart(first, "#")
            && row.fields.len() <= self.width
            && !is_above
    }

    fn entry(&self, Row { mut fields, .. }: Row) -> Result<Entry, String> {
        if fields.len() > self.width {
            return Err(format!(
                "{} fields where the table has {}; put quotes around a key that holds the delimiter",
                fields.len(),
                self.width
            ));
        }
        let field = |column: usize, what: &str| {
            let field = fields.get(column).filter(|field| !field.is_empty());
            field.ok_or_else(|| format!("no {what} in column {}", column + 1))
        };
        let label = |column| {
            let label = field(column, "label")?;
            meaning(label, &self.member_labels).ok_or_else(|| {
                format!(
                    "the label {label:?} is not a known word; name the labels of members with \
                     --member-label, or give --label-column"
                )
            })
        };
        field(self.key, "key")?;
        let label = self.label.map(label).transpose()?;
        fields.swap(0, self.key);
        fields.truncate(1);
        Ok(Entry {
            keys: fields,
            label,
            reading: Reading::Plain,
        })
    }
}
