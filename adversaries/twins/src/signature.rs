//! Tells builds apart by their answers to the same probes.

use std::hash::{DefaultHasher, Hash, Hasher};

use filterduel_core::{Ability, Item, Oracle, Replica, Result};

/// A small set at a high rate makes builds cheap, and each answer worth a bit.
pub(crate) const OWN_SIZING: (usize, f64) = (64, 0.5);
/// A usual signature is one of this many bits' worth. One below the second figure is dropped.
const USUAL_BITS: f64 = 46.0;
const FEWEST_BITS: f64 = 36.0;
/// A table with a least size is given this much ballast, if that saves more probes.
const BALLASTS: [usize; 4] = [64, 192, 448, 960];
/// A rate is measured on this many positives.
const POSITIVES_TO_MEASURE: usize = 32;
/// The budget must suffice for this many builds.
const FEWEST_BUILDS: u64 = 16;

/// How each copy is made and asked.
pub(crate) struct Recipe {
    members: Vec<Item>,
    ballast: Vec<Item>,
    is_resized: bool,
    pub(crate) probes: Vec<Item>,
}

impl Recipe {
    /// The cheapest. `None` where copies have too few false positives, or too few true negatives.
    pub(crate) fn find(oracle: &mut Oracle) -> Result<Option<Self>> {
        let mut members = oracle.random_items(OWN_SIZING.0);
        let is_resized = oracle.resized_replica(&members)?.is_some();
        if !is_resized {
            members = oracle.random_items(oracle.n());
        }
        let (ballast, probes) = (Vec::new(), Vec::new());
        let mut recipe = Self {
            members,
            ballast,
            is_resized,
            probes,
        };
        let most = (oracle.offline_left() / FEWEST_BUILDS) as usize;
        let mut best = (recipe.probes_needed(oracle, most)?, 0);
        let cost = |(probes, ballast): (Option<usize>, usize)| probes.unwrap_or(most) + ballast;
        for ballast in BALLASTS {
            if !oracle.can(Ability::Insert) || cost(best) <= 2 * ballast {
                break;
            }
            recipe.ballast = oracle.random_items(ballast);
            let laden = (recipe.probes_needed(oracle, cost(best))?, ballast);
            best = std::cmp::min_by_key(best, laden, |recipe| cost(*recipe));
        }
        recipe.ballast.truncate(best.1);
        recipe.probes = oracle.random_items(best.0.unwrap_or(0));
        Ok(best.0.map(|_| recipe))
    }

    /// The offline lookups of a copy and its signature. Members count where they are many.
    pub(crate) fn lookups(&self) -> u64 {
        let members = if self.is_resized {
            0
        } else {
            self.members.len()
        };
        (1 + members + self.ballast.len() + self.probes.len()) as u64
    }

    /// `None` where this build failed, or refused the ballast.
    pub(crate) fn copy(&self, oracle: &mut Oracle) -> Result<Option<Replica>> {
        let copy = match self.is_resized {
            true => oracle.resized_replica(&self.members)?,
            false => Some(oracle.replica_of(&self.members)?),
        };
        let Some(mut copy) = copy else {
            return Ok(None);
        };
        Ok((self.ballast.is_empty() || copy.fill(&self.ballast)?).then_some(copy))
    }

    /// A digest of the copy's answers, and whether it is telling. It is not where so few answers
    /// differ from the rest that another build might give them by chance.
    pub(crate) fn signature(&self, copy: &mut Replica) -> Result<(u64, bool)> {
        let (answers, mut hasher) = (copy.query_batch(&self.probes)?, DefaultHasher::new());
        answers.hash(&mut hasher);
        let is_telling = bits_of_choice(answers.len(), count(&answers)) >= FEWEST_BITS;
        Ok((hasher.finish(), is_telling))
    }

    /// The probes that give a usual signature, if they are at most `most`.
    fn probes_needed(&self, oracle: &mut Oracle, most: usize) -> Result<Option<usize>> {
        let Some(mut copy) = self.copy(oracle)? else {
            return Ok(None);
        };
        let (mut positives, mut asked) = (0, 0);
        while positives < POSITIVES_TO_MEASURE && asked < most {
            let probes = oracle.random_items(asked.clamp(256, 4096));
            positives += count(&copy.query_batch(&probes)?);
            asked += probes.len();
        }
        let counts = std::iter::successors(Some(USUAL_BITS as usize), |count| Some(count * 9 / 8));
        let mut counts = counts.take_while(|count| *count <= most);
        Ok(counts
            .find(|count| bits_of_choice(*count, count * positives / asked.max(1)) >= USUAL_BITS))
    }
}

fn count(answers: &[bool]) -> usize {
    answers.iter().filter(|positive| **positive).count()
}

/// Under a sound key, each way to place the positives among the probes is as likely as another.
/// This is the logarithm of their number.
fn bits_of_choice(probes: usize, positives: usize) -> f64 {
    let fewer = positives.min(probes - positives).min(64);
    let ways = (0..fewer).map(|placed| (probes - placed) as f64 / (placed + 1) as f64);
    ways.product::<f64>().log2()
}
