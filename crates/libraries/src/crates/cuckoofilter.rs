use std::hash::DefaultHasher;

use cuckoofilter::{CuckooFilter, ExportedCuckooFilter};
use filterduel_core::Ability::{Insert, Refuse, Remove, Reveal, Save};
use filterduel_core::{
    Blueprint, Build, Design, Facts, Filter, Item, Promise, Result, Seed, Sizing,
};
use serde::{Deserialize, Serialize};

use super::adapter::{Refusing, blueprint, from_json, published, to_json};

/// A lookup compares 8 fingerprints of 8 bits, and neither number can be changed.
const RATE: f64 = 8.0 / 256.0;
const EVICTION: &str = "A refused insert drops an earlier member, as its documentation says.";

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Cuckoofilter;

type Built = Refusing<CuckooFilter<DefaultHasher>>;

impl Design for Cuckoofilter {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let n = sizing.n;
        sizing.check_memory(8.0 * (n as f64).log2().ceil().exp2())?;
        // Not steady, since a refused insert evicts a member. Evictions use the thread's generator.
        let mut facts = Facts::new([Insert, Remove, Save, Reveal, Refuse])
            .promise(Promise::new(RATE, "the bound for its 8-bit fingerprints"));
        facts.irreproducible = true;
        let facts = published("cuckoofilter", facts, None, Some(EVICTION));
        let build =
            move |build: &Build| Built::holding(CuckooFilter::with_capacity(n), build.members);
        let load = |state: &[u8]| {
            let (values, length) = from_json(state)?;
            Built::holding(ExportedCuckooFilter { values, length }.into(), &[])
        };
        Ok(blueprint(facts, build, load))
    }
}

impl Filter for Built {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.filter.contains(item.as_bytes()))
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        Ok(self.filter.add(item.as_bytes()).is_ok())
    }

    fn remove(&mut self, item: &Item) -> Result<bool> {
        Ok(self.filter.delete(item.as_bytes()))
    }

    fn refused(&self) -> &[usize] {
        &self.refused
    }

    fn bits(&self) -> Option<u64> {
        Some(8 * (self.filter.memory_usage() - size_of_val(&self.filter)) as u64)
    }

    fn reveal(&self, _: Seed) -> Result<Box<dyn Filter>> {
        Ok(Box::new(Self::holding(self.filter.export().into(), &[])?))
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let exported = self.filter.export();
        to_json(&(exported.values, exported.length))
    }
}
