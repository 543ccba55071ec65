//! A text file's rows and their fields.

use std::io::{self, BufRead};

use filterduel_core::{Error, Result};

use crate::text::MAX_LINE;

/// A row that is not blank. Its fields are trimmed, and empty ones at its end are dropped.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// Its place among the rows, from 1.
    pub(crate) number: u64,
    pub(crate) line: u64,
    pub(crate) fields: Vec<String>,
    /// Whether it has a delimiter, if only before empty fields.
    pub(crate) delimited: bool,
    pub(crate) is_comment: bool,
}

impl Row {
    pub(crate) fn new(number: u64, line: u64, mut fields: Vec<String>) -> Self {
        let delimited = fields.len() > 1;
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        Self {
            number,
            line,
            fields,
            delimited,
            is_comment: false,
        }
    }
}

/// The marks that make a line a comment.
#[derive(Clone, Debug, Default)]
pub(crate) struct Comments {
    pub(crate) always: Vec<&'static str>,
    /// Those that do so only where they stand apart.
    pub(crate) apart: Vec<&'static str>,
}

impl Comments {
    /// Whether the line opens with the mark, once or several times, and then has a space or ends.
    pub(crate) fn stands_apart(line: &str, mark: &str) -> bool {
        let rest = line.trim_start_matches(mark);
        rest.len() < line.len() && (rest.trim_end().is_empty() || rest.starts_with(' '))
    }

    fn cover(&self, line: &str) -> bool {
        self.always.iter().any(|mark| line.starts_with(mark))
            || self.apart.iter().any(|mark| Self::stands_apart(line, mark))
    }
}

pub(crate) struct Rows<'a, R> {
    text: R,
    delimiter: Option<u8>,
    comments: &'a Comments,
    line: u64,
    given: u64,
}

impl<'a, R: BufRead> Rows<'a, R> {
    pub(crate) fn new(text: R, delimiter: Option<u8>, comments: &'a Comments) -> Self {
        Self {
            text,
            delimiter,
            comments,
            line: 0,
            given: 0,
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
        let is_indent =
            |space: char| space.is_whitespace() && Some(space) != self.delimiter.map(char::from);
        let is_comment = self.comments.cover(text.trim_start_matches(is_indent));
        let fields = match self.delimiter {
            None => vec![unquote(text.trim())],
            Some(delimiter) => self.split(text, delimiter.into(), is_comment)?,
        };
        Ok(Some(Row {
            is_comment,
            ..Row::new(self.given + 1, line, fields)
        }))
    }

    /// The `csv` crate would let a stray quote swallow the rest of the file without a word, and
    /// misreads a quote that follows a space.
    fn split(
        &mut self,
        mut text: String,
        delimiter: char,
        is_comment: bool,
    ) -> io::Result<Vec<String>> {
        let first_line = self.line;
        let (mut fields, mut start) = (Vec::new(), 0);
        loop {
            let mut end = text.len() - text[start..].trim_start_matches(' ').len();
            if text[end..].starts_with('"') {
                end += 1;
                while !close_quote(&text, &mut end) {
                    end = text.len();
                    if is_comment {
                        break;
                    }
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

/// Moves `position` past the quote that closes a field, and says whether there is one.
fn close_quote(text: &str, position: &mut usize) -> bool {
    while let Some(offset) = text[*position..].find('"') {
        *position += offset + 1;
        if !text[*position..].starts_with('"') {
            return true;
        }
        *position += 1;
    }
    false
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

impl<R: BufRead> Iterator for Rows<'_, R> {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Result<Row>> {
        loop {
            match self.read_row() {
                Ok(Some(row)) if row.fields.is_empty() => {}
                other => {
                    self.given += 1;
                    return other.map_err(Error::invalid).transpose();
                }
            }
        }
    }
}
