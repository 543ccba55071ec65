//! What the adapters share.

use std::f64::consts::LN_2;

use filterduel_core::{Error, Filter, Item, Result, Sizing};
use serde::Serialize;
use serde::de::DeserializeOwned;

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

impl<F: 'static> Refusing<F>
where
    Self: Filter,
{
    pub(super) fn holding(filter: F, members: &[Item]) -> Result<Box<dyn Filter>> {
        let refused = Vec::new();
        let mut built = Self { filter, refused };
        built.refused = fill(&mut built, members)?;
        Ok(Box::new(built))
    }
}

/// The size of a Bloom filter whose crate sizes it by the textbook.
pub(super) struct Textbook {
    pub(super) n: usize,
    pub(super) fpr: f64,
}

impl Textbook {
    /// Refuses one that would not fit in memory.
    pub(super) fn of(sizing: &Sizing) -> Result<Self> {
        let (n, fpr) = (sizing.n, sizing.fpr);
        sizing.check_memory(n as f64 * -fpr.ln() / (LN_2 * LN_2))?;
        Ok(Self { n, fpr })
    }
}
