//! A key file's bytes, as text that can be read again and again.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};
use filterduel_core::{Error, Result};
use tempfile::NamedTempFile;

use crate::text::{Decoded, MAX_LINE, Packing, detect, may_have_long_lines, unpack};

/// The limit on a line of JSON or of a sequence, which may hold all the keys.
pub(crate) const MAX_LONG_LINE: usize = MAX_LINE.saturating_mul(8 << 10);
/// Enough of a file's start to tell its kind.
const START: u64 = 4096;

pub(crate) type Text = Decoded<Box<dyn Read>>;

#[derive(Clone)]
pub(crate) struct Source {
    path: PathBuf,
    packing: Option<Packing>,
    encoding: &'static Encoding,
    /// As long as its start allows. A pipe has been cut off beyond that.
    pub(crate) longest_line: usize,
    /// A pipe can be read only once, so it is copied here.
    _copy: Option<Arc<NamedTempFile>>,
}

impl Source {
    pub(crate) fn open(path: &Path, encoding: Option<&'static Encoding>) -> io::Result<Self> {
        let pipe: Option<Box<dyn Read>> = match path.metadata() {
            _ if path == Path::new("-") => Some(Box::new(io::stdin())),
            Ok(metadata) if metadata.is_file() => None,
            _ => Some(Box::new(File::open(path)?)),
        };
        let copy = pipe.map(spool).transpose()?;
        let path = copy.as_ref().map_or(path, NamedTempFile::path).to_owned();
        let (packing, mut bytes) = unpack(&path)?;
        let mut start = Vec::new();
        bytes.by_ref().take(START).read_to_end(&mut start)?;
        let longest_line = longest_line(&start);
        let detected = || detect(start.as_slice().chain(bytes), longest_line);
        Ok(Self {
            encoding: encoding.map_or_else(detected, Ok)?,
            longest_line,
            packing,
            path,
            _copy: copy.map(Arc::new),
        })
    }

    pub(crate) fn text(&self, max_line: usize) -> Result<Text> {
        let (_, bytes) = unpack(&self.path).map_err(Error::invalid)?;
        Ok(Decoded::new(bytes, self.encoding, max_line))
    }

    /// What it took to get the text, where that was anything.
    pub(crate) fn notes(&self) -> impl Iterator<Item = String> {
        let packing = (self.packing).map(|packing| format!("unpacked from {}", packing.name()));
        let encoding = (self.encoding != UTF_8).then(|| format!("in {}", self.encoding.name()));
        packing.into_iter().chain(encoding)
    }
}

fn longest_line(start: &[u8]) -> usize {
    if may_have_long_lines(start) {
        MAX_LONG_LINE
    } else {
        MAX_LINE
    }
}

/// Copies a pipe to a file. An endless line ends the copy, and reading the copy then refuses it.
fn spool(mut pipe: impl Read) -> io::Result<NamedTempFile> {
    let (mut copy, mut chunk) = (NamedTempFile::new()?, Vec::new());
    pipe.by_ref().take(START).read_to_end(&mut chunk)?;
    // UTF-16 takes two bytes for what is one in the limit, and packed bytes have no lines.
    let longest = match Packing::of(&chunk) {
        Some(_) => usize::MAX,
        None => longest_line(&chunk).saturating_mul(4),
    };
    let mut line = 0;
    while !chunk.is_empty() && line <= longest {
        copy.write_all(&chunk)?;
        let has_end = chunk.iter().any(|byte| b"\r\n".contains(byte));
        line = if has_end { 0 } else { line + chunk.len() };
        chunk.clear();
        pipe.by_ref()
            .take(MAX_LINE as u64)
            .read_to_end(&mut chunk)?;
    }
    Ok(copy)
}
