//! Keys in JSON, as the rows of a table. The document is read a value at a time, and never held.

use std::collections::BTreeMap;
use std::io::{self, BufRead};

use filterduel_core::{Error, Result};
use indexmap::IndexSet;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::rows::Row;
use crate::source::{MAX_LONG_LINE, Source, Text};
use crate::text::MAX_LINE;

const MOST_FIELDS: usize = 256;
const INNER: &str = "its longest list lies within an inner object, and must be taken out first";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Array,
    /// An object, one of whose members is the array.
    Wrapped,
    /// Values one after another.
    Lines,
}

#[derive(Clone, Debug)]
pub(crate) struct Json {
    shape: Shape,
    /// The fields of the objects, if the values are objects.
    names: IndexSet<String>,
    /// Those that hold an object or a list, and so are not read.
    nested: IndexSet<String>,
}

impl Json {
    /// `None` for a file that is no JSON, and an error for one that starts as JSON and is no list.
    pub(crate) fn detect(source: &Source) -> Result<Option<Self>> {
        let mut start = Values::new(source, Shape::Lines)?;
        let mut token = || start.take().map_err(Error::invalid);
        let shapes: &[Shape] = match token()? {
            Some(b'[') if matches!(token()?, Some(b'"' | b'{')) => &[Shape::Array, Shape::Lines],
            // Keys may start so, as `[::1]:80` does.
            Some(b'[') => return Ok(Self::survey(source, Shape::Array).ok()),
            Some(b'{') if token()? == Some(b'"') => &[Shape::Wrapped, Shape::Lines],
            _ => return Ok(None),
        };
        let mut faults = Vec::new();
        for shape in shapes {
            match Self::survey(source, *shape) {
                Ok(json) => return Ok(Some(json)),
                Err(fault) => faults.push(fault),
            }
        }
        // The reading that got furthest is the one that was meant.
        let furthest = faults.into_iter().rev().max_by_key(|fault| fault.line);
        furthest.map_or(Ok(None), |fault| Err(fault.into()))
    }

    fn survey(source: &Source, shape: Shape) -> Result<Self, Fault> {
        let mut values = Values::new(source, shape).map_err(|cause| Fault::new(0, cause))?;
        let (mut names, mut nested, mut count) = (IndexSet::new(), IndexSet::new(), 0);
        while let Some(value) = values.next()? {
            let fault = |cause: &dyn std::fmt::Display| Fault::new(values.line, cause);
            count += 1;
            if value.starts_with('{') {
                for (name, member) in members(&value).map_err(|cause| fault(&cause))? {
                    if member.get().starts_with(['[', '{']) {
                        nested.insert(name.clone());
                    }
                    names.insert(name);
                }
            } else {
                fields(&value).map_err(|cause| fault(&cause))?;
            }
            if names.len() > MOST_FIELDS {
                return Err(fault(&format_args!(
                    "its objects have more than {MOST_FIELDS} fields"
                )));
            }
        }
        match (shape, count) {
            (Shape::Lines, ..2) => Err(Fault::new(0, "it is no list")),
            _ if values.inner > count => Err(Fault::new(values.line, INNER)),
            _ => Ok(Self {
                shape,
                names,
                nested,
            }),
        }
    }

    /// How the file was read.
    pub(crate) fn note(&self) -> String {
        let shape = match self.shape {
            Shape::Lines => "as JSON Lines",
            _ => "as a JSON array",
        };
        match Vec::from_iter(self.nested.iter().map(|name| format!("{name:?}"))).join(", ") {
            none if none.is_empty() => shape.to_owned(),
            nested => format!("{shape}, without what is nested in {nested}"),
        }
    }

    /// The objects' field names, as the row before the first.
    pub(crate) fn header(&self) -> Option<Row> {
        (!self.names.is_empty()).then(|| Row::new(0, 0, self.names.iter().cloned().collect()))
    }

