//! A reader for each format, and the choice among them.

mod datasketches;
mod guava;
mod keyed_blocked;
mod parquet;
mod redis;
mod spark;

use filterduel_core::{Error, Result};

use crate::found::Found;
use crate::input::Input;

/// The bytes by which a format is guessed.
pub(crate) const HEAD: usize = 32;

/// Starts that belong to no filter, and what to tell the user.
const OTHERS: [(&[u8], &str); 5] = [
    (b"\x1f\x8b", "it is compressed with gzip; unpack it first"),
    (
        b"\x28\xb5\x2f\xfd",
        "it is compressed with zstd; unpack it first",
    ),
    (b"PK\x03\x04", "it is a zip archive; unpack it first"),
    (
        b"\xac\xed\0\x05",
        "it is a serialised Java object; save the filter with `writeTo`",
    ),
    (
        b"ORC",
        "it is an ORC file, whose filters cannot be inspected",
    ),
];

pub(crate) struct Format {
    pub(crate) name: &'static str,
    /// Whether a file may start so. Several formats have no magic number.
    may_start: fn(&[u8]) -> bool,
    /// What it found before an error stays, so it adds nothing that it doubts.
    read: fn(&mut Input, &mut Found) -> Result<()>,
}

impl Format {
    const fn new(
        name: &'static str,
        may_start: fn(&[u8]) -> bool,
        read: fn(&mut Input, &mut Found) -> Result<()>,
    ) -> Self {
        Self {
            name,
            may_start,
            read,
        }
    }
}

/// A file that several refuse gets the error of the first, so surer starts come earlier.
static FORMATS: [Format; 7] = [
    Format::new("parquet", parquet::may_start, parquet::read),
    Format::new("filterduel", keyed_blocked::may_start, keyed_blocked::read),
    Format::new("redisbloom", redis::may_start, redis::read),
    Format::new("datasketches", datasketches::may_start, datasketches::read),
    Format::new("spark", spark::may_start, spark::read),
    Format::new("parquet-bare", parquet::may_start_bare, parquet::read_bare),
    Format::new("guava", guava::may_start, guava::read),
];

/// The name of each format that can be read.
pub fn format_names() -> impl Iterator<Item = &'static str> {
    FORMATS.iter().map(|format| format.name)
}

pub(crate) fn named(name: &str) -> Result<&'static Format> {
    let format = FORMATS.iter().find(|format| format.name == name);
    format.ok_or_else(|| Error::unknown("format", name, format_names()))
}

/// One format's go at a file.
pub(crate) struct Reading {
    pub(crate) format: &'static str,
    pub(crate) found: Found,
}

impl Reading {
    /// Its first failure, with a count of the others.
    pub(crate) fn error(&self) -> Option<Error> {
        let error = match &self.found.failures[..] {
            [] => return None,
            [only] => only.clone(),
            [first, more @ ..] => {
                Error::invalid(format!("{first}; {} more could not be read", more.len()))
            }
        };
        Some(error.at(format_args!("as {}", self.format)))
    }
}

/// The formats that a file with this head may have. There is at least one.
pub(crate) fn candidates(head: &[u8], stated: Option<&Format>) -> Result<Vec<&'static Format>> {
    let fits = |format: &&Format| {
        stated.is_none_or(|stated| stated.name == format.name) && (format.may_start)(head)
    };
    let formats = Vec::from_iter(FORMATS.iter().filter(fits));
    let other = OTHERS.iter().find(|(start, _)| head.starts_with(start));
    Err(Error::invalid(match (other, stated) {
        _ if !formats.is_empty() => return Ok(formats),
        _ if head.len() < HEAD && head.trim_ascii().is_empty() => "it is empty".to_owned(),
        (Some((_, cause)), _) => (*cause).to_owned(),
        (None, Some(stated)) => format!("it does not start as `{}` does", stated.name),
        (None, None) => format!(
            "it starts like none of the formats that can be read, which are {}",
            Vec::from_iter(format_names()).join(", ")
        ),
    }))
}

pub(crate) fn read(input: &mut Input, stated: Option<&Format>) -> Result<Reading> {
    input.seek(0)?;
    let head = input.length().min(HEAD as u64) as usize;
    let mut readings = Vec::new();
    for format in candidates(input.take(head)?, stated)? {
        let mut found = Found::default();
        let read = input
            .seek(0)
            .and_then(|()| (format.read)(input, &mut found));
        found.failures.extend(read.err());
        let format = format.name;
        readings.push(Reading { format, found });
    }
    readings.sort_by_key(|reading| !reading.found.failures.is_empty());
    match &readings[..] {
        [first, second, ..] if second.found.failures.is_empty() => Err(Error::invalid(format!(
            "it can be read as {} and as {}; choose with --format",
            first.format, second.format
        ))),
        _ => Ok(readings.swap_remove(0)),
    }
}
