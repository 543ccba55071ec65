//! The default schedule, which scores candidates by group testing.
//!
//! A candidate's score is the number of negative probes that it turns positive. A probe that stays
//! negative with a whole group of candidates in the filter stays so with each of them alone. One
//! pass over the probes thus serves the group, and its parts meet only the few that turned.

use std::cmp::Reverse;

use filterduel_core::{Item, Oracle, Result};

use crate::allowance::Allowance;
use crate::probes;

/// A group splits into parts of this size, and those into single candidates.
const PART: usize = 12;
const GROUP: usize = PART * PART;
const TRIALS_FOR_A_CANDIDATE: usize = 3;

/// There are enough probes once each empty cell that a candidate fills turns about this many.
const TURNS_FOR_A_CELL: f64 = 16.0;
const MOST_PROBES: usize = 1 << 22;

/// Good candidates grow rare as the filter fills, so their number rises with its rate.
const FEWEST_CANDIDATES: f64 = 48.0;
const CANDIDATES_AT_FULL_RATE: f64 = 512.0;

/// The lookups that estimate the rate.
const SAMPLE: usize = 1024;

/// With fewer lookups than this for an insert, they are saved for later ones.
const FEWEST_LOOKUPS: usize = 32;

pub(crate) struct Search {
    /// Items that are negative.
    negatives: Vec<u64>,
    /// The last choice's runners-up, which one insert seldom spoils.
    seeded: Vec<u64>,
    /// The share of the wanted candidates, and of the wanted probes, that the lookups allow.
    effort: f64,
}

impl Search {
    pub(crate) fn new() -> Self {
        Self {
            negatives: Vec::new(),
            seeded: Vec::new(),
            effort: 1.0,
        }
    }

    pub(crate) fn best(&mut self, oracle: &mut Oracle, may: Allowance) -> Result<Option<Item>> {
        let most_candidates = may.trials / TRIALS_FOR_A_CANDIDATE;
        if most_candidates < 2 || may.lookups < FEWEST_LOOKUPS {
            return Ok(None);
        }
        let lookups_before = oracle.queries_left();
        let sample = probes::random(oracle, SAMPLE.min(may.lookups / 16));
        let rate = probes::reading(oracle, true, &sample)?.len() as f64 / sample.len() as f64;

        let candidates = (FEWEST_CANDIDATES + CANDIDATES_AT_FULL_RATE * rate) * self.effort;
        let candidates = (candidates as usize).max(4).min(most_candidates);
        let held = oracle.n().saturating_sub(oracle.room()) + 1;
        let wanted = TURNS_FOR_A_CELL * held as f64 * (1.0 - rate) / rate;
        let wanted = (wanted * self.effort).min(MOST_PROBES.min(may.lookups / 2) as f64);
        self.renew(oracle, wanted as usize + candidates, rate, may.lookups / 2)?;

        let mut ranked = self.rank(oracle, candidates)?.into_iter();
        let best = ranked.next().inspect(|best| self.forget(&best.turned));
        self.seeded = (ranked.take(candidates / 10).map(|scored| scored.candidate)).collect();

        let spent = lookups_before - oracle.queries_left();
        let slack = may.lookups as f64 / spent.max(1) as f64;
        self.effort = (self.effort * slack.sqrt().clamp(0.5, 1.1)).clamp(1e-3, 1.0);
        Ok(best.map(|best| best.candidate.into()))
    }

    /// Drops the probes that the winner turns for good. They come in the order of `negatives`.
    fn forget(&mut self, turned: &[u64]) {
        let mut turned = turned.iter().peekable();
        (self.negatives).retain(|probe| turned.next_if_eq(&probe).is_none());
    }

    /// Brings the probes to the number wanted, trying at most `tries` new ones.
    fn renew(&mut self, oracle: &mut Oracle, wanted: usize, rate: f64, tries: usize) -> Result<()> {
        self.negatives.truncate(wanted);
        let needed = (wanted - self.negatives.len()) as f64 / (1.0 - rate).max(0.01);
        let fresh = probes::random(oracle, tries.min(needed as usize));
        (self.negatives).extend(probes::reading(oracle, false, &fresh)?);
        Ok(())
    }

    /// About `count` candidates, best first. New ones come from the probes, since an item that is
    /// positive already has no empty cell.
    fn rank(&mut self, oracle: &mut Oracle, count: usize) -> Result<Vec<Scored>> {
        let mut candidates = std::mem::take(&mut self.seeded);
        candidates.truncate(count);
        let kept = (self.negatives.len()).saturating_sub(count - candidates.len());
        candidates.extend(self.negatives.drain(kept..));
        let mut scores = Vec::new();
        for group in candidates.chunks(oracle.room().clamp(1, GROUP)) {
            score(oracle, group, &self.negatives, &mut scores)?;
        }
        scores.sort_by_key(|scored| Reverse(scored.turned.len()));
        Ok(scores)
    }
}

struct Scored {
    candidate: u64,
    /// The probes that it turns positive.
    turned: Vec<u64>,
}

/// Adds each candidate of the group to `scores`.
fn score(
    oracle: &mut Oracle,
    group: &[u64],
    negatives: &[u64],
    scores: &mut Vec<Scored>,
) -> Result<()> {
    let turned = probes::positive_with(oracle, group, negatives)?;
    if group.len() == 1 || turned.is_empty() {
        scores.extend(group.iter().map(|&candidate| Scored {
            candidate,
            turned: turned.clone(),
        }));
        return Ok(());
    }
    let size = if group.len() > PART { PART } else { 1 };
    (group.chunks(size)).try_for_each(|part| score(oracle, part, &turned, scores))
}
