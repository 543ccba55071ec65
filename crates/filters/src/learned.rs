//! Filters in which a trained model routes each item to a backup Bloom filter.
//!
//! A `corpus` is split and a model `trained` on it. The `search` cuts the scores into regions and
//! gives each a rate, the `plan` turns those into backups, and each trial builds a `filter`.

mod backup;
mod census;
mod corpus;
mod designs;
mod filter;
mod ngram;
mod plan;
mod search;
mod synthetic;
mod trained;

use filterduel_core::{Registry, Result};

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    for entry in designs::entries() {
        registry.add(entry)?;
    }
    registry.add(ngram::entry()).map(drop)
}
