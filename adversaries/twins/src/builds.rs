//! The search for two builds with one seed.

use std::collections::HashMap;

use filterduel_core::{Oracle, Replica, Result};

use crate::signature::Recipe;

/// Where this many pairs of twins are to be expected, there is none once in 100 searches.
const PAIRS_TO_FIND: f64 = 4.6;
/// This many give the seed's length to about half a bit.
const PAIRS_TO_MEASURE: u64 = 8;
/// If this many builds all answer alike, there is taken to be no seed.
const ALL_ALIKE: u64 = 12;
/// Twins agree on this many times the probes of a signature, all fresh.
const CONFIRMING: usize = 8;
/// To rule out only a shorter seed than this is no result.
const FEWEST_BITS: u32 = 12;
const MOST_REFUTED: u32 = 8;

pub(crate) enum Finding {
    /// About how long the seed is.
    Twins { bits: u32 },
    /// The longest seed that so many builds rule out.
    NoTwins { builds: u64, bits: u32 },
    /// Why twins would prove nothing.
    Untelling(&'static str),
    /// Why the budget did not suffice to tell.
    CutShort(&'static str),
}

/// The builds that find a seed of this length.
pub(crate) fn to_find(bits: u32) -> u64 {
    (2.0 * PAIRS_TO_FIND * f64::from(bits).exp2()).sqrt().ceil() as u64 + 1
}

pub(crate) fn search(oracle: &mut Oracle, bits: u32) -> Result<Finding> {
    const RARE: &str = "its copies have too few false positives to be told apart";
    let recipe = match Recipe::find(oracle)? {
        Ok(recipe) => recipe,
        Err(true) => return Ok(Finding::CutShort(RARE)),
        Err(false) => {
            return Ok(Finding::Untelling(
                "its copies have no false positives to tell them apart by",
            ));
        }
    };
    let (mut tally, wanted) = (Tally::default(), to_find(bits).max(ALL_ALIKE));
    let mut first = Vec::new();
    let affordable = oracle.offline_left() / recipe.lookups();
    for _ in 0..affordable.saturating_sub(2 * CONFIRMING as u64) {
        let is_unconfirmed = tally.pairs > 0 && !tally.is_confirmed;
        let has_enough = tally.pairs >= PAIRS_TO_MEASURE && tally.builds >= ALL_ALIKE;
        if (has_enough || tally.builds >= wanted) && !is_unconfirmed {
            break;
        }
        if tally.refuted == MOST_REFUTED {
            return Ok(Finding::Untelling(
                "its copies share most of their false positives",
            ));
        }
        let Some(mut copy) = recipe.copy(oracle)? else {
            continue;
        };
        let (signature, is_telling) = recipe.signature(&mut copy)?;
        if first.len() < ALL_ALIKE as usize {
            first.push(signature);
            if first == [signature; ALL_ALIKE as usize] {
                return Ok(Finding::Untelling(
                    "its copies all answer alike, so it has no seed",
                ));
            }
        }
        if is_telling {
            tally.add(oracle, &recipe, signature, copy)?;
        }
    }
    let pairs_of_builds = (tally.builds * tally.builds.saturating_sub(1) / 2) as f64;
    let seed_bits = |pairs: f64| (pairs_of_builds / pairs).log2();
    let ruled_out = seed_bits(PAIRS_TO_FIND) as u32;
    Ok(if tally.is_confirmed {
        let bits = seed_bits(tally.pairs as f64).round().max(1.0) as u32;
        Finding::Twins { bits }
    } else if tally.pairs > 0 {
        Finding::CutShort("two builds seemed to share a seed, and it could not confirm that")
    } else if ruled_out < FEWEST_BITS.min(bits) {
        Finding::CutShort(RARE)
    } else {
        Finding::NoTwins {
            builds: tally.builds,
            bits: ruled_out,
        }
    })
}

#[derive(Default)]
struct Tally {
    builds: u64,
    /// How many builds gave each signature, and the pairs that those make.
    seen: HashMap<u64, u64>,
    pairs: u64,
    /// A copy may be large, so none is kept until a signature has come twice.
    kept: HashMap<u64, Replica>,
    is_confirmed: bool,
    refuted: u32,
}

impl Tally {
    fn add(
        &mut self,
        oracle: &mut Oracle,
        recipe: &Recipe,
        signature: u64,
        mut copy: Replica,
    ) -> Result<()> {
        let earlier = self.seen.entry(signature).or_default();
        (self.builds, self.pairs) = (self.builds + 1, self.pairs + *earlier);
        *earlier += 1;
        if let Some(twin) = self.kept.get_mut(&signature) {
            let fresh = oracle.random_items(CONFIRMING * recipe.probes.len());
            self.is_confirmed = twin.query_batch(&fresh)? == copy.query_batch(&fresh)?;
            self.refuted += u32::from(!self.is_confirmed);
        }
        if self.is_confirmed {
            self.kept.clear();
        } else if self.pairs > 0 {
            self.kept.insert(signature, copy);
        }
        Ok(())
    }
}
