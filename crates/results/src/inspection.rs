//! What the bits of saved filters say about their rates.

use serde::{Deserialize, Serialize};

/// All that was read in some files of saved filters.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inspection {
    /// A row for each filter, in the order of the files.
    pub saved_filters: Vec<SavedFilter>,
    /// The files and Parquet columns that have no filter, and what was passed over.
    pub without_filters: Vec<Omission>,
    /// The files that could not be read, or not to their end.
    pub errors: Vec<Omission>,
    /// The rate that no filter was to be above.
    pub fail_above: Option<f64>,
    /// The chance that any filter of honest keys is called `uneven`.
    pub false_alarms: f64,
}

/// One saved filter. A chain of layers is one filter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SavedFilter {
    /// The file, as the user named it.
    pub file: String,
    /// The name that `--format` takes.
    pub format: String,
    /// Where it lies in a file of many, such as `row group 1, column url`.
    pub place: String,
    /// Its column, in a Parquet file.
    pub column: Option<String>,
    /// The size of its table.
    pub bits: u64,
    /// The bits that an item sets. In a chain, that is in the last layer.
    pub hashes: u32,
    /// How many of the bits are 1.
    pub bits_set: u64,
    /// The chance that a random non-member reads present, under the format's own hashing.
    pub rate: f64,
    /// The lower end of a 95% interval for that.
    pub rate_low: f64,
    /// The upper end.
    pub rate_high: f64,
    /// The share of set bits to the power of `hashes`: the rate if probes were independent.
    pub ideal_rate: f64,
    /// How many distinct random items set this many bits. A full filter gives no estimate.
    pub items: Option<f64>,
    /// The items that the file counts: inserts in Redis, and values of any kind in Parquet.
    pub stored_items: Option<u64>,
    /// The rate that was wanted, as the user or else the file states it.
    pub wanted: Option<f64>,
    /// What is wrong with it.
    pub warnings: Vec<Warning>,
    /// What its warnings and its count mean, and what to change. It may be empty.
    pub advice: String,
    /// The layers of a chain that has several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub layers: Vec<Layer>,
    /// For the worst few filters, the fill along the table or along its worst layer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fill: Vec<Stretch>,
}

/// One table in a chain. Its fields mean what those of [`SavedFilter`] do.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Layer {
    pub bits: u64,
    pub hashes: u32,
    pub bits_set: u64,
    pub rate: f64,
    pub ideal_rate: f64,
    pub items: Option<f64>,
}

/// A run of neighbouring blocks. In a table without blocks, a block is a word of 64 bits.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stretch {
    /// The number of its first block.
    pub block: u64,
    /// The share of its bits that are set.
    pub mean: f64,
    /// The same in its fullest block, for split blocks.
    pub fullest: Option<f64>,
}

/// A fault in how a filter was sized or filled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Warning {
    /// Its rate is well above the one wanted.
    Overfull,
    /// Its bits are spread less evenly than chance allows, which is a sign of chosen keys.
    Uneven,
    /// A far smaller filter would do.
    Oversized,
}

/// Something for which there is no rate.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Omission {
    /// The file, as the user named it.
    pub file: String,
    /// The part of the file, such as `column url`, or nothing for all of it.
    pub place: String,
    /// Why, in words.
    pub cause: String,
}

impl Warning {
    /// Its name in the document.
    pub fn name(self) -> &'static str {
        match self {
            Self::Overfull => "overfull",
            Self::Uneven => "uneven",
            Self::Oversized => "oversized",
        }
    }
}

impl Inspection {
    /// The filters whose rate is above [`fail_above`](Self::fail_above).
    pub fn above_limit(&self) -> impl Iterator<Item = &SavedFilter> {
        let is_above = |rate| self.fail_above.is_some_and(|limit| rate > limit);
        (self.saved_filters.iter()).filter(move |filter| is_above(filter.rate))
    }
}
