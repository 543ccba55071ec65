use std::collections::HashMap;

use filterduel_core::rand::RngExt;
use filterduel_core::{Item, SeededRng};
use foldhash::fast::FixedState;

/// Deals keys at random without repeats. It shuffles lazily, so a trial pays for the keys that it
/// draws and not for the whole file.
pub(crate) struct KeySampler<'a> {
    keys: &'a [Item],
    dealt: usize,
    swapped: HashMap<usize, usize, FixedState>,
}

impl<'a> KeySampler<'a> {
    pub(crate) fn new(keys: &'a [Item]) -> Self {
        Self {
            keys,
            dealt: 0,
            swapped: HashMap::default(),
        }
    }

    /// `count` more keys, or `None` if fewer are left.
    pub(crate) fn deal(&mut self, count: usize, rng: &mut SeededRng) -> Option<Vec<Item>> {
        if count > self.keys.len() - self.dealt {
            return None;
        }
        self.swapped.reserve(count);
        Some((0..count).map(|_| self.next(rng)).collect())
    }

    fn next(&mut self, rng: &mut SeededRng) -> Item {
        let place = rng.random_range(self.dealt..self.keys.len());
        let top = self.swapped.get(&self.dealt).copied().unwrap_or(self.dealt);
        let chosen = self.swapped.insert(place, top).unwrap_or(place);
        self.dealt += 1;
        self.keys[chosen].clone()
    }
}

#[cfg(test)]
mod tests {
    use filterduel_core::Seed;

    use super::*;

    #[test]
    fn each_key_is_dealt_once() {
        let keys: Vec<Item> = (0..100u64).map(Item::from).collect();
        let (mut sampler, mut rng) = (KeySampler::new(&keys), Seed::new(1).rng());
        let mut dealt = sampler.deal(30, &mut rng).unwrap();
        assert_eq!(sampler.deal(71, &mut rng), None);
        dealt.extend(sampler.deal(70, &mut rng).unwrap());
        assert_ne!(dealt, keys);
        dealt.sort();
        assert_eq!(dealt, keys);
    }
}
