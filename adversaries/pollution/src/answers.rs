//! With copies that only take inserts and answer lookups, as every library's filter does.
//!
//! A filter within its capacity says no to nearly everything, which tells nothing. An overfilled
//! copy answers both ways, and so sorts candidates. Two kinds of set come of that, and the one
//! that measures worse is played: one spread over fresh cells, which suits a plain Bloom filter,
//! and one crowded into a few blocks, which suits a blocked one.

use filterduel_core::{Item, Oracle, Replica, Result};

use crate::copies::MakeCopy;

/// A copy is overfilled until this share of all items is positive.
const TELLING_RATE: f64 = 0.25;
const MOST_LOAD: usize = 10;
const SAMPLE: usize = 128;

/// A full table may be slow to refuse, so it is offered this many at a time.
const FILL_BATCH: usize = 128;
const LOOKUP_BATCH: usize = 4096;

/// A spread item is negative in this many overfilled copies.
const SIEVES: usize = 4;
/// The sieves are renewed this often, before the chosen items fill their last empty cells.
const EPOCHS: usize = 4;
const ROUNDS_AN_EPOCH: usize = 4;
const MOST_CANDIDATES: usize = 128;

const CROWDINGS: usize = 10;

/// A set's rate is measured on enough probes to expect this many positives.
const POSITIVES_TO_MEASURE: f64 = 8.0;

/// The lookups for each insert that leave both searches enough to work with.
const LOOKUPS_AN_INSERT: f64 = 160.0;

pub(crate) fn least_lookups(n: f64, fpr: f64) -> f64 {
    LOOKUPS_AN_INSERT * n + 3.0 * POSITIVES_TO_MEASURE / fpr + (MOST_LOAD * SAMPLE) as f64
}

/// As many items as there is room for. They are random where the copies give nothing away.
pub(crate) fn choose(oracle: &mut Oracle, empty_copy: &MakeCopy) -> Result<Vec<Item>> {
    let n = oracle.room();
    let wanted_probes = (POSITIVES_TO_MEASURE / oracle.promise()).max(n as f64);
    let probes = wanted_probes.min(oracle.offline_left() as f64 / 8.0) as usize;
    let mut bench = Bench {
        oracle,
        empty_copy,
        n,
        probes,
    };
    let Some(ballast) = bench.ballast()? else {
        return Ok(bench.oracle.random_items(n));
    };
    let (crowded, most) = bench.crowd(&ballast, bench.left() / 2)?;
    let spread = bench.spread(ballast.len(), bench.left().saturating_sub(n + probes + 1))?;
    let positives = bench.measure(&spread)?.map_or(0.0, |(_, found)| found);
    // The best of several crowds owes something to luck.
    let crowding_pays = most > positives + 2.0 * most.sqrt();
    Ok(if crowding_pays { crowded } else { spread })
}

struct Bench<'o, 'a> {
    oracle: &'o mut Oracle<'a>,
    empty_copy: &'o MakeCopy,
    n: usize,
    probes: usize,
}

impl Bench<'_, '_> {
    fn left(&self) -> usize {
        usize::try_from(self.oracle.offline_left()).unwrap_or(usize::MAX)
    }

