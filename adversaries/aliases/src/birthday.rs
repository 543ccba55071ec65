//! Finds any hash of up to 32 bits that stands in front of the key, with no idea which it is.
//!
//! Among many members and many random items, some pair collides in it. That item is then positive
//! on every copy, where a chance false positive is positive on one.

use filterduel_core::vocabulary::COLLISION_AMONG;
use filterduel_core::{Item, Oracle, Result};

/// More members would save no work, since each copy takes them all.
pub(crate) const OWN_SIZING: (usize, f64) = (1 << 17, 1e-3);
/// With so many members, the candidates expect this many collisions in 32 bits.
const COLLISIONS: usize = 6;
const CANDIDATES: usize = COLLISIONS << 15;
pub(crate) const LEAST_LOOKUPS: f64 = 1.25 * CANDIDATES as f64;
const LETTERS: usize = 12;
const ALPHABET: &[u8; 32] = b"abcdefghijklmnopqrstuvwxyz234567";
const BATCH: usize = 1024;
/// A table of a fixed size, which so many members fill beyond this rate, gets its usual number.
const SATURATED: f64 = 0.1;
/// The chance that an item gets through all the copies by luck.
const LUCK: f64 = 1e-3;
/// Where copies share this many false positives and lack none, they share all.
const ALL_SHARED: usize = 100;
const MOST_TRACED: usize = 3;

/// A member and its alias. `None` once the oracle has been told why there is none.
pub(crate) fn find(oracle: &mut Oracle) -> Result<Option<(Item, Item)>> {
    if oracle.offline_left() < CANDIDATES as u64 {
        oracle.want_more_offline();
        return Ok(None);
    }
    let mut members = words(oracle, OWN_SIZING.0);
    let mut large = oracle.resized_replica(&members)?;
    if let Some(copy) = &mut large
        && copy.positives_among(&words(oracle, BATCH))?.len() as f64 > SATURATED * BATCH as f64
    {
        large = None;
    }
    let is_resized = large.is_some();
    let copy_of = |oracle: &mut Oracle, members: &[Item]| match is_resized {
        true => oracle.resized_replica(members),
        false => oracle.replica_of(members).map(Some),
    };
    let mut first = match large {
        Some(copy) => copy,
        None => {
            members = words(oracle, oracle.n());
            oracle.replica_of(&members)?
        }
    };
    let mut shared = Vec::new();
    for _ in 0..CANDIDATES / BATCH {
        shared.extend(first.positives_among(&words(oracle, BATCH))?);
    }
    let found = shared.len();
    let rate = (found as f64 / CANDIDATES as f64).min(0.5);
    let mut lucky = found as f64;
    while lucky > LUCK
        && !shared.is_empty()
        && let Some(mut copy) = copy_of(oracle, &members)?
    {
        shared = copy.positives_among(&shared)?;
        lucky *= rate;
        if shared.len() == found && found >= ALL_SHARED {
            oracle.give_up("its copies share all their false positives, which hides collisions");
            return Ok(None);
        }
    }
    if shared.is_empty() {
        let bits = (CANDIDATES * members.len() / COLLISIONS).ilog2();
        oracle.rule_out(&format!(
            "no two items collide on every copy, as some would in a hash of up to {bits} bits"
        ));
        return Ok(None);
    }
    for alias in shared.into_iter().take(MOST_TRACED) {
        let mut suspects = &members[..];
        while suspects.len() > 1 {
            let (some, others) = suspects.split_at(suspects.len() / 2);
            let answer = copy_of(oracle, some)?.map(|mut copy| copy.query(&alias));
            suspects = if answer.transpose()? == Some(true) {
                some
            } else {
                others
            };
        }
        if oracle.replica_of(suspects)?.query(&alias)? {
            oracle.report(COLLISION_AMONG.0, members.len() as u64);
            return Ok(Some((suspects[0].clone(), alias)));
        }
    }
    oracle.give_up("some items are positive on every copy, but no one member makes them so");
    Ok(None)
}

pub(crate) fn words(oracle: &mut Oracle, count: usize) -> Vec<Item> {
    let numbers = oracle
        .random_items(count)
        .into_iter()
        .filter_map(|item| item.as_u64());
    let letter = |number: u64, at: usize| ALPHABET[(number >> (5 * at)) as usize % 32];
    let word = |number| {
        Item::new(std::array::from_fn::<_, LETTERS, _>(|at| {
            letter(number, at)
        }))
    };
    numbers.map(word).collect()
}
