use filterduel_core::{Error, Item, ItemSet, Keys, Result};
use sha2::{Digest, Sha256};

use super::layout::Key;
use super::rows::Row;

const MAX_KEPT_BYTES: usize = 8 << 30;
/// What a set spends on a key besides its bytes.
const KEY_OVERHEAD: usize = 64;

/// What a pass over a key file has seen.
#[derive(Default)]
pub(super) struct Tally {
    kept: bool,
    rows: u64,
    labelled: bool,
    members: ItemSet,
    non_members: ItemSet,
    kept_bytes: usize,
    in_order: Sha256,
}

impl Tally {
    pub(super) fn new(kept: bool) -> Self {
        Self {
            kept,
            ..Self::default()
        }
    }

    pub(super) fn add(&mut self, Key { item, label }: Key) -> Result<()> {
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
        Ok(())
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.rows == 0 {
            return Err(Error::invalid("it holds no keys"));
        }
        if self.kept && self.members.is_empty() {
            return Err(Error::invalid(
                "it has one class only: no key is labelled as a member; name the members' label \
                 with --member-label, or give --label-column none",
            ));
        }
        Ok(())
    }

    pub(super) fn rows(&self) -> u64 {
        self.rows
    }

    pub(super) fn summary(&self, skipped: &[Row]) -> String {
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
        if let Some(last) = skipped.last() {
            summary += &format!("; the header ends at line {}", last.line);
        }
        summary
    }

    pub(super) fn take_keys(&mut self) -> Option<Keys> {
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
    pub(super) fn digest(&self, keys: Option<&Keys>, streamed: bool) -> String {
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
