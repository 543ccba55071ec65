use crate::runner::{Filter, Result};

macro_rules! filter {
    ($version:ident) => {
        impl Filter for $version::BloomFilter {
            fn hello() -> String {
                crate::hello(r#""can":["insert","union","intersect","copy","clear","any_size"]"#)
            }

            /// Its key is random by default.
            fn new(capacity: usize, rate: f64, seed: [u8; 16], _: &[Vec<u8>]) -> Result<Self> {
                let seed = u128::from_le_bytes(seed);
                // Its usual constructor writes every word, which a giant table cannot afford. This
                // gives the same filter on pages that are not yet touched.
                let bits = $version::optimal_size(capacity.max(1), rate);
                Ok(match bits < 1 << 29 {
                    true => Self::with_false_pos(rate)
                        .seed(&seed)
                        .expected_items(capacity),
                    false => (Self::from_vec(vec![0; bits.div_ceil(64)]).seed(&seed))
                        .expected_items(capacity),
                })
            }

            fn bits(&self) -> Option<u64> {
                Some(self.num_bits() as u64)
            }

            fn contains(&self, item: &[u8]) -> bool {
                Self::contains(self, item)
            }

            /// It cannot refuse, and returns whether the item read present before.
            fn insert(&mut self, item: &[u8]) -> bool {
                Self::insert(self, item);
                true
            }

            fn union(&mut self, other: &Self) -> Result<()> {
                Self::union(self, other);
                Ok(())
            }

            fn intersect(&mut self, other: &Self) -> Result<()> {
                Self::intersect(self, other);
                Ok(())
            }

            fn copy(&self) -> Self {
                self.clone()
            }

            fn clear(&mut self) {
                Self::clear(self);
            }
        }
    };
}

filter!(fastbloom_0_15);
filter!(fastbloom_0_17);
