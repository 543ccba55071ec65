use bloom::{ASMS, BloomFilter};

use crate::runner::{Filter, Result};

impl Filter for BloomFilter {
    fn hello() -> String {
        crate::hello(r#""can":["insert","any_size"],"reproducible":false"#)
    }

    /// Its capacity has 32 bits, which refuses a larger one as clearly as an error would.
    fn new(capacity: usize, rate: f64, _seed: [u8; 16], _items: &[Vec<u8>]) -> Result<Self> {
        Ok(Self::with_rate(rate as f32, capacity.try_into()?))
    }

    fn bits(&self) -> Option<u64> {
        Some(self.num_bits() as u64)
    }

    fn contains(&self, item: &[u8]) -> bool {
        ASMS::contains(self, &item)
    }

    /// It cannot refuse, and returns whether the item was new.
    fn insert(&mut self, item: &[u8]) -> bool {
        ASMS::insert(self, &item);
        true
    }
}
