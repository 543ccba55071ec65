use std::io::{self, BufRead, Read};

use filterduel_core::{Error, Result};

use crate::text::{Decoded, MAX_LINE};

type Text = Decoded<Box<dyn Read>>;

/// A row that is not blank. Its fields are trimmed, and empty ones at its end are dropped.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) line: u64,
    pub(super) fields: Vec<String>,
    /// Whether it has a delimiter, if only before empty fields.
    pub(super) delimited: bool,
}

pub(super) struct Rows {
    text: Text,
    delimiter: Option<u8>,
    line: u64,
}

impl Rows {
    pub(super) fn new(text: Text, delimiter: Option<u8>) -> Self {
        Self {
            text,
            delimiter,
            line: 0,
        }
    }

    fn read_line(&mut self, row: &mut String) -> io::Result<bool> {
        self.line += 1;
        Ok(self.text.read_line(row)? > 0)
    }

    fn read_row(&mut self) -> io::Result<Option<Row>> {
        let mut text = String::new();
        if !self.read_line(&mut text)? {
            return Ok(None);
        }
        let line = self.line;
        let mut fields = match self.delimiter {
            None => vec![unquote(text.trim())],
            Some(delimiter) => self.split(text, delimiter.into())?,
        };
        let delimited = fields.len() > 1;
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        Ok(Some(Row {
            line,
            fields,
            delimited,
        }))
    }

    /// The `csv` crate would let a stray quote swallow the rest of the file without a word, and
    /// misreads a quote that follows a space.
    fn split(&mut self, mut text: String, delimiter: char) -> io::Result<Vec<String>> {
        let first_line = self.line;
        let (mut fields, mut start) = (Vec::new(), 0);
        loop {
            let mut end = text.len() - text[start..].trim_start_matches(' ').len();
            if text[end..].starts_with('"') {
                end += 1;
                while let Err(searched) = close_quote(&text, &mut end) {
                    end = searched;
                    if text.len() > MAX_LINE || !self.read_line(&mut text)? {
                        let cause = format!("line {first_line}: a quote is never closed");
                        return Err(io::Error::other(cause));
                    }
                }
            }
            let next = text[end..].find(delimiter).map(|at| end + at);
            fields.push(unquote(text[start..next.unwrap_or(text.len())].trim()));
            match next {
                Some(at) => start = at + 1,
                None => return Ok(fields),
            }
        }
    }
}

/// Moves `position` past the quote that closes a field, or says how far it searched.
fn close_quote(text: &str, position: &mut usize) -> Result<(), usize> {
    loop {
        *position += text[*position..].find('"').ok_or(text.len())? + 1;
        if !text[*position..].starts_with('"') {
            return Ok(());
        }
        *position += 1;
    }
}

/// Quotes that do not enclose the whole field, as a spreadsheet's do, are part of the key.
fn unquote(field: &str) -> String {
    let inner = field
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    match inner.filter(|inner| !inner.replace("\"\"", "").contains('"')) {
        Some(inner) => inner.replace("\"\"", "\"").trim().to_owned(),
        None => field.to_owned(),
    }
}

impl Iterator for Rows {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Result<Row>> {
        loop {
            match self.read_row() {
                Ok(Some(row)) if row.fields.is_empty() => {}
                other => return other.map_err(Error::invalid).transpose(),
            }
        }
    }
}
