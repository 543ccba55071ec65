//! Text files as people save them: perhaps packed, in several encodings, with any line ends.

mod encoding;
mod foreign;
mod packing;

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding::CHUNK;
pub(crate) use encoding::{detect, may_have_long_lines};
use encoding_rs::{Decoder, DecoderResult, Encoding};
use filterduel_core::{Error, Result};
pub(crate) use packing::{Packing, unpack};

/// The longest line, in bytes of UTF-8.
pub(crate) const MAX_LINE: usize = 1 << 20;
const MAX_DOCUMENT: u64 = 1 << 30;

/// Reads a whole text file of up to 1 GiB, whatever its encoding, with `\n` for line ends.
pub fn read_text(path: &Path) -> Result<String> {
    read_up_to(path, MAX_DOCUMENT)
}

/// The same, for a file of at most `limit` bytes.
pub fn read_up_to(path: &Path, limit: u64) -> Result<String> {
    let read = || {
        let mut bytes = Vec::new();
        unpack(path)?.1.take(limit + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > limit {
            return Err(io::Error::other(format!(
                "larger than the limit of {} MiB",
                limit >> 20
            )));
        }
        let mut text = String::new();
        let mut decoded = Decoded::new(&bytes[..], detect(&bytes[..], usize::MAX)?, usize::MAX);
        decoded.read_to_string(&mut text).map(|_| text)
    };
    read().map_err(|cause| Error::invalid(cause).at(path.display()))
}

/// Gives UTF-8 with `\n` for line ends. It refuses bytes that are not of the encoding and lines
/// that are too long, naming the line.
pub(crate) struct Decoded<R> {
    source: BufReader<R>,
    decoder: Option<Decoder>,
    ready: Vec<u8>,
    given: usize,
    after_return: bool,
    line: u64,
    line_length: usize,
    max_line: usize,
}

impl<R: Read> Decoded<R> {
    pub(crate) fn new(source: R, encoding: &'static Encoding, max_line: usize) -> Self {
        Self {
            source: BufReader::with_capacity(CHUNK, source),
            decoder: Some(encoding.new_decoder_with_bom_removal()),
            ready: Vec::new(),
            given: 0,
            after_return: false,
            line: 1,
            line_length: 0,
            max_line,
        }
    }

    fn decode_more(&mut self, mut decoder: Decoder) -> io::Result<()> {
        let raw = self.source.fill_buf()?;
        let last = raw.is_empty();
        let mut text = String::with_capacity(3 * raw.len() + 16);
        let (outcome, read) = decoder.decode_to_string_without_replacement(raw, &mut text, last);
        self.source.consume(read);
        self.ready.clear();
        self.given = 0;
        for (place, byte) in text.bytes().enumerate() {
            // A file that was saved twice, or joined from several, has further byte-order marks.
            if self.line_length == 0 && is_in_mark(&text, place) {
                continue;
            }
            let second_half = std::mem::replace(&mut self.after_return, byte == b'\r');
            match byte {
                b'\n' if second_half => {}
                b'\n' | b'\r' => {
                    self.ready.push(b'\n');
                    (self.line, self.line_length) = (self.line + 1, 0);
                }
                _ if self.line_length == self.max_line => {
                    return Err(
                        self.error(&format!("longer than the limit of {} bytes", self.max_line))
                    );
                }
                _ => {
                    self.ready.push(byte);
                    self.line_length += 1;
                }
            }
        }
        if matches!(outcome, DecoderResult::Malformed(..)) {
            return Err(self.error(&format!("not valid {}", decoder.encoding().name())));
        }
        self.decoder = (!last).then_some(decoder);
        Ok(())
    }

    fn error(&self, cause: &str) -> io::Error {
        io::Error::other(format!("line {}: {cause}", self.line))
    }
}

fn is_in_mark(text: &str, place: usize) -> bool {
    text[text.floor_char_boundary(place)..].starts_with('\u{feff}')
}

impl<R: Read> BufRead for Decoded<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.given == self.ready.len()
            && let Some(decoder) = self.decoder.take()
        {
            self.decode_more(decoder)?;
        }
        Ok(&self.ready[self.given..])
    }

    fn consume(&mut self, amount: usize) {
        self.given += amount;
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}
