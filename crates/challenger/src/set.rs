use std::ops::Deref;
use std::sync::Arc;

use filterduel_core::{Item, ItemSet};

/// Odd, so that multiplying by one can be undone.
const MULTIPLIERS: [u64; 3] = [
    0x9e37_79b9_7f4a_7c15,
    0xbf58_476d_1ce4_e5b9,
    0x94d0_49bb_1331_11eb,
];
const INVERSES: [u64; 3] = [
    inverse(MULTIPLIERS[2]),
    inverse(MULTIPLIERS[1]),
    inverse(MULTIPLIERS[0]),
];

/// The distinct members of one trial.
#[derive(Clone)]
pub struct Set {
    items: Arc<Vec<Item>>,
    index: Index,
}

#[derive(Clone)]
enum Index {
    /// The members are scrambled counters from here on, so unscrambling tests membership. Filling
    /// a hash table would cost as much as building the filter.
    Counter(u64),
    Table(Arc<ItemSet>),
}

impl Set {
    /// The distinct items, in the order first given.
    pub fn new(mut items: Vec<Item>) -> Self {
        let mut table = ItemSet::with_capacity_and_hasher(items.len(), Default::default());
        items.retain(|item| table.insert(item.clone()));
        Self {
            items: Arc::new(items),
            index: Index::Table(Arc::new(table)),
        }
    }

    /// `n` random 8-byte items, which `start` decides.
    pub(crate) fn random(n: usize, start: u64) -> Self {
        let member = |offset| Item::from(scramble(start.wrapping_add(offset)));
        Self {
            items: Arc::new((0..n as u64).map(member).collect()),
            index: Index::Counter(start),
        }
    }

    pub(crate) fn has_any(&self, items: &[Item]) -> bool {
        match &self.index {
            Index::Counter(start) => items.iter().any(|item| self.counts_to(*start, item)),
            Index::Table(table) => items.iter().any(|item| table.contains(item)),
        }
    }

    #[inline]
    fn counts_to(&self, start: u64, item: &Item) -> bool {
        let offset = |integer| unscramble(integer).wrapping_sub(start);
        item.as_u64()
            .is_some_and(|integer| offset(integer) < self.items.len() as u64)
    }

    /// Whether the item is a member.
    #[inline]
    pub fn has(&self, item: &Item) -> bool {
        match &self.index {
            Index::Counter(start) => self.counts_to(*start, item),
            Index::Table(table) => table.contains(item),
        }
    }
}

impl Deref for Set {
    type Target = [Item];

    fn deref(&self) -> &[Item] {
        &self.items
    }
}

#[inline]
pub(crate) fn scramble(counter: u64) -> u64 {
    (MULTIPLIERS.iter()).fold(counter, |x, factor| fold_halves(x.wrapping_mul(*factor)))
}

#[inline]
fn unscramble(integer: u64) -> u64 {
    (INVERSES.iter()).fold(integer, |x, factor| fold_halves(x).wrapping_mul(*factor))
}

/// Its own inverse.
#[inline]
fn fold_halves(x: u64) -> u64 {
    x ^ x >> 32
}

/// Newton's method modulo 2^64, where each step doubles the correct bits.
const fn inverse(odd: u64) -> u64 {
    let mut inverse = odd;
    while odd.wrapping_mul(inverse) != 1 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse)));
    }
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unscrambling_agrees_with_a_table() {
        for start in [0, 12_345, u64::MAX - 100] {
            let fast = Set::random(500, start);
            let plain = Set::new(fast.to_vec());
            assert_eq!(plain.len(), 500);
            for item in Set::random(1500, start.wrapping_sub(500)).iter() {
                assert_eq!(fast.has(item), plain.has(item));
                assert_eq!(
                    fast.has_any(&[Item::new("x"), item.clone()]),
                    plain.has(item)
                );
                assert!(!fast.has(&Item::new([item.as_bytes(), &[0]].concat())));
            }
        }
    }
}
