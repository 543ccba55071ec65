use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use filterduel_core::Ability::{Reveal, Save, Steady};
use filterduel_core::{
    Blueprint, Build, Design, Error, Facts, Filter, Item, Promise, Result, Seed, Sizing,
};
use serde::{Deserialize, Serialize};
use xorf::{BinaryFuse8, BinaryFuse16, BinaryFuse32, Filter as _, Xor8, Xor16, Xor32};

use super::adapter::{blueprint, from_json, published, to_json};

/// Building takes far more memory than the filter: six tables of 16-byte entries, and a stack.
const BUILD_BITS_PER_KEY: f64 = 8.0 * 150.0;
/// A binary fuse filter's build has tables of 8, 4 and 1 bytes, twice.
const FUSE_BUILD_BITS_PER_KEY: f64 = 8.0 * 36.0;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Xorf<const FUSE: bool>;

#[derive(Clone, Serialize, Deserialize)]
enum Built {
    Narrow(Xor8),
    Medium(Xor16),
    Wide(Xor32),
    NarrowFuse(BinaryFuse8),
    MediumFuse(BinaryFuse16),
    WideFuse(BinaryFuse32),
}

impl<const FUSE: bool> Design for Xorf<FUSE> {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let each = if FUSE {
            FUSE_BUILD_BITS_PER_KEY
        } else {
            BUILD_BITS_PER_KEY
        };
        sizing.check_memory(sizing.n as f64 * each)?;
        let rate = |width: i32| 0.5f64.powi(width);
        let width = ([8, 16, 32].into_iter()).find(|width| rate(*width) <= sizing.fpr);
        let width = width
            .ok_or_else(|| Error::unsupported("its widest fingerprints give a rate of 2^-32"))?;
        let basis = format!("the rate of its {width}-bit fingerprints");
        // Spare slots are filled from the thread's generator. That is no key: the hashing is fixed.
        let mut facts =
            Facts::new([Save, Reveal, Steady]).promise(Promise::new(rate(width), basis));
        facts.irreproducible = true;
        let facts = facts.public("fixed_hash", 1.0);
        let build = move |build: &Build| Built::new(FUSE, width, build.members);
        Ok(blueprint(
            published("xorf", facts, None, None),
            build,
            from_json,
        ))
    }
}

impl Built {
    fn new(is_fuse: bool, width: i32, members: &[Item]) -> Result<Self> {
        // The crate never returns if two keys are equal.
        let mut keys: Vec<u64> = members.iter().map(key).collect();
        keys.sort_unstable();
        keys.dedup();
        let built = match (is_fuse, width) {
            (false, 8) => Ok(Self::Narrow(keys.into())),
            (false, 16) => Ok(Self::Medium(keys.into())),
            (false, _) => Ok(Self::Wide(keys.into())),
            (true, 8) => keys.try_into().map(Self::NarrowFuse),
            (true, 16) => keys.try_into().map(Self::MediumFuse),
            (true, _) => keys.try_into().map(Self::WideFuse),
        };
        built.map_err(Error::thrown)
    }
}

impl Filter for Built {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        let key = key(item);
        Ok(match self {
            Self::Narrow(filter) => filter.contains(&key),
            Self::Medium(filter) => filter.contains(&key),
            Self::Wide(filter) => filter.contains(&key),
            Self::NarrowFuse(filter) => filter.contains(&key),
            Self::MediumFuse(filter) => filter.contains(&key),
            Self::WideFuse(filter) => filter.contains(&key),
        })
    }

    fn bits(&self) -> Option<u64> {
        Some(match self {
            Self::Narrow(filter) => 8 * filter.len(),
            Self::Medium(filter) => 16 * filter.len(),
            Self::Wide(filter) => 32 * filter.len(),
            Self::NarrowFuse(filter) => 8 * filter.len(),
            Self::MediumFuse(filter) => 16 * filter.len(),
            Self::WideFuse(filter) => 32 * filter.len(),
        } as u64)
    }

    fn reveal(&self, _: Seed) -> Result<Box<dyn Filter>> {
        Ok(Box::new(self.clone()))
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        to_json(self)
    }
}

/// The crate takes integers only. Its own `HashProxy` makes them this way.
fn key(item: &Item) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(item.as_bytes())
}
