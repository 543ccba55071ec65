//! A filter that has the operation: the set itself.

use filterduel_core::rand::RngExt;
use filterduel_core::{Blueprint, Build, Call, Design, Entry, Facts, Filter, Item};
use filterduel_core::{ItemSet, Operation, Result, SeededRng, Sizing};
use serde::{Deserialize, Serialize};

use crate::SizeWith;

pub fn entry() -> Entry<dyn Design> {
    let summary = "A set that tells its size";
    Entry::of::<Telling>("my_plugin_filter", summary).variant("noise: 100")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Telling {
    /// The most that is added to each size at random.
    noise: u16,
}

impl Design for Telling {
    fn plan(&self, _: &Sizing) -> Result<Box<dyn Blueprint>> {
        Ok(Box::new(self.clone()))
    }
}

impl Blueprint for Telling {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        Ok(Box::new(Built {
            members: build.members.iter().cloned().collect(),
            noise: self.noise.into(),
            rng: build.seed.rng(),
        }))
    }

    fn facts(&self) -> Facts {
        Facts::new([SizeWith::ABILITY])
    }
}

struct Built {
    members: ItemSet,
    noise: usize,
    rng: SeededRng,
}

impl Filter for Built {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.members.contains(item))
    }

    fn perform(&mut self, call: &mut Call) -> Result<()> {
        call.answer(|SizeWith(item)| {
            let size = self.members.len() + usize::from(!self.members.contains(&item));
            Ok(size + self.rng.random_range(0..=self.noise))
        })
    }
}
