//! The saved form, whose layout the README gives.

use std::io::{self, ErrorKind, Read, Write};

use filterduel_mac::{Cpu, Encoded, LongItems, Mac, Stream};

use crate::keyed_hash::KeyedHash;
use crate::shape::{ROW_BYTES, WORDS};
use crate::table::{Line, SavedRow, Storage, Table};
use crate::{Error, Shape};

const MAGIC: &[u8; 6] = b"FDKBLK";
const VERSION: u8 = 1;
const HEADER_BYTES: usize = 16;
const TAG_BYTES: usize = 16;

/// A stream is read and written this many rows at a time. It is even, so pieces are whole lines.
const PIECE_ROWS: usize = 2048;

/// A tag under this key is a checksum that anyone can verify. It tells damage from a wrong key.
const CHECKSUM_KEY: u128 = 0;

pub(crate) fn length(shape: Shape) -> u64 {
    shape.bits() / 8 + (HEADER_BYTES + 2 * TAG_BYTES) as u64
}

pub(crate) fn write(table: &Table, hash: &KeyedHash, mut writer: impl Write) -> io::Result<()> {
    let (shape, mut rows) = (table.shape(), table.rows());
    let mut tags = Tags::new(shape, hash);
    let mut piece = Vec::with_capacity(HEADER_BYTES + shape.rows().min(PIECE_ROWS) * ROW_BYTES);
    piece.extend(MAGIC);
    piece.extend([VERSION, shape.hashes() as u8]);
    piece.extend((shape.blocks as u64).to_le_bytes());
    for _ in 0..shape.rows().div_ceil(PIECE_ROWS) {
        for row in rows.by_ref().take(PIECE_ROWS) {
            piece.extend(row.map(u32::to_le_bytes).as_flattened());
        }
        tags.update(&piece);
        writer.write_all(&piece)?;
        piece.clear();
    }
    let tag = tags.keyed.finish().bits().to_le_bytes();
    tags.checksum.update(&tag);
    let checksum = tags.checksum.finish().bits().to_le_bytes();
    writer.write_all([tag, checksum].as_flattened())?;
    writer.flush()
}

/// The table inside these bytes, once they have passed every check.
pub(crate) fn borrow<'a>(
    bytes: &'a [u8],
    hash: &KeyedHash,
) -> Result<Table<&'a [SavedRow]>, Error> {
    check_start(bytes)?;
    let sealed = untagged(CHECKSUM_KEY, bytes).ok_or(Error::Damaged)?;
    let body = untagged(hash.mac().subkey(), sealed).ok_or(Error::WrongKey)?;
    let (header, rows) = body.split_first_chunk().ok_or(Error::Damaged)?;
    let shape = shape_in(header).filter(|shape| length(*shape) == bytes.len() as u64);
    Ok(Table::of(rows.as_chunks().0, shape.ok_or(Error::Damaged)?))
}

pub(crate) fn read(mut reader: impl Read, hash: &KeyedHash) -> Result<Table, Error> {
    let mut header = Vec::new();
    let mut start = reader.by_ref().take(HEADER_BYTES as u64);
    start.read_to_end(&mut header).map_err(read_error)?;
    check_start(&header)?;
    let shape = (header.first_chunk().and_then(shape_in)).ok_or(Error::Damaged)?;
    let mut tags = Tags::new(shape, hash);
    tags.update(&header);
    let lines = read_lines(&mut reader, shape, &mut tags)?;

    let mut saved = [[0; TAG_BYTES]; 2];
    (reader.read_exact(saved.as_flattened_mut())).map_err(read_error)?;
    tags.checksum.update(&saved[0]);
    // As numbers, so that the time does not tell how many bytes were right.
    match saved.map(u128::from_le_bytes) {
        [_, checksum] if checksum != tags.checksum.finish().bits() => Err(Error::Damaged),
        [tag, _] if tag != tags.keyed.finish().bits() => Err(Error::WrongKey),
        _ => Ok(Table::of(lines, shape)),
    }
}

/// The header is not yet vouched for, so this reserves at most twice what has arrived.
fn read_lines(mut reader: impl Read, shape: Shape, tags: &mut Tags) -> Result<Vec<Line>, Error> {
    let (mut lines, mut piece) = (Vec::new(), Vec::<SavedRow>::new());
    for start in (0..shape.rows()).step_by(PIECE_ROWS) {
        piece.resize(PIECE_ROWS.min(shape.rows() - start), [0; ROW_BYTES]);
        (reader.read_exact(piece.as_flattened_mut())).map_err(read_error)?;
        tags.update(piece.as_flattened());
        piece.resize(piece.len().next_multiple_of(2), [0; ROW_BYTES]);

        let needed = lines.len() + piece.len() / 2;
        if needed > lines.capacity() {
            // Halving down from the whole makes the last move one of half the table.
            let mut room = shape.rows().div_ceil(2);
            while room / 2 >= needed {
                room /= 2;
            }
            (lines.try_reserve_exact(room - lines.len())).or(Err(Error::TooLarge))?;
        }
        lines.extend((0..piece.len() / 2).map(|index| Line(Storage::block(&piece, index))));
    }
    Ok(lines)
}

fn read_error(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::UnexpectedEof => Error::Damaged,
        kind => Error::Io(kind, error.to_string()),
    }
}

fn check_start(bytes: &[u8]) -> Result<(), Error> {
    match bytes.strip_prefix(MAGIC).ok_or(Error::NotAFilter)? {
        [VERSION, ..] | [] => Ok(()),
        [version, ..] => Err(Error::Version(*version)),
    }
}

fn shape_in(header: &[u8; HEADER_BYTES]) -> Option<Shape> {
    let [_, _, _, _, _, _, _, hashes, blocks @ ..] = *header;
    let blocks = usize::try_from(u64::from_le_bytes(blocks)).ok()?;
    Shape::new(blocks, usize::from(hashes) > WORDS).filter(|shape| shape.hashes() == hashes.into())
}

/// The two tags of a filter that passes by in pieces.
struct Tags {
    keyed: Stream,
    /// Covers the keyed tag too.
    checksum: Stream,
}

impl Tags {
    fn new(shape: Shape, hash: &KeyedHash) -> Self {
        let sealed = length(shape) - TAG_BYTES as u64;
        Self {
            keyed: Stream::new(Cpu::best(), hash.mac().subkey(), sealed - TAG_BYTES as u64),
            checksum: Stream::new(Cpu::best(), CHECKSUM_KEY, sealed),
        }
    }

    fn update(&mut self, bytes: &[u8]) {
        self.keyed.update(bytes);
        self.checksum.update(bytes);
    }
}

/// All but the tag at the end, if that is right.
fn untagged(key: u128, bytes: &[u8]) -> Option<&[u8]> {
    let (body, saved) = bytes.split_last_chunk()?;
    let tag = Mac::new(Cpu::best(), key, LongItems::Nh).one(Encoded::bytes(body));
    // As one number, so that the time does not tell how many bytes were right.
    (u128::from_le_bytes(*saved) == tag.bits()).then_some(body)
}
