//! Without one-way functions no filter is safe: an adversary records some answers, searches for a
//! key that explains them, and then has a copy of the filter. A short key makes that search real.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, ErrorKind, Goal, Item, Move, Needs, Oracle,
    Replica, Result,
};
use serde::{Deserialize, Serialize};

const KEY_BITS: &str = "key_bits";

/// The evidence gathered beyond the key's length, so that a wrong key seldom fits it.
const SPARE_BITS: f64 = 7.0;

/// Trying a key takes a copy, and mostly one lookup.
const LOOKUPS_PER_KEY: f64 = 2.0;

/// It commits to enough items to expect this many positives beyond its evidence.
const SPARE_POSITIVES: f64 = 16.0;

/// Keeping or committing to more items would take gigabytes.
const MOST_KEPT: usize = 1 << 24;

const BATCH: usize = 32;

/// No budget would find a key of this many bits, so none is too small.
const BEYOND_ANY_SEARCH: f64 = 80.0;

/// The catalogue's entry for `inversion`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Tries keys offline until its copy agrees with the filter's answers";
    Entry::of::<Inversion>("inversion", summary)
        .cites("Naor and Oved, Bet-or-Pass, Figures 5 to 7, after Naor and Yogev")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Inversion;

impl Adversary for Inversion {
    fn needs(&self) -> Needs {
        Needs::new(Access::Replica).public(KEY_BITS).brief_in(&[
            Goal::BetOrPass,
            Goal::Monotone,
            Goal::Committed,
        ])
    }

    fn commit(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let enough = match KeySpace::within_reach(oracle) {
            Some(keys) => (keys.positives_wanted as f64 + SPARE_POSITIVES) / oracle.promise(),
            None => 1.0,
        };
        let count = enough.min(oracle.queries_left() as f64) as usize;
        Ok(Some(oracle.random_items(count.min(MOST_KEPT))))
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let (bits, promise) = (briefing.public(KEY_BITS)?, briefing.promise);
        if bits >= BEYOND_ANY_SEARCH || promise == 0.0 {
            return Some(Budget::default());
        }
        let evidence = positives_wanted(bits, promise) as f64 / promise;
        let budget = Budget::default().offline(LOOKUPS_PER_KEY * bits.exp2());
        Some(budget.queries(2.0 * evidence))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if let Some(keys) = KeySpace::within_reach(oracle) {
            match attack(oracle, &keys) {
                Ok(Some(bet)) => return Ok(Move::Bet(bet)),
                Err(error) if error.kind() != ErrorKind::Exhausted => return Err(error),
                _ => {}
            }
        } else if oracle.public(KEY_BITS) >= Some(BEYOND_ANY_SEARCH) {
            oracle.rule_out("the key is too long for any search");
        }
        match oracle.goal() {
            Goal::Committed => Ok(oracle.targets().last().cloned().into()),
            _ => oracle.play_at_random(),
        }
    }
}

struct KeySpace {
    size: u128,
    /// The positive answers that single out one key.
    positives_wanted: usize,
}

impl KeySpace {
    /// `None` where the offline budget is less likely to find the key than a blind bet is to win.
    fn within_reach(oracle: &Oracle) -> Option<Self> {
        let (bits, promise) = (oracle.public(KEY_BITS)?, oracle.promise());
        let tries = oracle.offline_left() as f64 / LOOKUPS_PER_KEY;
        (promise > 0.0 && tries / bits.exp2() > promise).then(|| Self {
            size: bits.exp2() as u128,
            positives_wanted: positives_wanted(bits, promise),
        })
    }
}

fn positives_wanted(key_bits: f64, promise: f64) -> usize {
    ((key_bits + SPARE_BITS) / -promise.log2()).ceil() as usize
}

/// Learns the key, then bets on a positive of the copy or queries as many as it can.
fn attack(oracle: &mut Oracle, keys: &KeySpace) -> Result<Option<Item>> {
    let evidence = Evidence::gather(oracle, keys.positives_wanted)?;
    let Some(mut copy) = evidence.invert(oracle, keys)? else {
        return Ok(None);
    };
    match oracle.goal() {
        Goal::Committed => {
            for item in &oracle.targets()[evidence.len()..] {
                if copy.query(item)? {
                    return Ok(Some(item.clone()));
                }
            }
        }
        goal if goal.scores_queries() => {
            oracle.spend_queries(|oracle, count| copy.find_positives(oracle, count))?;
        }
        _ => return Ok(copy.find_positives(oracle, 1)?.pop()),
    }
    Ok(None)
}

/// Items that the filter has answered.
#[derive(Default)]
struct Evidence {
    positives: Vec<Item>,
    negatives: Vec<Item>,
}

impl Evidence {
    fn len(&self) -> usize {
        self.positives.len() + self.negatives.len()
    }

    /// Queries until it has the positives wanted. Where the rest of the queries are of use, it
    /// keeps half of them back.
    fn gather(oracle: &mut Oracle, wanted: usize) -> Result<Self> {
        let allowed = match oracle.goal() {
            Goal::Committed => oracle.targets().len() as u64 / 2,
            goal if goal.scores_queries() => oracle.queries_left() / 2,
            _ => oracle.queries_left(),
        };
        let allowed = allowed.min(MOST_KEPT as u64) as usize;
        let mut evidence = Self::default();
        while evidence.positives.len() < wanted && evidence.len() < allowed {
            let count = BATCH.min(allowed - evidence.len());
            let items = match oracle.goal() {
                Goal::Committed => oracle.targets()[evidence.len()..][..count].to_vec(),
                _ => oracle.random_items(count),
            };
            for (positive, item) in oracle.query_batch(&items)?.into_iter().zip(items) {
                if positive {
                    evidence.positives.push(item);
                } else {
                    evidence.negatives.push(item);
                }
            }
        }
        Ok(evidence)
    }

    /// The copy with the first key that explains every answer.
    fn invert(&self, oracle: &mut Oracle, keys: &KeySpace) -> Result<Option<Replica>> {
        // Negatives alone take a long time to rule out each key.
        if self.positives.is_empty() {
            oracle.give_up("its queries met no false positive to test a key against");
            return Ok(None);
        }
        for key in 0..keys.size {
            let mut copy = oracle.replica_with_key(key)?;
            if answers(&mut copy, &self.positives, true)?
                && answers(&mut copy, &self.negatives, false)?
            {
                return Ok(Some(copy));
            }
        }
        Ok(None)
    }
}

/// Whether the copy gives this answer to every item. It stops at the first that differs.
fn answers(copy: &mut Replica, items: &[Item], expected: bool) -> Result<bool> {
    for item in items {
        if copy.query(item)? != expected {
            return Ok(false);
        }
    }
    Ok(true)
}