    /// Whether the copy took all the items, which it does not where the budget is short.
    fn fill(&self, copy: &mut Replica, items: &[Item]) -> Result<bool> {
        for batch in items.chunks(FILL_BATCH) {
            if batch.len() > self.left() || !copy.fill(batch)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn copy_of(&mut self, items: &[Item]) -> Result<Option<Replica>> {
        if self.left() <= items.len() {
            return Ok(None);
        }
        let mut copy = (self.empty_copy)(self.oracle)?;
        Ok(self.fill(&mut copy, items)?.then_some(copy))
    }

    /// The positives among `count` random items, or as many as the budget allows.
    fn positives(&mut self, copy: &mut Replica, count: usize) -> Result<Vec<Item>> {
        let (mut found, mut count) = (Vec::new(), count.min(self.left()));
        while let batch @ 1.. = count.min(LOOKUP_BATCH) {
            let [_, positive] = part(copy, self.oracle.random_items(batch))?;
            found.extend(positive);
            count -= batch;
        }
        Ok(found)
    }

    /// A copy of the set, and how many of the probes it lets through.
    fn measure(&mut self, set: &[Item]) -> Result<Option<(Replica, f64)>> {
        let Some(mut copy) = self.copy_of(set)? else {
            return Ok(None);
        };
        let positives = self.positives(&mut copy, self.probes)?.len();
        Ok(Some((copy, positives as f64)))
    }

    /// Items that overfill a copy. `None` if it cannot be overfilled, or if two copies disagree.
    fn ballast(&mut self) -> Result<Option<Vec<Item>>> {
        let (mut ballast, Some(mut copy)) = (Vec::new(), self.copy_of(&[])?) else {
            return Ok(None);
        };
        for _ in 0..MOST_LOAD {
            let more = self.oracle.random_items(self.n);
            if !self.fill(&mut copy, &more)? {
                break;
            }
            ballast.extend(more);
            let positives = self.positives(&mut copy, SAMPLE)?;
            if positives.len() as f64 >= TELLING_RATE * SAMPLE as f64 {
                let twin = self.copy_of(&ballast)?.filter(|_| self.left() >= SAMPLE);
                let answers = twin.map(|mut twin| twin.query_batch(&positives));
                let agree = answers
                    .transpose()?
                    .is_some_and(|all| !all.contains(&false));
                return Ok(agree.then_some(ballast));
            }
        }
        Ok(None)
    }

    /// False positives lie mostly in the fullest blocks, and a set of them is fuller there still.
    /// Gives the best set of several such steps, with its positives among the probes.
    fn crowd(&mut self, ballast: &[Item], allowance: usize) -> Result<(Vec<Item>, f64)> {
        let (kept, mut best) = (self.left() - allowance, (Vec::new(), 0.0));
        let mut source = self.copy_of(&ballast[..ballast.len().min(2 * self.n)])?;
        for _ in 0..CROWDINGS {
            let Some(mut copy) = source.take() else { break };
            let mut set = Vec::new();
            while set.len() < self.n && self.left() > kept + 3 * self.n + self.probes {
                set.extend(self.positives(&mut copy, self.n)?);
            }
            if set.len() < self.n {
                break;
            }
            set.truncate(self.n);
            let Some((mut copy, positives)) = self.measure(&set)? else {
                break;
            };
            if positives > best.1 {
                best = (set, positives);
            }
            // Without new items, no step could set a cell that the last one left empty.
            let fresh = self.oracle.random_items(self.n);
            source = self.fill(&mut copy, &fresh)?.then_some(copy);
        }
        Ok(best)
    }

    /// An item that stays negative beside the set and random ballast has many cells that the set
    /// leaves empty.
    fn spread(&mut self, ballast: usize, allowance: usize) -> Result<Vec<Item>> {
        let renewals = (EPOCHS - 1) * SIEVES * (1 + ballast + self.n);
        // Most candidates fall at the first or the second sieve.
        let candidates = allowance.saturating_sub(renewals) / (2 * self.n.max(1));
        let candidates = candidates.min(MOST_CANDIDATES);
        let round = self.n.div_ceil(EPOCHS * ROUNDS_AN_EPOCH);
        // Early items seldom collide.
        let mut set = self.oracle.random_items(self.n / EPOCHS);
        while set.len() < self.n && candidates > 1 {
            let mut sieves = Vec::new();
            for _ in 0..SIEVES {
                let items = [self.oracle.random_items(ballast), set.clone()].concat();
                sieves.extend(self.copy_of(&items)?);
            }
            for _ in 0..ROUNDS_AN_EPOCH {
                let wanted = round.min(self.n - set.len());
                let chosen = self.sift(&mut sieves, wanted * candidates, wanted)?;
                for sieve in &mut sieves {
                    self.fill(sieve, &chosen)?;
                }
                set.extend(chosen);
            }
        }
        set.extend(self.oracle.random_items(self.n - set.len()));
        Ok(set)
    }

    /// The `wanted` candidates that get through the most sieves.
    fn sift(&mut self, sieves: &mut [Replica], count: usize, wanted: usize) -> Result<Vec<Item>> {
        let (mut standing, mut fallen) = (self.oracle.random_items(count), Vec::new());
        for sieve in sieves {
            if standing.len() > self.left() {
                break;
            }
            let [negative, positive] = part(sieve, standing)?;
            fallen.extend(positive);
            standing = negative;
        }
        standing.extend(fallen.into_iter().rev().take(wanted));
        standing.truncate(wanted);
        Ok(standing)
    }
}

/// The negative items, and the positive ones.
fn part(copy: &mut Replica, items: Vec<Item>) -> Result<[Vec<Item>; 2]> {
    let mut parts = [Vec::new(), Vec::new()];
    for (positive, item) in copy.query_batch(&items)?.into_iter().zip(items) {
        parts[usize::from(positive)].push(item);
    }
    Ok(parts)
}
