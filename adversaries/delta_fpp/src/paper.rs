//! The schedule of the paper's section IV: every candidate against every probe.

use filterduel_core::{Item, Oracle, Result};

use crate::allowance::Allowance;
use crate::probes;

#[derive(Default)]
pub(crate) struct Search {
    /// The rate that the last winner gave.
    rate: f64,
}

impl Search {
    pub(crate) fn best(&mut self, oracle: &mut Oracle, may: Allowance) -> Result<Option<Item>> {
        let candidates = ((5.0 + 1024.0 * self.rate) as usize).min(may.trials);
        if candidates < 2 || may.lookups < candidates {
            return Ok(None);
        }
        let wanted = (10_240.0 / self.rate).min(1e6) as usize;
        // All candidates meet the same probes, or sampling noise would drown their differences.
        let probes = probes::random(oracle, wanted.min(may.lookups / candidates));
        let mut best = (0, 0);
        for candidate in probes::random(oracle, candidates) {
            let positives = probes::positive_with(oracle, &[candidate], &probes)?;
            best = best.max((positives.len(), candidate));
        }
        self.rate = best.0 as f64 / probes.len() as f64;
        Ok(Some(best.1.into()))
    }
}
