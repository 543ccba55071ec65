use std::f64::consts::LN_2;

use filterduel_core::Ability::{Grow, Insert, Reveal, Save, Steady};
use filterduel_core::{Blueprint, Build, Design, Facts, Filter, Item, Result, Seed, Sizing};
use serde::{Deserialize, Serialize};

use super::adapter::{blueprint, fill, from_json, published, to_json};

const GROWTH: &str = "The rate that you ask for is that of its first layer. As it grows, the layers' \
    rates add up, towards 6.7 times as much, so ask for a seventh of the rate.";
const SMALL_FILTER: &str = " A filter this small may also miss its rate before it grows. Ask for a \
    larger capacity.";
/// Its double hashing adds about 0.5 ÷ bits to the rate, which is a tenth of it here.
const FEWEST_BITS_TIMES_RATE: f64 = 5.0;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct GrowableBloom;

#[derive(Clone, Serialize, Deserialize)]
struct Built {
    filter: growable_bloom_filter::GrowableBloom,
    first_layer: Layer,
}

/// The crate does not tell its size, so this follows its rule for each layer.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Layer {
    capacity: usize,
    rate: f64,
}

impl Layer {
    const TIGHTENING: f64 = 0.851_562_5;

    fn bits(self) -> f64 {
        let bits = (1.0 / self.rate).log2().ceil() * (self.capacity as f64 / LN_2).ceil();
        8.0 * (bits / 8.0).ceil()
    }

    /// The bits of as many layers, from this one on, as hold `capacity` items.
    fn bits_up_to(self, capacity: usize) -> u64 {
        let next = Self {
            capacity: 2 * self.capacity,
            rate: Self::TIGHTENING * self.rate,
        };
        match capacity.checked_sub(self.capacity) {
            Some(rest) => self.bits() as u64 + next.bits_up_to(rest),
            None => 0,
        }
    }
}

impl Design for GrowableBloom {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let Sizing { n, fpr, .. } = *sizing;
        let first_layer = Layer {
            capacity: n,
            rate: fpr,
        };
        sizing.check_memory(first_layer.bits())?;
        let build = move |build: &Build| {
            let filter = growable_bloom_filter::GrowableBloom::new(fpr, n);
            let mut built = Built {
                filter,
                first_layer,
            };
            fill(&mut built, build.members)?;
            Ok(built)
        };
        let facts = Facts::new([Insert, Grow, Save, Reveal, Steady]);
        let mut bugs = GROWTH.to_owned();
        bugs.extend((first_layer.bits() * fpr < FEWEST_BITS_TIMES_RATE).then_some(SMALL_FILTER));
        let facts = published("growable-bloom-filter", facts, None, Some(&bugs));
        Ok(blueprint(facts, build, from_json))
    }
}

impl Filter for Built {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.filter.contains(item.as_bytes()))
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        // Its `false` says that the item seemed to be there, and is no refusal.
        self.filter.insert(item.as_bytes());
        Ok(true)
    }

    fn bits(&self) -> Option<u64> {
        Some(self.first_layer.bits_up_to(self.filter.capacity()))
    }

    fn reveal(&self, _: Seed) -> Result<Box<dyn Filter>> {
        Ok(Box::new(self.clone()))
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        to_json(self)
    }
}
