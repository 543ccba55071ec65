//! Lookups in bulk. Probes are kept as integers, which are a third the size of items.

use filterduel_core::rand::Rng;
use filterduel_core::{Item, Oracle, Result};

const BATCH: usize = 1024;

pub(crate) fn random(oracle: &mut Oracle, count: usize) -> Vec<u64> {
    let mut rng = oracle.rng().bulk();
    (0..count).map(move |_| rng.next_u64()).collect()
}

/// The probes that get this answer. Those beyond the budget are left out, so that running out of
/// lookups never stops the attack with the filter half full.
pub(crate) fn reading(oracle: &mut Oracle, answer: bool, probes: &[u64]) -> Result<Vec<u64>> {
    let affordable = oracle.queries_left().min(probes.len() as u64) as usize;
    let (mut found, mut items) = (Vec::new(), Vec::new());
    for probes in probes[..affordable].chunks(BATCH) {
        items.clear();
        items.extend(probes.iter().copied().map(Item::from));
        let mut end = found.len();
        found.resize(end + probes.len(), 0);
        // No branch on the answers, which are unpredictable.
        for (probe, given) in probes.iter().zip(oracle.query_batch(&items)?) {
            found[end] = *probe;
            end += usize::from(given == answer);
        }
        found.truncate(end);
    }
    Ok(found)
}

/// The probes that are positive while the candidates are in the filter.
pub(crate) fn positive_with(
    oracle: &mut Oracle,
    candidates: &[u64],
    probes: &[u64],
) -> Result<Vec<u64>> {
    let mut items: Vec<Item> = candidates.iter().copied().map(Item::from).collect();
    let mut accepted = oracle.insert_batch(&items)?.into_iter();
    items.retain(|_| accepted.next() == Some(true));
    let positives = reading(oracle, true, probes)?;
    oracle.remove_batch(&items)?;
    Ok(positives)
}
