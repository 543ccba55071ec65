use poppy_filters::{BloomFilter, Error};

use crate::runner::{Filter, Result};

impl Filter for BloomFilter {
    fn hello() -> String {
        crate::hello(
            r#""can":["insert","save","union","copy","clear","count","raw_state","any_size"]"#,
        )
    }

    fn new(capacity: usize, rate: f64, _seed: [u8; 16], _items: &[Vec<u8>]) -> Result<Self> {
        Ok(Self::with_capacity(capacity, rate))
    }

    fn bits(&self) -> Option<u64> {
        Some(8 * self.size_in_bytes() as u64)
    }

    fn contains(&self, item: &[u8]) -> bool {
        self.contains_bytes(item)
    }

    fn insert(&mut self, item: &[u8]) -> bool {
        match self.insert_bytes(item) {
            Ok(_is_new) => true,
            Err(Error::TooManyEntries) => false,
            Err(error) => panic!("{error}"),
        }
    }

    fn union(&mut self, other: &Self) -> Result<()> {
        Ok(self.union_merge(other)?)
    }

    fn copy(&self) -> Self {
        self.clone()
    }

    fn clear(&mut self) {
        Self::clear(self);
    }

    fn count(&self) -> f64 {
        self.count_estimate() as f64
    }

    fn save(&self) -> Result<Vec<u8>> {
        let mut state = Vec::new();
        self.write(&mut state)?;
        Ok(state)
    }

    fn load(state: &[u8]) -> Result<Self> {
        Ok(Self::from_reader(state)?)
    }
}
