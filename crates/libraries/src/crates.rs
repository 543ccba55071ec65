//! Published crates, each through its own API and as its users get it: one that draws a random key
//! is given the trial's seed, and one with fixed hashing keeps it.

mod bloomfilter;
mod cuckoofilter;
mod fastbloom;
mod qfilter;
mod sbbf;
mod xorf;

use std::f64::consts::LN_2;

use filterduel_core::{Design, Entry, Error, Filter, Item, Registry, Result, Sizing};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    let entries: [Entry<dyn Design>; _] = [
        Entry::of::<fastbloom::Fastbloom>(
            "fastbloom",
            "The fastbloom crate: a Bloom filter with a SipHash key for each instance",
        ),
        Entry::of::<bloomfilter::Bloomfilter>(
            "bloomfilter",
            "The bloomfilter crate: a Bloom filter with two SipHash keys for each instance",
        ),
        Entry::of::<cuckoofilter::Cuckoofilter>(
            "cuckoofilter",
            "The cuckoofilter crate: 8-bit fingerprints and fixed hashing",
        ),
        Entry::of::<xorf::Xorf>(
            "xorf",
            "The xorf crate: the narrowest xor filter that meets the rate",
        ),
        Entry::of::<qfilter::Qfilter>(
            "qfilter",
            "The qfilter crate: a quotient filter with fixed hashing",
        ),
        Entry::of::<sbbf::Sbbf>(
            "sbbf",
            "The sbbf-rs-safe crate: Parquet's split-block Bloom filter, with xxHash64",
        ),
    ];
    for entry in entries {
        registry.add(entry)?;
    }
    Ok(())
}

/// Refuses a Bloom filter of textbook size that would not fit in memory.
fn check_textbook_size(sizing: &Sizing) -> Result<()> {
    sizing.check_memory(sizing.n as f64 * -sizing.fpr.ln() / (LN_2 * LN_2))
}

/// Inserts the members, and returns the indices of those refused.
fn fill(filter: &mut impl Filter, members: &[Item]) -> Result<Vec<usize>> {
    let mut refused = Vec::new();
    for (index, member) in members.iter().enumerate() {
        if !filter.insert(member)? {
            refused.push(index);
        }
    }
    Ok(refused)
}

fn to_json(filter: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(filter).map_err(Error::failed)
}

fn from_json<T: DeserializeOwned>(state: &[u8]) -> Result<T> {
    serde_json::from_slice(state).map_err(unreadable)
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::failed(cause).at("the saved state cannot be read")
}
