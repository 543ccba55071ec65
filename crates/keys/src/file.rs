//! Key files: one key a line, a table with a key and a label, or a list as it is published.
//!
//! A `source` gives the text. After a `survey` of all of it, `detect` settles on a `layout`, which
//! turns `rows` or `json` values into keys, and a `tally` counts those.

mod detect;
mod format;
mod json;
mod layout;
mod list;
mod other_text;
mod rows;
mod sample;
mod source;
mod survey;
mod tally;
mod words;

use std::path::Path;
use std::sync::Arc;

use filterduel_challenger::KeyStream;
use filterduel_core::{Error, Item, Keys, Result};
use filterduel_results::KeyInfo;
pub use format::KeyFormat;
use layout::{Entry, Layout};
use source::Source;
use tally::Tally;

/// A file of keys whose encoding and layout are known.
#[derive(Clone)]
pub struct KeyFile {
    name: String,
    source: Source,
    layout: Layout,
    flags: Vec<String>,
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
            let source = Source::open(path, format.chosen_encoding()?).map_err(Error::invalid)?;
            Ok(Self {
                name: name.clone(),
                layout: detect::layout(&source, &format)?,
                source,
                flags: format.flags(),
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
        info.file.clone_from(&self.name);
        info.flags.clone_from(&self.flags);
        info.summary = tally.summary(self.source.notes().chain(self.layout.notes()));
        let keys = tally.take_keys();
        info.digest = tally.digest(keys.as_ref(), streamed);
        let (file, length) = (self.clone(), tally.rows());
        let stream = Arc::new(Stream { file, length });
        Ok(Scan { keys, stream, info })
    }

    fn tally(&self, kept: bool) -> Result<Tally> {
        let mut tally = Tally::new(kept);
        let counted = self.layout.entries(&self.source).and_then(|mut entries| {
            entries.try_for_each(|entry| tally.add(entry?))?;
            tally.check()
        });
        counted
            .map(|()| tally)
            .map_err(|error| error.at(&self.name))
    }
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
        let locate = |error: Error| error.at(&self.file.name);
        let entries = self
            .file
            .layout
            .entries(&self.file.source)
            .map_err(locate)?;
        let items = move |entry: Result<Entry>| {
            let (keys, error) =
                entry.map_or_else(|e| (Vec::new(), Some(locate(e))), |e| (e.keys, None));
            keys.into_iter()
                .map(|key| Ok(Item::new(key)))
                .chain(error.map(Err))
        };
        Ok(Box::new(entries.flat_map(items)))
    }
}