    pub(crate) fn rows(
        &self,
        source: &Source,
    ) -> Result<impl Iterator<Item = Result<Row>> + use<'_>> {
        let (mut values, mut number) = (Values::new(source, self.shape)?, 0);
        let mut next = move || -> Result<Option<Row>, Fault> {
            let Some(value) = values.next()? else {
                return Ok(None);
            };
            number += 1;
            let fields = self
                .fields(&value)
                .map_err(|cause| Fault::new(values.line, cause))?;
            Ok(Some(Row::new(number, values.line, fields)))
        };
        let rows = std::iter::from_fn(move || next().map_err(Error::from).transpose());
        // An object with nothing in it is a row without its key, and no blank line.
        let is_blank = |row: &Row| row.fields.is_empty() && self.names.is_empty();
        Ok(rows.filter(move |row| !row.as_ref().is_ok_and(is_blank)))
    }

    fn fields(&self, value: &str) -> serde_json::Result<Vec<String>> {
        if self.names.is_empty() {
            return fields(value);
        }
        let members = members(value)?;
        let field = |name| {
            members
                .get(name)
                .map_or(Ok(String::new()), |value| scalar(value))
        };
        self.names.iter().map(field).collect()
    }
}

fn longest_list(value: &Value) -> usize {
    match value {
        Value::Array(list) => list.len(),
        Value::Object(members) => members.values().map(longest_list).max().unwrap_or(0),
        _ => 0,
    }
}

fn members(object: &str) -> serde_json::Result<BTreeMap<String, &RawValue>> {
    serde_json::from_str(object)
}

/// The fields of a value that is no object.
fn fields(value: &str) -> serde_json::Result<Vec<String>> {
    let values: Vec<&RawValue> = match value.starts_with('[') {
        true => serde_json::from_str(value)?,
        false => vec![serde_json::from_str(value)?],
    };
    values.into_iter().map(scalar).collect()
}

/// A string's text, or a number as it is written. What is nested or null is an empty field.
fn scalar(value: &RawValue) -> serde_json::Result<String> {
    Ok(match value.get() {
        text if text.starts_with('"') => serde_json::from_str::<String>(text)?.trim().to_owned(),
        text if text.starts_with(['[', '{', 'n']) => String::new(),
        text => text.to_owned(),
    })
}

struct Fault {
    line: u64,
    cause: String,
}

impl Fault {
    fn new(line: u64, cause: impl std::fmt::Display) -> Self {
        // The parser's own place is within one value, and so would mislead.
        let cause = cause.to_string();
        let cause = cause
            .split(" at line ")
            .next()
            .unwrap_or_default()
            .to_owned();
        Self { line, cause }
    }
}

impl From<Fault> for Error {
    fn from(Fault { line, cause }: Fault) -> Self {
        Self::invalid(format!(
            "line {line}: it seems to be JSON, but {cause}; give --literal if its lines are keys"
        ))
    }
}

/// Cuts the text into the list's values, and leaves it to `serde_json` to parse each.
struct Values {
    text: Text,
    line: u64,
    shape: Shape,
    is_open: bool,
    is_over: bool,
    /// The length of the longest list within the objects that were passed over.
    inner: usize,
}

impl Values {
    fn new(source: &Source, shape: Shape) -> Result<Self> {
        let text = source.text(MAX_LONG_LINE)?;
        Ok(Self {
            text,
            line: 1,
            shape,
            is_open: false,
            is_over: false,
            inner: 0,
        })
    }

    fn next(&mut self) -> Result<Option<String>, Fault> {
        if self.is_over {
            return Ok(None);
        }
        let next = self.advance();
        self.is_over = !matches!(next, Ok(Some(_)));
        next.map_err(|cause| Fault::new(self.line, cause))
    }

