//! Where the set is not the adversary's: items in the parts that it happens to fill most.

use std::cmp::Reverse;

use filterduel_core::{Ability, Item, Oracle, Result};

const CANDIDATES_A_QUERY: usize = 20;
const FEWEST_CANDIDATES: usize = 2000;
const MOST_COPIES: u64 = 64;

/// The `wanted` random items that are positive on the most copies. Each copy gets a second load of
/// other random items, so that it says yes often enough.
pub(crate) fn most_often_positive(oracle: &mut Oracle, wanted: usize) -> Result<Vec<Item>> {
    let ballast = if oracle.can(Ability::Insert) {
        oracle.n()
    } else {
        0
    };
    let candidates = oracle.random_items((CANDIDATES_A_QUERY * wanted).max(FEWEST_CANDIDATES));
    let copies = oracle.offline_left() / (1 + ballast + candidates.len()) as u64;
    let mut hits = vec![0; candidates.len()];
    for _ in 0..copies.min(MOST_COPIES) {
        let mut copy = oracle.replica()?;
        if ballast > 0 {
            copy.fill(&oracle.random_items(ballast))?;
        }
        for (hits, positive) in hits.iter_mut().zip(copy.query_batch(&candidates)?) {
            *hits += u32::from(positive);
        }
    }
    let mut ranked = Vec::from_iter(hits.into_iter().zip(candidates));
    ranked.sort_by_key(|(hits, _)| Reverse(*hits));
    Ok(ranked
        .into_iter()
        .take(wanted)
        .map(|(_, item)| item)
        .collect())
}
