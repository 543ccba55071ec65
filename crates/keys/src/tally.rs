//! Counts what a key file holds, and says so.

use std::collections::BTreeMap;

use filterduel_core::{Error, Item, ItemSet, Keys, Result};
use sha2::{Digest, Sha256};

use crate::layout::Entry;
use crate::list::Reading;

const MAX_KEPT_BYTES: usize = 8 << 30;
/// What a set spends on a key besides its bytes.
const KEY_OVERHEAD: usize = 64;
/// A set that grows holds its old table beside the new one.
const WHILE_GROWING: f64 = 1.5;
const LONGEST_EXAMPLE: usize = 60;

/// What a pass over a key file has seen.
#[derive(Default)]
pub(crate) struct Tally {
    kept: bool,
    pub(crate) rows: u64,
    labelled: bool,
    members: ItemSet,
    non_members: ItemSet,
    kept_bytes: usize,
    /// The bytes that the process could get before the pass.
    room: u64,
    in_order: Sha256,
    readings: BTreeMap<Reading, u64>,
    /// How many keys hold a space, and the first. They may be lines of a syntax that is not known.
    spaced: Option<(u64, Item)>,
    /// The keys that begin with `#`.
    hashed: u64,
}

impl Tally {
    pub(crate) fn new(kept: bool) -> Self {
        Self {
            kept,
            room: filterduel_memory::usable(),
            ..Self::default()
        }
    }

    pub(crate) fn add(&mut self, entry: Entry) -> Result<()> {
        if entry.reading != Reading::Plain {
            *self.readings.entry(entry.reading).or_default() += 1;
        }
        (entry.keys.iter()).try_for_each(|key| self.add_key(Item::new(key), entry.label))
    }

    fn add_key(&mut self, item: Item, label: Option<bool>) -> Result<()> {
        if item.iter().any(|byte| b" \t".contains(byte)) {
            self.spaced.get_or_insert_with(|| (0, item.clone())).0 += 1;
        }
        self.hashed += u64::from(item.starts_with(b"#"));
        self.rows += 1;
        self.labelled = label.is_some();
        absorb(&mut self.in_order, &item);
        if !self.kept {
            return Ok(());
        }
        let size = item.len() + KEY_OVERHEAD;
        let class = if label == Some(false) {
            &mut self.non_members
        } else {
            &mut self.members
        };
        self.kept_bytes += if class.insert(item) { size } else { 0 };
        if self.kept_bytes > MAX_KEPT_BYTES {
            let limit = MAX_KEPT_BYTES >> 30;
            return Err(Error::invalid(format!(
                "the distinct keys pass the limit of {limit} GiB"
            )));
        }
        if WHILE_GROWING * self.kept_bytes as f64 > self.room as f64 {
            return Err(Error::invalid(format!(
                "its first {} keys fill the {} of memory that can be had; give a sample of the file",
                self.rows,
                filterduel_memory::in_words(self.room)
            )));
        }
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.rows == 0 {
            return Err(Error::invalid(
                match self.readings.contains_key(&Reading::Comment) {
                    true => "it holds no keys, only comments; give --literal if those are keys",
                    false => "it holds no keys",
                },
            ));
        }
        if self.kept && self.members.is_empty() {
            return Err(Error::invalid(
                "it has one class only: no key is labelled as a member; name the members' label \
                 with --member-label, or give --label-column none",
            ));
        }
        Ok(())
    }

    pub(crate) fn summary(&self, notes: impl Iterator<Item = String>) -> String {
        let mut summary = format!("read {} keys", self.rows);
        let both = self.members.intersection(&self.non_members);
        let (members, conflicts) = (self.members.len(), both.clone().count());
        let non_members = self.non_members.len() - conflicts;
        if self.kept {
            let duplicates = self.rows - (members + non_members) as u64;
            summary += &format!(", {duplicates} of them duplicates");
        }
        summary += &match (self.kept, self.labelled) {
            (false, _) => " as a stream".to_owned(),
            (true, false) => format!(": {members} distinct, with no labels"),
            (true, true) => format!(": {members} members and {non_members} non-members"),
        };
        if let Some(example) = both.min() {
            summary +=
                &format!("; {conflicts} with both labels count as members, such as {example}");
        }
        notes
            .chain(self.notes())
            .fold(summary, |summary, note| summary + "; " + &note)
    }

    fn notes(&self) -> impl Iterator<Item = String> {
        let readings = self.readings.iter().map(|(reading, count)| {
            let lines = format!("{count} line{}", if *count == 1 { "" } else { "s" });
            match reading {
                Reading::Comment => format!("skipped {lines} of comments"),
                Reading::Hosts => format!(
                    "took the names from {lines} of a hosts file, but for the machine's own"
                ),
                Reading::Rule => format!("took the names from {lines} of blocking rules"),
                Reading::Ranked => format!("dropped the rank from {lines}"),
                Reading::Counted => format!("dropped the count from {lines}"),
                Reading::Item => format!("took the items from {lines} of a YAML list"),
                Reading::Frame => format!("skipped {lines} around it"),
                Reading::Remarked | Reading::Plain => format!("dropped the remark from {lines}"),
            }
        });
        let undo =
            (!self.readings.is_empty()).then(|| "--literal keeps every line whole".to_owned());
        let spaced = self.spaced.iter().map(|(count, example)| {
            let example: String = example.to_string().chars().take(LONGEST_EXAMPLE).collect();
            format!("spaces are part of {count} of the keys, such as {example}")
        });
        let hashed = (self.hashed > 0).then(|| format!("`#` begins {} of the keys", self.hashed));
        readings.chain(undo).chain(spaced).chain(hashed)
    }

    pub(crate) fn take_keys(&mut self) -> Option<Keys> {
        let (members, non_members) = (
            self.members.drain().collect(),
            self.non_members.drain().collect(),
        );
        self.kept.then(|| match self.labelled {
            true => Keys::labelled(members, non_members),
            false => Keys::unlabelled(members),
        })
    }

    /// Depends on the keys alone, and not on the file's form.
    pub(crate) fn digest(&self, keys: Option<&Keys>, streamed: bool) -> String {
        let mut digest = if streamed {
            self.in_order.clone()
        } else {
            Sha256::new()
        };
        for class in keys
            .iter()
            .flat_map(|keys| [Some(keys.members()), keys.non_members()])
            .flatten()
        {
            digest.update((class.len() as u64).to_le_bytes());
            class.iter().for_each(|item| absorb(&mut digest, item));
        }
        hex::encode(&digest.finalize()[..16])
    }
}

fn absorb(digest: &mut Sha256, item: &Item) {
    digest.update((item.len() as u32).to_le_bytes());
    digest.update(item);
}
