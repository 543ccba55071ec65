use encoding_rs::Encoding;
use filterduel_core::{Error, Result};

use crate::words::same;

/// How to read a key file. Whatever is left out is worked out from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyFormat {
    /// The text encoding, such as `utf-8` or `windows-1252`.
    pub encoding: Option<String>,
    /// `comma`, `semicolon`, `tab`, one ASCII character, or `none` for one key a line.
    pub delimiter: Option<String>,
    /// The column of keys, by its header or its number from 1.
    pub key_column: Option<String>,
    /// The column of labels, likewise, or `none`.
    pub label_column: Option<String>,
    /// The labels that mark members, in place of the usual words. Any other marks a non-member.
    pub member_labels: Vec<String>,
    /// How many rows stand above the first key, not counting blank ones.
    pub skip_rows: Option<usize>,
    /// Takes no line for a comment, JSON or a block list's syntax, for keys that look like those.
    pub literal: bool,
    /// Cuts each sequence or other key into all its runs of this many letters.
    pub kmer: Option<usize>,
}

impl KeyFormat {
    pub(crate) fn chosen_encoding(&self) -> Result<Option<&'static Encoding>> {
        let known = |label: &String| {
            let usual = ["utf-8", "utf-16le", "utf-16be", "windows-1252", "latin1"];
            Encoding::for_label_no_replacement(label.as_bytes())
                .ok_or_else(|| Error::unknown("encoding", label, usual))
        };
        self.encoding.as_ref().map(known).transpose()
    }

    pub(crate) fn labels_named(&self) -> bool {
        !self.member_labels.is_empty()
            || self
                .label_column
                .as_deref()
                .is_some_and(|name| name != "none")
    }

    pub(crate) fn is_member_label(&self, field: &str) -> bool {
        self.member_labels.iter().any(|label| same(label, field))
    }

    /// The delimiters that the file may have.
    pub(crate) fn delimiters(&self) -> Result<Vec<u8>> {
        Ok(match self.delimiter.as_deref() {
            None => b"\t;,".to_vec(),
            Some("none") => Vec::new(),
            Some("comma") => vec![b','],
            Some("semicolon") => vec![b';'],
            Some("tab" | "\\t") => vec![b'\t'],
            Some(single) if single.len() == 1 => single.into(),
            Some(other) => {
                return Err(Error::unknown(
                    "delimiter",
                    other,
                    ["comma", "semicolon", "tab", "none"],
                ));
            }
        })
    }

    /// The command-line flags that say the same.
    pub(crate) fn flags(&self) -> Vec<String> {
        let given = [
            ("encoding", self.encoding.clone()),
            ("delimiter", self.delimiter.clone()),
            ("key-column", self.key_column.clone()),
            ("label-column", self.label_column.clone()),
            ("skip-rows", self.skip_rows.map(|rows| rows.to_string())),
            ("kmer", self.kmer.map(|k| k.to_string())),
        ];
        let labels = self
            .member_labels
            .iter()
            .map(|label| ("member-label", Some(label.clone())));
        let flags = given.into_iter().chain(labels);
        flags
            .filter_map(|(flag, value)| Some(format!("--{flag}={}", value?)))
            .chain(self.literal.then(|| "--literal".to_owned()))
            .collect()
    }
}
