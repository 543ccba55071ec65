//! A key file, and one pass over it.

use std::path::Path;

use filterduel_core::{Error, Item, Keys, Result};

use crate::layout::{Entry, Layout};
use crate::source::Source;
use crate::tally::Tally;
use crate::{KeyFormat, detect};

/// A file of keys whose encoding and layout are known.
#[derive(Clone)]
pub struct KeyFile {
    name: String,
    source: Source,
    layout: Layout,
    flags: Vec<String>,
}

/// What one pass over the file found.
pub struct Scan {
    file: KeyFile,
    /// The distinct keys, if they were kept.
    pub keys: Option<Keys>,
    /// How many keys it has, repeats and all.
    pub length: u64,
    /// A digest of the keys, whatever the file's form.
    pub digest: String,
    /// What was read, in words.
    pub summary: String,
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

impl Scan {
    /// Checks the whole file. The distinct keys are held in memory only if they are `kept`, and
    /// their order counts only if they are `streamed`.
    pub fn new(file: &KeyFile, kept: bool, streamed: bool) -> Result<Self> {
        let mut tally = file.tally(kept)?;
        let summary = tally.summary(file.source.notes().chain(file.layout.notes()));
        let keys = tally.take_keys();
        Ok(Self {
            file: file.clone(),
            digest: tally.digest(keys.as_ref(), streamed),
            length: tally.rows,
            keys,
            summary,
        })
    }

    /// The file as the user named it, and the flags that said how to read it.
    pub fn origin(&self) -> (String, Vec<String>) {
        (self.file.name.clone(), self.file.flags.clone())
    }

    /// Reads the keys again in order, without holding them.
    pub fn items(&self) -> Result<Box<dyn Iterator<Item = Result<Item>> + '_>> {
        let locate = |error: Error| error.at(&self.file.name);
        let KeyFile { layout, source, .. } = &self.file;
        let entries = layout.entries(source).map_err(locate)?;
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
