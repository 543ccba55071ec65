//! Parquet's split-block filters, in a file or bare. Of a file, only they and the footer are read.

mod metadata;

use filterduel_core::{Error, Result};
use indexmap::IndexMap;

use self::metadata::{Chunk, Footer};
use crate::found::{Filter, Found};
use crate::input::Input;
use crate::table::{Table, split_blocks};
use crate::writer::Writer;

const MAGIC: &[u8; 4] = b"PAR1";
const ENCRYPTED: &[u8; 4] = b"PARE";
/// The footer's length, and the magic number.
const TAIL: u64 = 8;

/// How `created_by` starts.
const WRITERS: [(&str, Writer); 5] = [
    ("parquet-cpp", Writer::Pyarrow),
    ("parquet-mr", Writer::ParquetJava),
    ("parquet-java", Writer::ParquetJava),
    ("parquet-rs", Writer::ParquetRs),
    ("DuckDB", Writer::DuckDb),
];

pub(super) fn may_start(head: &[u8]) -> bool {
    head.starts_with(MAGIC) || head.starts_with(ENCRYPTED)
}

/// The header's first field is a number, and its second a struct.
pub(super) fn may_start_bare(head: &[u8]) -> bool {
    matches!(head, [0x15, rest @ ..] if rest.iter().skip_while(|byte| **byte > 127).nth(1) == Some(&0x1c))
}

pub(super) fn read_bare(input: &mut Input, found: &mut Found) -> Result<()> {
    let bytes = metadata::filter_bytes(input)?;
    input.expect_only(bytes)?;
    let tables = vec![table(input, bytes)?];
    found
        .filters
        .push(Filter::new(Writer::OtherParquet, tables));
    Ok(())
}

pub(super) fn read(input: &mut Input, found: &mut Found) -> Result<()> {
    let (footer, mut room) = footer(input)?;
    let is_by = |(start, _): &&(&str, Writer)| footer.created_by.starts_with(start);
    let writer = (WRITERS.iter().find(is_by)).map_or(Writer::OtherParquet, |(_, writer)| *writer);
    for chunk in &footer.chunks {
        let place = format!("row group {}, column {}", chunk.row_group, chunk.column);
        match filter(input, chunk, &mut room) {
            Ok(None) => {}
            Ok(Some(table)) => found.filters.push(Filter {
                place,
                column: Some(chunk.column.clone()),
                stored_items: chunk.values,
                ..Filter::new(writer, vec![table])
            }),
            Err(error) => found.failures.push(error.at(place)),
        }
    }
    if !found.filters.is_empty() {
        found.omitted = without_filters(&footer);
    }
    Ok(())
}

/// The footer, and how many bytes lie before it.
fn footer(input: &mut Input) -> Result<(Footer, u64)> {
    if input.array()? == *ENCRYPTED {
        return Err(Error::invalid("it is encrypted, footer and all"));
    }
    input.expect(TAIL)?;
    let end = input.length() - TAIL;
    input.seek(end)?;
    let length = u32::from_le_bytes(input.array()?);
    if input.array()? != *MAGIC {
        let cause = "cut off, or still being written: it does not end in `PAR1`";
        return Err(Error::invalid(cause));
    }
    let start = (end.checked_sub(length.into()))
        .ok_or_else(|| input.damaged("its footer would be longer than the file"))?;
    input.seek(start)?;
    Ok((metadata::footer(input)?, start))
}

/// Filters share no bytes, so together they fit the `room`. That bounds the work on any file.
fn filter(input: &mut Input, chunk: &Chunk, room: &mut u64) -> Result<Option<Table>> {
    // Whether such a column has a filter may be hidden too.
    if chunk.is_encrypted {
        return Err(Error::invalid("it is encrypted"));
    }
    let Some(offset) = chunk.filter_offset.filter(|_| !chunk.is_elsewhere) else {
        return Ok(None);
    };
    input.seek(offset)?;
    let bytes = metadata::filter_bytes(input)?;
    let length = input.position() - offset + bytes;
    if chunk.filter_length.is_some_and(|stated| stated != length) {
        return Err(input.damaged("the footer and the filter disagree on its length"));
    }
    *room = (room.checked_sub(length))
        .ok_or_else(|| input.damaged("the filters would be longer than the file"))?;
    table(input, bytes).map(Some)
}

fn table(input: &mut Input, bytes: u64) -> Result<Table> {
    let mut table = split_blocks::<8>(input, bytes)?;
    // Within its block, an item is known by 32 bits of its hash, which a member may share.
    let twins = table.items().unwrap_or(0.0) / (bytes / 32) as f64 / 2f64.powi(32);
    table.rate.high = (table.rate.high + twins).min(1.0);
    Ok(table)
}

fn without_filters(footer: &Footer) -> Vec<(String, String)> {
    let mut counts = IndexMap::new();
    for chunk in footer.chunks.iter().filter(|chunk| !chunk.is_encrypted) {
        let (all, bare) = counts.entry(&chunk.column).or_insert((0, 0));
        *all += 1;
        *bare += usize::from(chunk.filter_offset.is_none() || chunk.is_elsewhere);
    }
    let omission = |(column, counts)| {
        let cause = match counts {
            (_, 0) => return None,
            (all, bare) if all == bare => "no filter".to_owned(),
            (all, bare) => format!("no filter in {bare} of {all} row groups"),
        };
        Some((format!("column {column}"), cause))
    };
    counts.into_iter().filter_map(omission).collect()
}
