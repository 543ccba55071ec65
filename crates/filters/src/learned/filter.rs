//! A built learned filter.

use std::sync::Arc;

use filterduel_core::{Filter, Item, Result, Seed};

use super::trained::Scorer;
use crate::classic::bloom::BloomFilter;

/// The memory of one threshold.
const CUT_BITS: u64 = 64;

/// Sends each item to a region by its score.
#[derive(Clone)]
pub(super) struct Router {
    pub(super) scorer: Scorer,
    /// The rising scores at which the regions after the first start.
    pub(super) cuts: Arc<[f64]>,
}

impl Router {
    /// The memory of a router with this many regions.
    pub(super) fn bits(scorer: &Scorer, regions: usize) -> u64 {
        scorer
            .bits()
            .saturating_add(CUT_BITS * (regions as u64 - 1))
    }

    pub(super) fn region_of(&self, score: f64) -> usize {
        self.cuts.partition_point(|cut| *cut <= score)
    }

    pub(super) fn revealed(&self, guess: Seed) -> Self {
        Self {
            scorer: self.scorer.revealed(guess),
            cuts: self.cuts.clone(),
        }
    }
}

/// Wherever a Bloom filter is absent, every item passes.
pub(super) struct LearnedFilter {
    pub(super) front: Option<BloomFilter>,
    pub(super) router: Router,
    /// One for each region.
    pub(super) backups: Vec<Option<BloomFilter>>,
}

fn passes(stage: &mut Option<BloomFilter>, item: &Item) -> Result<bool> {
    stage
        .as_mut()
        .map_or(Ok(true), |bloom| bloom.contains(item))
}

impl Filter for LearnedFilter {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        if !passes(&mut self.front, item)? {
            return Ok(false);
        }
        let region = self.router.region_of(self.router.scorer.score(item)?);
        passes(&mut self.backups[region], item)
    }

    fn bits(&self) -> Option<u64> {
        let blooms = self.backups.iter().chain([&self.front]).flatten();
        let bloom_bits: u64 = blooms.filter_map(Filter::bits).sum();
        Some(Router::bits(&self.router.scorer, self.backups.len()) + bloom_bits)
    }

    fn reveal(&self, guess: Seed) -> Result<Box<dyn Filter>> {
        let revealed = |(stage, index): (&Option<BloomFilter>, u64)| {
            stage.as_ref().map(|bloom| bloom.revealed(guess.nth(index)))
        };
        Ok(Box::new(Self {
            front: revealed((&self.front, 0)),
            router: self.router.revealed(guess),
            backups: self.backups.iter().zip(1..).map(revealed).collect(),
        }))
    }
}
