//! The few fields of Parquet's Thrift metadata that lead to its filters, by their numbers in
//! `parquet.thrift`.
//!
//! The `parquet` crate would decode them all, but version 60 overflows the stack on a deeply nested
//! schema, and does not tell which columns are encrypted unless it is built to decrypt them.

use filterduel_core::{Error, Result};
use thrift::TConfiguration;
use thrift::protocol::{TCompactInputProtocol, TInputProtocol, TType};

use crate::found::name;
use crate::input::Input;

/// More than any version of a filter's header needs.
const LONGEST_HEADER: u64 = 256;

/// A chunk takes far more memory than it need take of a footer.
const MOST_CHUNKS: usize = 4_000_000;

type Thrift<'a> = &'a mut dyn TInputProtocol;

#[derive(Default)]
pub(super) struct Footer {
    pub(super) chunks: Vec<Chunk>,
    pub(super) created_by: String,
}

/// One column of one row group.
#[derive(Default)]
pub(super) struct Chunk {
    pub(super) row_group: usize,
    pub(super) column: String,
    /// With repeats and nulls.
    pub(super) values: Option<u64>,
    pub(super) filter_offset: Option<u64>,
    pub(super) filter_length: Option<u64>,
    pub(super) is_encrypted: bool,
    /// Whether its offsets are into another file.
    pub(super) is_elsewhere: bool,
}

pub(super) fn footer(input: &mut Input) -> Result<Footer> {
    let (mut footer, mut row_groups) = (Footer::default(), None);
    let length = input.left();
    decode(input, length, |thrift, field| {
        match field {
            (4, TType::List) => {
                let row_group = row_groups.insert(0);
                list(thrift, TType::Struct, |thrift| {
                    chunks(thrift, *row_group, &mut footer.chunks)?;
                    *row_group += 1;
                    Ok(())
                })?;
            }
            (6, TType::String) => footer.created_by = name(&thrift.read_bytes()?),
            (_, kind) => thrift.skip(kind)?,
        }
        Ok(())
    })?;
    match row_groups {
        Some(_) => Ok(footer),
        None => Err(input.damaged("its footer lists no row groups")),
    }
}

fn chunks(thrift: Thrift, row_group: usize, chunks: &mut Vec<Chunk>) -> thrift::Result<()> {
    fields(thrift, |thrift, field| match field {
        (1, TType::List) => list(thrift, TType::Struct, |thrift| {
            if chunks.len() == MOST_CHUNKS {
                return Err(format!("it has more than {MOST_CHUNKS} column chunks").into());
            }
            chunks.push(Chunk {
                row_group,
                ..chunk(thrift)?
            });
            Ok(())
        }),
        (_, kind) => thrift.skip(kind),
    })
}

fn chunk(thrift: Thrift) -> thrift::Result<Chunk> {
    let mut chunk = Chunk::default();
    fields(thrift, |thrift, field| {
        match field {
            (1, TType::String) => chunk.is_elsewhere = !thrift.read_bytes()?.is_empty(),
            (3, TType::Struct) => column(thrift, &mut chunk)?,
            (id, kind) => {
                chunk.is_encrypted |= id == 8;
                thrift.skip(kind)?;
            }
        }
        Ok(())
    })?;
    match chunk.values {
        Some(_) => Ok(chunk),
        None => Err("a column has no metadata".into()),
    }
}

fn column(thrift: Thrift, chunk: &mut Chunk) -> thrift::Result<()> {
    let size = |number: i64| u64::try_from(number).map_err(|_| "a size is negative");
    fields(thrift, |thrift, field| {
        match field {
            (3, TType::List) => list(thrift, TType::String, |thrift| {
                let dot = if chunk.column.is_empty() { "" } else { "." };
                chunk.column.extend([dot, &name(&thrift.read_bytes()?)]);
                Ok(())
            })?,
            (5, TType::I64) => chunk.values = Some(size(thrift.read_i64()?)?),
            // Some writers put 0 or -1 for none.
            (14, TType::I64) => {
                chunk.filter_offset = size(thrift.read_i64()?).ok().filter(|at| *at > 0);
            }
            (15, TType::I32) => chunk.filter_length = size(thrift.read_i32()?.into()).ok(),
            (_, kind) => thrift.skip(kind)?,
        }
        Ok(())
    })
}

/// Reads a filter's header, and gives the length of the blocks that follow.
pub(super) fn filter_bytes(input: &mut Input) -> Result<u64> {
    let (mut bytes, mut choices) = (0, [None; 3]);
    decode(input, LONGEST_HEADER, |thrift, field| match field {
        (1, TType::I32) => thrift.read_i32().map(|count| bytes = count),
        (id @ 2..=4, TType::Struct) => fields(thrift, |thrift, (choice, kind)| {
            choices[id as usize - 2] = Some(choice);
            thrift.skip(kind)
        }),
        (_, kind) => thrift.skip(kind),
    })?;
    for (choice, what) in choices
        .into_iter()
        .zip(["algorithm", "hash", "compression"])
    {
        match choice {
            Some(1) => {}
            Some(other) => {
                let cause = format!("its filter has the unknown {what} {other}");
                return Err(Error::invalid(cause));
            }
            None => return Err(input.damaged(format!("its filter names no {what}"))),
        }
    }
    u64::try_from(bytes).map_err(|_| input.damaged("its filter's length is negative"))
}

/// The fields of one struct of at most `length` bytes.
fn decode(
    input: &mut Input,
    length: u64,
    each: impl FnMut(Thrift, (i16, TType)) -> thrift::Result<()>,
) -> Result<()> {
    // No memory is set aside for text that is longer than all the bytes that there are.
    let longest = Some(length.min(TConfiguration::DEFAULT_STRING_LIMIT as u64) as usize);
    let limits = TConfiguration::builder()
        .max_message_size(None)
        .max_string_size(longest);
    let limits = limits.build().map_err(Error::invalid)?;
    let bytes = std::io::Read::take(&mut *input, length);
    let decoded = fields(&mut TCompactInputProtocol::with_config(bytes, limits), each);
    decoded.map_err(|error| {
        input.damaged(match error {
            thrift::Error::Transport(_) => "its metadata breaks off".to_owned(),
            thrift::Error::Protocol(error) => format!("bad metadata ({})", error.message),
            thrift::Error::Application(error) => error.message,
            thrift::Error::User(error) => error.to_string(),
        })
    })
}

/// `each` reads or skips a field, given its number and type.
fn fields(
    thrift: Thrift,
    mut each: impl FnMut(Thrift, (i16, TType)) -> thrift::Result<()>,
) -> thrift::Result<()> {
    thrift.read_struct_begin()?;
    loop {
        let field = thrift.read_field_begin()?;
        match field.id {
            Some(id) => each(thrift, (id, field.field_type))?,
            None => return thrift.read_struct_end(),
        }
    }
}

fn list(
    thrift: Thrift,
    kind: TType,
    mut each: impl FnMut(Thrift) -> thrift::Result<()>,
) -> thrift::Result<()> {
    let list = thrift.read_list_begin()?;
    if list.size > 0 && list.element_type != kind {
        return Err("a list holds the wrong type".into());
    }
    (0..list.size).try_for_each(|_| each(thrift))
}
