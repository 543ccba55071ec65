//! Works out a file's encoding from all of its bytes.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::foreign;

/// The bytes that are read at a time.
pub(super) const CHUNK: usize = 1 << 16;

/// The encoding: by byte-order mark, by UTF-16's zero bytes, or else UTF-8 if all of the file is
/// that, and Windows-1252 if none of it is. It stops at a line that decoding will refuse as too long.
pub(crate) fn detect(mut source: impl Read, max_line: usize) -> io::Result<&'static Encoding> {
    let mut read_more =
        |pending: &mut Vec<u8>| source.by_ref().take(CHUNK as u64).read_to_end(pending);
    let mut pending = Vec::new();
    read_more(&mut pending)?;
    foreign::check(&pending)?;
    let marked = Encoding::for_bom(&pending).map(|(encoding, _)| encoding);
    let (mut census, mut widths) = (Census::default(), Widths::default());
    loop {
        let is_last = read_more(&mut pending)? == 0;
        // A chunk is cut before the last character, which the next one may complete.
        let mut near_the_end = (pending.len().saturating_sub(4)..pending.len()).rev();
        let last_start = near_the_end.find(|place| pending[*place] & 0xc0 != 0x80);
        let cut = last_start.filter(|_| !is_last).unwrap_or(pending.len());
        census.add(&pending[..cut]);
        widths.add(&pending[..cut]);
        if is_last || census.line > max_line {
            let encoding = marked.map_or_else(|| census.encoding(), Ok)?;
            return match widths.are_mixed(census.accented + census.broken) {
                true => Err(io::Error::other(
                    "it mixes UTF-16 with another encoding; save all of it in one",
                )),
                false => Ok(encoding),
            };
        }
        pending.drain(..cut);
    }
}

/// Whether a file that starts like this could be JSON, FASTA or FASTQ, whose one line may hold all its keys.
pub(crate) fn may_have_long_lines(start: &[u8]) -> bool {
    let first = start.iter().find(|byte| byte.is_ascii_graphic());
    matches!(first, Some(b'[' | b'{' | b'>' | b'@'))
}

/// Tells a file that has lines of both one and two bytes a letter, as appending can leave it.
#[derive(Default)]
struct Widths {
    /// Whether a line ends as in UTF-16, beside a zero byte.
    has_wide_end: bool,
    /// The longest run of ASCII text that has a line's end.
    narrow: usize,
    run: usize,
    run_has_end: bool,
    last: Option<u8>,
}

impl Widths {
    /// Chinese in UTF-16 spells a shorter run by chance.
    const SURE_RUN: usize = 32;
    /// This is enough in a file with no byte beyond ASCII but its byte-order marks.
    const SHORT_RUN: usize = 10;
    const BYTES_OF_MARKS: u64 = 4;

    fn add(&mut self, bytes: &[u8]) {
        if self.narrow >= Self::SURE_RUN && !bytes.contains(&0) {
            return self.last = bytes.last().copied();
        }
        for &byte in bytes {
            let pair = (self.last.replace(byte), byte);
            self.has_wide_end |= matches!(pair, (Some(0), b'\n') | (Some(b'\n'), 0));
            if byte.is_ascii_graphic() || byte.is_ascii_whitespace() {
                self.run += 1;
                self.run_has_end |= byte == b'\n';
                if self.run_has_end {
                    self.narrow = self.narrow.max(self.run);
                }
            } else {
                (self.run, self.run_has_end) = (0, false);
            }
        }
    }

    fn are_mixed(&self, beyond_ascii: u64) -> bool {
        let least = match beyond_ascii <= Self::BYTES_OF_MARKS {
            true => Self::SHORT_RUN,
            false => Self::SURE_RUN,
        };
        self.has_wide_end && self.narrow >= least
    }
}

#[derive(Default)]
struct Census {
    bytes: u64,
    /// At even places, and at odd ones.
    zeros: [u64; 2],
    /// The further bytes of UTF-8's longer characters.
    accented: u64,
    /// The places that are not UTF-8.
    broken: u64,
    /// The length of the last line so far.
    line: usize,
}

impl Census {
    fn add(&mut self, bytes: &[u8]) {
        if bytes.contains(&0) {
            for (place, byte) in (self.bytes..).zip(bytes) {
                self.zeros[place as usize % 2] += u64::from(*byte == 0);
            }
        }
        self.bytes += bytes.len() as u64;
        if !bytes.is_ascii() {
            for piece in bytes.utf8_chunks() {
                self.accented += (piece.valid().len() - piece.valid().chars().count()) as u64;
                self.broken += u64::from(!piece.invalid().is_empty());
            }
        }
        let since_end = bytes.iter().rev().position(|byte| b"\r\n".contains(byte));
        self.line = since_end.unwrap_or(self.line + bytes.len());
    }

    fn encoding(&self) -> io::Result<&'static Encoding> {
        let is_high_byte = |here: u64, other: u64| here > 4 * other && here > self.bytes / 64;
        match self.zeros {
            [even, odd] if is_high_byte(odd, even) => Ok(UTF_16LE),
            [even, odd] if is_high_byte(even, odd) => Ok(UTF_16BE),
            [0, 0] if self.broken == 0 => Ok(UTF_8),
            // A few pairs of Windows-1252 letters happen to spell UTF-8.
            [0, 0] if self.accented * 10 < self.broken => Ok(WINDOWS_1252),
            [0, 0] => Err(io::Error::other(
                "it mixes UTF-8 with another encoding; save it in one, or for keys give --encoding",
            )),
            _ => Err(io::Error::other(
                "it holds zero bytes, as a binary file does; save it as UTF-8 text",
            )),
        }
    }
}
