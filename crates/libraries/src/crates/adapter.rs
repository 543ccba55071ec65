//! What the adapters share.

use std::f64::consts::LN_2;

use filterduel_core::{Blueprint, Build, Error, Facts, Filter, Item, Offer, Result, Sizing};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The blueprint whose closures keep the sizes that an adapter's `plan` has worked out.
pub(super) fn blueprint<F: Filter + 'static>(
    facts: Facts,
    build: impl Fn(&Build) -> Result<F> + Send + Sync + 'static,
    load: fn(&[u8]) -> Result<F>,
) -> Box<dyn Blueprint> {
    Box::new(Plan { facts, build, load })
}

struct Plan<B, F> {
    facts: Facts,
    build: B,
    load: fn(&[u8]) -> Result<F>,
}

impl<F: Filter + 'static, B: Fn(&Build) -> Result<F> + Send + Sync> Blueprint for Plan<B, F> {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        Ok(Box::new((self.build)(build)?))
    }

    fn facts(&self) -> Facts {
        self.facts.clone()
    }

    fn load(&self, state: &[u8]) -> Result<Box<dyn Filter>> {
        Ok(Box::new((self.load)(state)?))
    }
}

/// These facts, of a filter that `cargo add` gets under this name.
pub(super) fn published(
    name: &str,
    mut facts: Facts,
    key: Option<&str>,
    known_bug: Option<&str>,
) -> Facts {
    let offer = facts.offer.insert(Offer::new(format!("cargo add {name}")));
    (offer.key, offer.known_bug) = (key.map(str::to_owned), known_bug.map(str::to_owned));
    facts
}

/// Inserts the members, and returns the indices of those refused.
pub(super) fn fill(filter: &mut impl Filter, members: &[Item]) -> Result<Vec<usize>> {
    let mut refused = Vec::new();
    for (index, member) in members.iter().enumerate() {
        if !filter.insert(member)? {
            refused.push(index);
        }
    }
    Ok(refused)
}

pub(super) fn to_json(filter: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(filter).map_err(Error::failed)
}

pub(super) fn from_json<T: DeserializeOwned>(state: &[u8]) -> Result<T> {
    serde_json::from_slice(state).map_err(unreadable)
}

pub(super) fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::failed(cause).at("the saved state cannot be read")
}

/// A crate's filter, with the indices of the members that its build refused.
pub(super) struct Refusing<F> {
    pub(super) filter: F,
    pub(super) refused: Vec<usize>,
}

impl<F> Refusing<F>
where
    Self: Filter,
{
    pub(super) fn holding(filter: F, members: &[Item]) -> Result<Self> {
        let refused = Vec::new();
        let mut built = Self { filter, refused };
        built.refused = fill(&mut built, members)?;
        Ok(built)
    }
}

/// Refuses a Bloom filter that would not fit in memory, where its crate sizes it by the textbook.
pub(super) fn check_textbook_size(sizing: &Sizing) -> Result<()> {
    sizing.check_memory(textbook_bits(sizing))
}

pub(super) fn textbook_bits(sizing: &Sizing) -> f64 {
    sizing.n as f64 * -sizing.fpr.ln() / (LN_2 * LN_2)
}
