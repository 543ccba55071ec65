//! The saved form, whose layout the README gives.

use filterduel_mac::{Cpu, Encoded, LongItems, Mac};

use crate::shape::WORDS;
use crate::table::Table;
use crate::{Error, Shape};

const MAGIC: &[u8; 6] = b"FDKBLK";
const VERSION: u8 = 1;
const HEADER_BYTES: usize = 16;
const ROW_BYTES: usize = 4 * WORDS;
const TAG_BYTES: usize = 16;

/// A tag under this key is a checksum that anyone can verify. It tells damage from a wrong key.
const CHECKSUM_KEY: u128 = 0;

pub(crate) fn write(table: &Table, mac: &Mac) -> Vec<u8> {
    let shape = table.shape();
    let mut bytes = Vec::with_capacity(HEADER_BYTES + shape.rows() * ROW_BYTES + 2 * TAG_BYTES);
    bytes.extend(MAGIC);
    bytes.extend([VERSION, shape.hashes() as u8]);
    bytes.extend((shape.blocks as u64).to_le_bytes());
    for row in table.rows() {
        bytes.extend(row.map(u32::to_le_bytes).as_flattened());
    }
    for key in [mac.subkey(), CHECKSUM_KEY] {
        bytes.extend(tag(key, &bytes).to_le_bytes());
    }
    bytes
}

pub(crate) fn read(bytes: &[u8], mac: &Mac) -> Result<Table, Error> {
    match bytes.strip_prefix(MAGIC).ok_or(Error::NotAFilter)? {
        [VERSION, ..] | [] => {}
        [version, ..] => return Err(Error::Version(*version)),
    }
    let sealed = untagged(CHECKSUM_KEY, bytes).ok_or(Error::Damaged)?;
    let body = untagged(mac.subkey(), sealed).ok_or(Error::WrongKey)?;
    let (shape, rows) = parse(body).ok_or(Error::Damaged)?;
    let mut table = Table::new(shape, Cpu::best())?;
    for (row, saved) in table.rows_mut().zip(rows) {
        *row = std::array::from_fn(|word| u32::from_le_bytes(saved.as_chunks().0[word]));
    }
    Ok(table)
}

/// The shape and the rows, if they agree.
fn parse(body: &[u8]) -> Option<(Shape, &[[u8; ROW_BYTES]])> {
    let (header, rows) = body.split_first_chunk::<HEADER_BYTES>()?;
    let (&[.., hashes], blocks) = header.split_last_chunk()? else {
        return None;
    };
    let blocks = usize::try_from(u64::from_le_bytes(*blocks)).ok()?;
    let shape = Shape::new(blocks, usize::from(hashes) > WORDS)?;
    let (rows, spare) = rows.as_chunks();
    let agree = shape.hashes() == hashes.into() && shape.rows() == rows.len() && spare.is_empty();
    agree.then_some((shape, rows))
}

fn tag(key: u128, bytes: &[u8]) -> u128 {
    let mac = Mac::new(Cpu::best(), key, LongItems::Nh);
    mac.one(Encoded::bytes(bytes)).bits()
}

/// All but the tag at the end, if that is right.
fn untagged(key: u128, bytes: &[u8]) -> Option<&[u8]> {
    let (body, saved) = bytes.split_last_chunk()?;
    // As one number, so that the time does not tell how many bytes were right.
    (u128::from_le_bytes(*saved) == tag(key, body)).then_some(body)
}
