//! An RDB file, and the one value of such a file that `DUMP` gives. Both end in a checksum.

use crc_fast::{CrcAlgorithm, Digest};
use filterduel_core::{Error, Result};

use super::encoding::{Text, number};
use super::{skip, value};
use crate::found::{Filter, Found, name};
use crate::input::Input;

/// `REDIS` or `VALKEY`, and then a version in digits.
pub(super) const HEAD: u64 = 9;
const MODULE: u8 = 7;
/// From here on, codes start records that have no key.
const FIRST_RECORD: u8 = 240;
const DATABASE: u8 = 254;
const END: u8 = 255;
const FIRST_VERSION_WITH_CHECKSUM: &[u8] = b"0005";
/// A file that a replica was sent ends in a mark of this length.
const END_MARK: u64 = 40;
/// Up to this size, a pass that looks only for damage costs less than probing may.
const CHECKED_FIRST: u64 = 1 << 24;
/// A longer key is shown by its start.
const LONGEST_KEY: usize = 1000;

const BLOOM: &str = "MBbloom--";
const OTHER_FILTERS: [(&str, &str); 2] = [
    ("MBbloomCF", "a cuckoo filter, which cannot be inspected"),
    (
        "bloomfltr",
        "a filter of valkey-bloom, which cannot be inspected",
    ),
];

pub(super) fn may_start(head: &[u8]) -> bool {
    let starts = [&b"REDIS0"[..], b"VALKEY0", &[MODULE, 0x81]];
    // The chunks of a filter with 33,031 items start as a module's value does, but for the zeros.
    starts.iter().any(|start| head.starts_with(start)) && head.get(6..8) != Some(&[0, 0])
}

pub(super) fn read(input: &mut Input, found: &mut Found) -> Result<()> {
    if input.length() <= CHECKED_FIRST {
        walk(input, None)?;
    }
    let mut all = Found::default();
    let unread = walk(input, Some(&mut all))?;
    *found = all;
    unread.map_or(Ok(()), |cause| Err(Error::invalid(cause)))
}

/// Fails on damage, and otherwise says why the rest was not read, if it was not. Without `found`,
/// it measures nothing.
fn walk(input: &mut Input, found: Option<&mut Found>) -> Result<Option<String>> {
    input.sum_with(Digest::new(CrcAlgorithm::Crc64Redis))?;
    if input.byte()? == MODULE {
        module(input, "", found)?;
        let _version: [u8; 2] = input.array()?;
        verify(input)?;
        // `redis-cli` ends what it prints with a line break.
        if input.left() > 2 || !input.take(input.left() as usize)?.trim_ascii().is_empty() {
            return Err(input.damaged("more follows the dump"));
        }
        return Ok(None);
    }
    let head: [u8; HEAD as usize - 1] = input.array()?;
    if let Some(code) = records(input, head.starts_with(b"ALKEY"), found)? {
        return Ok(Some(format!(
            "byte {} is damaged or starts a value of the unknown type {code}, so the rest was not \
             read; `DUMP` each filter instead",
            input.position() - 1
        )));
    }
    if head[4..] >= *FIRST_VERSION_WITH_CHECKSUM {
        verify(input)?;
    }
    Ok(match input.left() {
        0 | END_MARK => None,
        more => Some(format!(
            "{more} bytes follow the snapshot, as in an append-only file, and were not read"
        )),
    })
}

/// Redis stores 0 where it was told to keep no checksum.
fn verify(input: &mut Input) -> Result<()> {
    let sum = input.sum();
    match u64::from_le_bytes(input.array()?) {
        stored if stored == 0 || Some(stored.into()) == sum => Ok(()),
        _ => Err(Error::invalid("damaged: its checksum is wrong")),
    }
}

/// Gives the unknown code at which it had to stop, if any.
fn records(
    input: &mut Input,
    is_valkey: bool,
    mut found: Option<&mut Found>,
) -> Result<Option<u8>> {
    let mut database = 0;
    loop {
        match input.byte()? {
            END => return Ok(None),
            DATABASE => database = number(input)?,
            MODULE => {
                let mut key = Vec::new();
                Text::start(input)?.stream(input, &mut |piece| {
                    key.extend(piece.iter().take(LONGEST_KEY - key.len()));
                })?;
                let place = format!("database {database}, key {}", name(&key));
                module(input, &place, found.as_deref_mut()).map_err(|error| error.at(&place))?;
            }
            code => {
                // Valkey numbers its newer types in its own way.
                let is_foreign = is_valkey && (22..FIRST_RECORD).contains(&code);
                let Some(parts) = skip::parts(code).filter(|_| !is_foreign) else {
                    return Ok(Some(code));
                };
                if code < FIRST_RECORD {
                    Text::start(input)?.skip(input)?;
                }
                skip::skip(input, parts)?;
            }
        }
    }
}

/// A module's value starts with nine letters of six bits each, and ten bits for its encoding.
fn module(input: &mut Input, place: &str, found: Option<&mut Found>) -> Result<()> {
    const LETTERS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    let id = number(input)?;
    let kind: [u8; 9] = std::array::from_fn(|at| LETTERS[(id >> (58 - 6 * at)) as usize % 64]);
    if let Some(found) = found {
        let place = place.to_owned();
        if kind == BLOOM.as_bytes() {
            match value::bloom(input, id % 1024, found.filters.len())? {
                Ok(filter) => found.filters.push(Filter { place, ..filter }),
                Err(error) if place.is_empty() => found.failures.push(error),
                Err(error) => found.failures.push(error.at(place)),
            }
            return Ok(());
        }
        let other = OTHER_FILTERS
            .iter()
            .find(|(name, _)| kind == name.as_bytes());
        (found.omitted).extend(other.map(|(_, cause)| (place, (*cause).to_owned())));
    }
    skip::module_value(input)
}