    fn advance(&mut self) -> io::Result<Option<String>> {
        if self.shape == Shape::Lines {
            return self.peek()?.map(|_| self.value()).transpose();
        }
        let is_first = !std::mem::replace(&mut self.is_open, true);
        if is_first {
            if self.shape == Shape::Wrapped {
                self.expect(b'{')?;
                if !self.skip_to_list()? {
                    let cause = if self.inner > 0 {
                        INNER
                    } else {
                        "it holds no list"
                    };
                    return Err(io::Error::other(cause));
                }
            }
            self.expect(b'[')?;
        }
        if self.peek()? == Some(b']') {
            return self.close().map(|()| None);
        }
        if !is_first {
            self.expect(b',')?;
        }
        self.value().map(Some)
    }

    fn close(&mut self) -> io::Result<()> {
        self.expect(b']')?;
        if self.shape == Shape::Wrapped && self.skip_to_list()? {
            return Err(io::Error::other("it holds more than one list"));
        }
        match self.peek()? {
            Some(_) => Err(io::Error::other("more follows its list")),
            None => Ok(()),
        }
    }

    /// Passes an object's members up to one that is an array, or else to the object's end.
    fn skip_to_list(&mut self) -> io::Result<bool> {
        loop {
            match self.peek()? {
                Some(b'}') => return self.take().map(|_| false),
                Some(b',') => drop(self.take()?),
                _ => {
                    self.value()?;
                    self.expect(b':')?;
                    if self.peek()? == Some(b'[') {
                        return Ok(true);
                    }
                    let skipped = serde_json::from_str(&self.value()?).unwrap_or_default();
                    self.inner = self.inner.max(longest_list(&skipped));
                }
            }
        }
    }

    /// The next byte that is neither a space nor in a comment line.
    fn peek(&mut self) -> io::Result<Option<u8>> {
        loop {
            match self.text.fill_buf()? {
                // A buffer may end within a mark.
                [b'\n' | b'#', ..] | [b'/', b'/', ..] | [b'`', b'`', ..] | [b'/' | b'`'] => {
                    self.text.skip_until(b'\n')?;
                    self.line += 1;
                }
                [b' ' | b'\t', ..] => self.text.consume(1),
                other => return Ok(other.first().copied()),
            }
        }
    }

    fn take(&mut self) -> io::Result<Option<u8>> {
        let byte = self.peek()?;
        self.text.consume(byte.is_some().into());
        Ok(byte)
    }

    fn expect(&mut self, wanted: u8) -> io::Result<()> {
        match self.take()? {
            Some(byte) if byte == wanted => Ok(()),
            Some(_) => Err(io::Error::other(format!(
                "a `{}` is missing",
                wanted as char
            ))),
            None => Err(cut_short()),
        }
    }

    /// The text of one whole value.
    fn value(&mut self) -> io::Result<String> {
        self.peek()?.ok_or_else(cut_short)?;
        let (mut value, mut depth) = (Vec::new(), 0);
        let (mut in_string, mut escaped) = (false, false);
        while let Some(&byte) = self.text.fill_buf()?.first() {
            let is_outside = !in_string && depth == 0;
            if is_outside && !value.is_empty() && b",:]}[{\" \t\n".contains(&byte) {
                break;
            }
            if value.len() == MAX_LINE {
                let cause = format!("a value is longer than the limit of {MAX_LINE} bytes");
                return Err(io::Error::other(cause));
            }
            match byte {
                _ if escaped => escaped = false,
                b'\\' => escaped = in_string,
                b'"' => in_string = !in_string,
                b'[' | b'{' if !in_string => depth += 1,
                b']' | b'}' if !in_string && depth > 0 => depth -= 1,
                b'\n' if in_string => return Err(io::Error::other("a quote is never closed")),
                b'\n' => self.line += 1,
                _ => {}
            }
            value.push(byte);
            self.text.consume(1);
        }
        if in_string || depth > 0 {
            return Err(cut_short());
        }
        String::from_utf8(value).map_err(io::Error::other)
    }
}

fn cut_short() -> io::Error {
    io::Error::other("it ends too soon")
}
