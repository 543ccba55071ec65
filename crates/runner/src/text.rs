//! Text files as people save them: in several encodings, with any line ends, perhaps gzipped.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use filterduel_core::{Error, Result};
use flate2::read::MultiGzDecoder;

/// The longest line, in bytes of UTF-8.
pub(crate) const MAX_LINE: usize = 1 << 20;
const MAX_DOCUMENT: u64 = 1 << 30;
const CHUNK: usize = 1 << 16;

/// Reads a whole text file of up to 1 GiB, whatever its encoding, with `\n` for line ends.
pub fn read_text(path: &Path) -> Result<String> {
    read_up_to(path, MAX_DOCUMENT)
}

pub(crate) fn read_up_to(path: &Path, limit: u64) -> Result<String> {
    let read = || {
        let mut bytes = Vec::new();
        unzip(File::open(path)?)?
            .take(limit + 1)
            .read_to_end(&mut bytes)?;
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

/// The bytes, unpacked if they are gzip.
pub(crate) fn unzip<'a>(source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut source = BufReader::new(source);
    Ok(if source.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
        Box::new(MultiGzDecoder::new(source))
    } else {
        Box::new(source)
    })
}

/// The encoding: by byte-order mark, by UTF-16's zero bytes, or else UTF-8 if all of the file is
/// that, and Windows-1252 if none of it is.
pub(crate) fn detect(mut source: impl Read, max_line: usize) -> io::Result<&'static Encoding> {
    let mut pending = Vec::new();
    source
        .by_ref()
        .take(CHUNK as u64)
        .read_to_end(&mut pending)?;
    if let Some(encoding) = marked(&pending)? {
        return Ok(encoding);
    }
    let (mut accented, mut broken, mut line) = (0u64, 0u64, 0);
    while !pending.is_empty() {
        let held = pending.len();
        source
            .by_ref()
            .take(CHUNK as u64)
            .read_to_end(&mut pending)?;
        // A chunk is cut after an ASCII byte, and so never inside a character.
        let cut = pending
            .iter()
            .rposition(u8::is_ascii)
            .filter(|_| pending.len() > held);
        let cut = cut.map_or(pending.len(), |last| last + 1);
        for piece in pending[..cut].utf8_chunks() {
            accented += (piece.valid().len() - piece.valid().chars().count()) as u64;
            broken += u64::from(!piece.invalid().is_empty());
        }
        let since_end = pending[..cut]
            .iter()
            .rev()
            .position(|byte| b"\r\n".contains(byte));
        line = since_end.unwrap_or(line + cut);
        if line > max_line {
            // Decoding will refuse this line, and name it.
            break;
        }
        pending.drain(..cut);
    }
    match (accented, broken) {
        (_, 0) => Ok(UTF_8),
        // A few pairs of Windows-1252 letters happen to spell UTF-8.
        _ if accented * 10 < broken => Ok(WINDOWS_1252),
        _ => Err(io::Error::other(
            "it mixes UTF-8 with another encoding; save it in one, or for keys give --encoding",
        )),
    }
}

fn marked(start: &[u8]) -> io::Result<Option<&'static Encoding>> {
    let refuse = |what| Err(io::Error::other(format!("{what}; save it as UTF-8 text")));
    if start.starts_with(&[0xff, 0xfe, 0, 0]) || start.starts_with(&[0, 0, 0xfe, 0xff]) {
        return refuse("it is in UTF-32");
    }
    if start.starts_with(b"PK\x03\x04") {
        return refuse("it is a zip archive or a spreadsheet");
    }
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return Ok(Some(encoding));
    }
    let zeros = |parity| {
        start
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
    };
    match (zeros(0), zeros(1)) {
        (0, 0) => Ok(None),
        (even, odd) if odd > 4 * even && odd > start.len() / 64 => Ok(Some(UTF_16LE)),
        (even, odd) if even > 4 * odd && even > start.len() / 64 => Ok(Some(UTF_16BE)),
        _ => refuse("it holds zero bytes, as a binary file does"),
    }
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
        for byte in text.bytes() {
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
