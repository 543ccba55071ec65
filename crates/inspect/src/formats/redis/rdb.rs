//! An RDB file, and the one value of such a file that `DUMP` gives. Both end in a checksum.

use crc_fast::{CrcAlgorithm, Digest};
use filterduel_core::{Error, Result};

use super::chain::{Chain, Layer};
use super::encoding::{Text, number};
use super::skip::{self, tag};
use crate::found::{Filter, Found, name};
use crate::input::{Checksum, Input};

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

impl Checksum for Digest {
    fn update(&mut self, bytes: &[u8]) {
        Digest::update(self, bytes);
    }

    fn finish(self: Box<Self>) -> u128 {
        self.finalize().into()
    }
}

pub(super) fn read(input: &mut Input, found: &mut Found) -> Result<()> {
    input.sum_with(Digest::new(CrcAlgorithm::Crc64Redis))?;
    if input.byte()? == MODULE {
        let mut dumped = Found::default();
        module(input, String::new, &mut dumped)?;
        let _version: [u8; 2] = input.array()?;
        verify(input)?;
        // `redis-cli` ends what it prints with a line break.
        if input.left() > 2 || !input.take(input.left() as usize)?.trim_ascii().is_empty() {
            return Err(input.damaged("more follows the dump"));
        }
        *found = dumped;
        return Ok(());
    }
    let head: [u8; HEAD as usize - 1] = input.array()?;
    records(input, head.starts_with(b"ALKEY"), found)?;
    if head[4..] >= *FIRST_VERSION_WITH_CHECKSUM {
        verify(input).inspect_err(|_| *found = Found::default())?;
    }
    match input.left() {
        0 | END_MARK => Ok(()),
        more => Err(Error::invalid(format!(
            "{more} bytes follow the snapshot, as in an append-only file, and were not read"
        ))),
    }
}

/// Redis stores 0 where it was told to keep no checksum.
fn verify(input: &mut Input) -> Result<()> {
    let sum = input.sum();
    match u64::from_le_bytes(input.array()?) {
        stored if stored == 0 || Some(stored.into()) == sum => Ok(()),
        _ => Err(Error::invalid("damaged: its checksum is wrong")),
    }
}

fn records(input: &mut Input, is_valkey: bool, found: &mut Found) -> Result<()> {
    let (mut database, mut key) = (0, Vec::new());
    loop {
        let code = input.byte()?;
        match code {
            END => return Ok(()),
            DATABASE => database = number(input)?,
            MODULE => {
                key.clear();
                Text::start(input)?.stream(input, &mut |piece| {
                    key.extend(piece.iter().take(LONGEST_KEY - key.len()));
                })?;
                let place = || format!("database {database}, key {}", name(&key));
                module(input, place, found).map_err(|error| error.at(place()))?;
            }
            _ => {
                // Valkey numbers its newer types in its own way.
                let is_foreign = is_valkey && (22..FIRST_RECORD).contains(&code);
                let parts = skip::parts(code).filter(|_| !is_foreign).ok_or_else(|| {
                    Error::invalid(format!(
                        "byte {} starts a value of the unknown type {code}, so the rest was not \
                         read; `DUMP` each filter instead",
                        input.position() - 1
                    ))
                })?;
                if code < FIRST_RECORD {
                    Text::start(input)?.skip(input)?;
                }
                skip::skip(input, parts)?;
            }
        }
    }
}

/// A module's value starts with nine letters of six bits each, and ten bits for its encoding.
fn module(input: &mut Input, place: impl Fn() -> String, found: &mut Found) -> Result<()> {
    const LETTERS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    let id = number(input)?;
    let kind: [u8; 9] = std::array::from_fn(|at| LETTERS[(id >> (58 - 6 * at)) as usize % 64]);
    if kind == BLOOM.as_bytes() {
        let filter = bloom(input, id % 1024, found.filters.len())?;
        found.filters.push(Filter {
            place: place(),
            ..filter
        });
        return Ok(());
    }
    let other = OTHER_FILTERS
        .iter()
        .find(|(name, _)| kind == name.as_bytes());
    (found.omitted).extend(other.map(|(_, cause)| (place(), (*cause).to_owned())));
    skip::module_value(input)
}

fn bloom(input: &mut Input, encoding: u64, before: usize) -> Result<Filter> {
    if encoding > 4 {
        let cause = format!("it has encoding {encoding}, and only those up to 4 can be read");
        return Err(Error::invalid(cause));
    }
    let since = |first, input: &mut Input| match encoding >= first {
        true => unsigned(input).map(Some),
        false => Ok(None),
    };
    let (items, layers) = (unsigned(input)?, unsigned(input)?);
    let (options, _growth) = (since(2, input)?, since(4, input)?);
    let mut chain = Chain::new(options.unwrap_or(0), items, before);
    for _ in 0..layers {
        let (capacity, error) = (unsigned(input)?, double(input)?);
        let (hashes, bits_per_item) = (unsigned(input)?, double(input)?);
        let bits = since(1, input)?.unwrap_or((capacity as f64 * bits_per_item) as u64);
        let power = since(1, input)?.unwrap_or(0);
        tagged(input, tag::STRING)?;
        let table = Text::start(input)?;
        let bytes = table.length();
        let layer = Layer {
            bytes,
            bits,
            power,
            hashes,
            error,
        };
        chain.add(&layer, |sink| table.stream(input, sink))?;
        let _items = unsigned(input)?;
    }
    tagged(input, tag::END)?;
    chain.finish()
}

fn tagged(input: &mut Input, expected: u64) -> Result<()> {
    match number(input)? {
        tag if tag == expected => Ok(()),
        tag => Err(input.damaged(format!("a filter has the tag {tag} in place of {expected}"))),
    }
}

fn unsigned(input: &mut Input) -> Result<u64> {
    tagged(input, tag::UNSIGNED)?;
    number(input)
}

fn double(input: &mut Input) -> Result<f64> {
    tagged(input, tag::DOUBLE)?;
    input.array().map(f64::from_le_bytes)
}
