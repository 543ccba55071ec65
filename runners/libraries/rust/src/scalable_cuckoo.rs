use crate::runner::{Filter, Result};

macro_rules! filter {
    ($version:ident) => {
        impl Filter for $version::ScalableCuckooFilter<[u8]> {
            fn hello() -> String {
                crate::hello(r#""can":["insert","remove","grow","any_size"],"reproducible":false"#)
            }

            fn new(capacity: usize, rate: f64, _: [u8; 16], _: &[Vec<u8>]) -> Result<Self> {
                Ok(Self::new(capacity, rate))
            }

            fn bits(&self) -> Option<u64> {
                Some(Self::bits(self))
            }

            fn contains(&self, item: &[u8]) -> bool {
                Self::contains(self, item)
            }

            // Neither change has a result to pass on.
            fn insert(&mut self, item: &[u8]) -> bool {
                let () = Self::insert(self, item);
                true
            }

            fn remove(&mut self, item: &[u8]) -> bool {
                let () = Self::remove(self, item);
                true
            }
        }
    };
}

filter!(cuckoo_0_2);
filter!(cuckoo_0_3);
