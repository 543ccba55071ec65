//! Filters as the trials build them, for measurements that earn no verdict.

use filterduel_core::{Ability, Filter, Item, Result};

use crate::{PlayableCell, Record, Trial, guard};

/// Small builds differ widely, so flooding builds on about this many members in all.
const FLOODED_MEMBERS: usize = 32_768;
const MOST_FLOODED_BUILDS: usize = 256;
/// It measures on this many positives, in at most the lookups that follow.
const POSITIVES: usize = 4096;
const MOST_LOOKUPS: usize = 1 << 19;
const BATCH: usize = 1024;

impl PlayableCell {
    /// A full filter, and ordinary non-members to ask it, for timing lookups.
    pub fn specimen(&self, lookups: usize) -> Result<(Box<dyn Filter>, Vec<Item>)> {
        let mut record = Record::default();
        let mut trial = Trial::new(self, 0, &mut record);
        let set = trial.draw_set(self.matchup().settings.n)?;
        let available = self.matchup().pool().map_or(lookups, |pool| pool as usize);
        let items = trial.ordinary_items(lookups.min(available))?;
        Ok((trial.build(&set)?, items))
    }

    /// The rate on random items once a full filter has taken as many again, or `None` where it
    /// takes no inserts, or refuses one of those.
    pub fn rate_at_double(&self) -> Option<f64> {
        self.matchup().facts.can(Ability::Insert).then_some(())?;
        let builds = (FLOODED_MEMBERS / self.matchup().settings.n).clamp(1, MOST_FLOODED_BUILDS);
        // Past its capacity, a filter may refuse by throwing.
        let rates = (0..builds).map(|index| guard(|| self.flood(index, builds)).ok()?);
        Some(rates.sum::<Option<f64>>()? / builds as f64)
    }

    fn flood(&self, index: usize, builds: usize) -> Result<Option<f64>> {
        let (n, mut record) = (self.matchup().settings.n, Record::default());
        let mut trial = Trial::new(self, index as u64, &mut record);
        let set = trial.draw_set(n)?;
        let (mut filter, mut answers) = (trial.build(&set)?, [false; BATCH]);
        for start in (0..n).step_by(BATCH) {
            let items = trial.random_items(BATCH.min(n - start));
            filter.insert_batch(&items, &mut answers[..items.len()])?;
            if answers[..items.len()].contains(&false) {
                return Ok(None);
            }
        }
        let (mut positives, mut lookups) = (0, 0);
        while positives < POSITIVES / builds && lookups < MOST_LOOKUPS / builds {
            filter.contains_batch(&trial.random_items(BATCH), &mut answers)?;
            positives += answers.iter().filter(|positive| **positive).count();
            lookups += BATCH;
        }
        Ok(Some(positives as f64 / lookups as f64))
    }
}
