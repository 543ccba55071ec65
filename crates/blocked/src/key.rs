use std::fmt;

use crate::Error;

/// A filter's secret. Whoever has it can find false positives, so store it apart from the filter.
#[derive(Clone)]
pub struct Key(u128);

impl Key {
    /// A fresh key from the operating system.
    pub fn random() -> Result<Self, Error> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|cause| Error::NoRandomness(cause.to_string()))?;
        Ok(Self::from_bytes(bytes))
    }

    /// The key with these bytes, which must be random. A password will not do.
    pub fn from_bytes(bytes: [u8; 16]) -> Self {
        Self(u128::from_le_bytes(bytes))
    }

    /// The secret itself, for [`Key::from_bytes`].
    pub fn to_bytes(&self) -> [u8; 16] {
        self.0.to_le_bytes()
    }

    pub(crate) fn bits(&self) -> u128 {
        self.0
    }
}

/// Shows nothing of the key.
impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(..)")
    }
}
