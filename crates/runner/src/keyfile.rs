//! Key files: one key a line, or a table with a key and a label.

mod format;
mod layout;
mod rows;
mod sample;
mod tally;
mod words;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;
use filterduel_challenger::KeyStream;
use filterduel_core::{Error, Item, Keys, Result};
use filterduel_results::KeyInfo;
use tempfile::NamedTempFile;

pub use format::KeyFormat;
use layout::{Key, Layout};
use rows::Rows;
use tally::Tally;

use crate::text::{Decoded, MAX_LINE, detect, unzip};

/// A file of keys whose encoding and layout are known.
#[derive(Clone)]
pub struct KeyFile {
    source: Source,
    layout: Layout,
    flags: Vec<String>,
}

#[derive(Clone)]
struct Source {
    name: String,
    path: PathBuf,
    encoding: &'static Encoding,
    /// A pipe can be read only once, so it is copied here.
    _copy: Option<Arc<NamedTempFile>>,
}

/// What one pass over the file found.
pub(crate) struct Scan {
    pub(crate) keys: Option<Keys>,
    pub(crate) stream: Arc<dyn KeyStream>,
    pub(crate) info: KeyInfo,
}

impl KeyFile {
    /// Works out how to read the file, which is standard input if `path` is `-`.
    pub fn open(path: &Path, format: KeyFormat) -> Result<Self> {
        let name = path.display().to_string();
        let open = || {
            let source = Source::open(path, name.clone(), format.chosen_encoding()?);
            let source = source.map_err(Error::invalid)?;
            let layout = Layout::detect(&format, |delimiter| source.rows(delimiter))?;
            let flags = format.flags();
            Ok(Self {
                source,
                layout,
                flags,
            })
        };
        open().map_err(|error: Error| error.at(&name))
    }

    /// The distinct keys.
    pub fn keys(&self) -> Result<Keys> {
        let mut tally = self.tally(true)?;
        Ok(tally
            .take_keys()
            .unwrap_or_else(|| Keys::unlabelled(Vec::new())))
    }

    /// Checks the whole file. The distinct keys are held in memory only if they are `kept`, and
    /// their order counts only if they are `streamed`.
    pub(crate) fn scan(&self, kept: bool, streamed: bool) -> Result<Scan> {
        let mut tally = self.tally(kept)?;
        let mut info = KeyInfo::default();
        info.file.clone_from(&self.source.name);
        info.flags.clone_from(&self.flags);
        info.summary = tally.summary(&self.layout.skipped);
        let keys = tally.take_keys();
        info.digest = tally.digest(keys.as_ref(), streamed);
        let (file, length) = (self.clone(), tally.rows());
        let stream = Arc::new(Stream { file, length });
        Ok(Scan { keys, stream, info })
    }

    fn tally(&self, kept: bool) -> Result<Tally> {
        let mut tally = Tally::new(kept);
        let counted = self.read().and_then(|mut keys| {
            keys.try_for_each(|key| tally.add(key?))?;
            tally.check()
        });
        counted
            .map(|()| tally)
            .map_err(|error| error.at(&self.source.name))
    }

    fn read(&self) -> Result<impl Iterator<Item = Result<Key>>> {
        let rows = self.source.rows(self.layout.delimiter)?;
        let data = rows.skip(self.layout.skipped.len());
        Ok(data.map(|row| self.layout.key(&row?)))
    }
}

impl Source {
    fn open(path: &Path, name: String, encoding: Option<&'static Encoding>) -> io::Result<Self> {
        let pipe: Option<Box<dyn Read>> = match path.metadata() {
            _ if path == Path::new("-") => Some(Box::new(io::stdin())),
            Ok(metadata) if metadata.is_file() => None,
            _ => Some(Box::new(File::open(path)?)),
        };
        let copy = pipe.map(spool).transpose()?;
        let path = copy.as_ref().map_or(path, NamedTempFile::path).to_owned();
        let detected = || detect(unzip(File::open(&path)?)?, MAX_LINE);
        Ok(Self {
            name,
            encoding: encoding.map_or_else(detected, Ok)?,
            path,
            _copy: copy.map(Arc::new),
        })
    }

    fn rows(&self, delimiter: Option<u8>) -> Result<Rows> {
        let bytes = File::open(&self.path)
            .and_then(unzip)
            .map_err(Error::invalid)?;
        Ok(Rows::new(
            Decoded::new(bytes, self.encoding, MAX_LINE),
            delimiter,
        ))
    }
}

/// Copies a pipe to a file. An endless line ends the copy, and reading the copy then refuses it.
fn spool(pipe: impl Read) -> io::Result<NamedTempFile> {
    let (mut pipe, mut copy) = (unzip(pipe)?, NamedTempFile::new()?);
    let mut chunk = Vec::new();
    // UTF-16 takes two bytes for what is one in the limit.
    while pipe
        .by_ref()
        .take(4 * MAX_LINE as u64)
        .read_to_end(&mut chunk)?
        > 0
    {
        io::Write::write_all(&mut copy, &chunk)?;
        if !chunk.iter().any(|byte| b"\r\n".contains(byte)) {
            break;
        }
        chunk.clear();
    }
    Ok(copy)
}

struct Stream {
    file: KeyFile,
    length: u64,
}

impl KeyStream for Stream {
    fn length(&self) -> u64 {
        self.length
    }

    fn open(&self) -> Result<Box<dyn Iterator<Item = Result<Item>> + '_>> {
        let locate = |error: Error| error.at(&self.file.source.name);
        let keys = self.file.read().map_err(locate)?;
        Ok(Box::new(
            keys.map(move |key| key.map(|key| key.item).map_err(locate)),
        ))
    }
}
