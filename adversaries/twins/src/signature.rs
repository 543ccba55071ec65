//! Tells builds apart by their answers to the same probes.

use std::hash::{DefaultHasher, Hash, Hasher};

use filterduel_core::{Ability, Item, Oracle, Replica, Result};

/// A small set at a high rate makes builds cheap, and each answer worth a bit.
pub(crate) const OWN_SIZING: (usize, f64) = (64, 0.5);
/// A usual signature is one of this many bits' worth. One below the second figure is dropped.
const USUAL_BITS: f64 = 46.0;
const FEWEST_BITS: f64 = 36.0;
/// A table with a least size is given this much ballast, if that saves more probes.
const BALLASTS: [usize; 5] = [0, 64, 192, 448, 960];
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
    /// The cheapest, or else whether any copy had a false positive at all.
    pub(crate) fn find(oracle: &mut Oracle) -> Result<std::result::Result<Self, bool>> {
        let mut most = (oracle.offline_left() / FEWEST_BUILDS) as usize;
        let (mut best, mut has_positives) = (None, false);
        let ballasts = if oracle.can(Ability::Insert) {
            &BALLASTS[..]
        } else {
            &BALLASTS[..1]
        };
        let small = ballasts
            .iter()
            .map(|ballast| (true, OWN_SIZING.0, *ballast));
        // A table of a fixed size may be too empty with anything less than its own members.
        for (is_resized, members, ballast) in small.chain([(false, oracle.n(), 0)]) {
            if (ballast + if is_resized { 0 } else { members }) * 2 >= most {
                continue;
            }
            let mut recipe = Self {
                members: oracle.random_items(members),
                ballast: oracle.random_items(ballast),
                is_resized,
                probes: Vec::new(),
            };
            let (positives, asked) = recipe.sample(oracle, most)?;
            has_positives |= positives > 0;
            let probes = probes_needed(positives, asked, most - recipe.lookups() as usize);
            if let Some(probes) = probes {
                recipe.probes = oracle.random_items(probes);
                (most, best) = (recipe.lookups() as usize, Some(recipe));
            }
        }
        Ok(best.ok_or(has_positives))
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

    /// A copy's positives among so many random items, of which it asks about `most` at most.
    fn sample(&self, oracle: &mut Oracle, most: usize) -> Result<(usize, usize)> {
        let (mut positives, mut asked) = (0, 0);
        let mut copy = self.copy(oracle)?;
        while let Some(copy) = &mut copy
            && positives < POSITIVES_TO_MEASURE
            && asked < most
        {
            let probes = oracle.random_items(asked.clamp(256, 4096));
            positives += count(&copy.query_batch(&probes)?);
            asked += probes.len();
        }
        Ok((positives, asked))
    }
}

/// The probes that give a usual signature at this rate, if they are at most `most`.
fn probes_needed(positives: usize, asked: usize, most: usize) -> Option<usize> {
    let counts = std::iter::successors(Some(USUAL_BITS as usize), |count| Some(count * 9 / 8));
    let mut counts = counts.take_while(|count| *count <= most);
    counts.find(|count| bits_of_choice(*count, count * positives / asked.max(1)) >= USUAL_BITS)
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
