use std::convert::Infallible;
use std::fmt;

use rand::distr::{Distribution, StandardUniform};
use rand::{Rng, SeedableRng, TryRng};
use rand_chacha::ChaCha12Rng;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use sha2::{Digest, Sha256};

/// 128 bits from which keys and generators derive.
///
/// Children derive through SHA-256, so one tells nothing of its parent or its siblings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Seed([u8; 16]);

impl Seed {
    /// The root seed of a run.
    pub fn new(number: u64) -> Self {
        Self([0; 16]).nth(number)
    }

    /// An independent seed for the purpose that `label` names.
    #[must_use]
    pub fn child(self, label: &str) -> Self {
        self.derive(0, label.as_bytes())
    }

    /// An independent seed for each `index`.
    #[must_use]
    pub fn nth(self, index: u64) -> Self {
        self.derive(1, &index.to_le_bytes())
    }

    fn derive(self, domain: u8, input: &[u8]) -> Self {
        let digest = Sha256::new()
            .chain_update(self.0)
            .chain_update([domain])
            .chain_update(input)
            .finalize();
        Self(std::array::from_fn(|index| digest[index]))
    }

    /// The seed as a cipher key.
    pub fn bytes(self) -> [u8; 16] {
        self.0
    }

    /// A ChaCha generator: no part of its output tells anything of the rest, or of this seed.
    pub fn rng(self) -> SeededRng {
        SeededRng(ChaCha12Rng::from_seed(Sha256::digest(self.0).into()))
    }
}

/// `rng.random::<Seed>()` draws a fresh key.
impl Distribution<Seed> for StandardUniform {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Seed {
        let mut bytes = [0; 16];
        rng.fill_bytes(&mut bytes);
        Seed(bytes)
    }
}

/// 32 hex digits.
impl fmt::Display for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode(self.0))
    }
}

impl Serialize for Seed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Seed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = hex::FromHex::from_hex(String::deserialize(deserializer)?);
        let malformed = |_| serde::de::Error::custom("a seed is 32 hex digits");
        bytes.map(Self).map_err(malformed)
    }
}

/// The generator of a [`Seed`]. Its methods come from [`rand::RngExt`].
#[derive(Clone, Debug)]
pub struct SeededRng(ChaCha12Rng);

impl SeededRng {
    /// A faster generator, for items that hide nothing. Its output gives its own state away, but
    /// nothing of this one's.
    #[doc(hidden)]
    pub fn bulk(&mut self) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::from_rng(&mut self.0)
    }
}

impl TryRng for SeededRng {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0.next_u32())
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0.next_u64())
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.fill_bytes(bytes);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    /// Worked out in Python, with `hashlib` and the block function of RFC 8439 at twelve rounds.
    #[test]
    fn keys_are_chacha_under_the_hash_of_the_seed() {
        let key: Seed = Seed([0; 16]).rng().random();
        assert_eq!(key.to_string(), "b020b3b0a90930f9f07316c4aaf8dda0");
    }
}
