use std::fmt;

use hkdf::Hkdf;
use sha2::Sha256;
use zeroize::Zeroizing;

use crate::Error;

const BYTES: usize = 16;

/// Keeps our keys apart from all else that HKDF derives from the same secret.
const SALT: &[u8] = b"filterduel-blocked";

/// A filter's secret. Whoever has it can find false positives, so store it apart from the filter.
///
/// It is wiped when it is dropped, and lives on the heap so that a move leaves no copy behind.
#[derive(Clone)]
pub struct Key(Box<Zeroizing<[u8; BYTES]>>);

impl Key {
    /// A fresh key from the operating system.
    pub fn random() -> Result<Self, Error> {
        let mut key = Self::from_bytes([0; BYTES]);
        getrandom::fill(&mut **key.0).map_err(|cause| Error::NoRandomness(cause.to_string()))?;
        Ok(key)
    }

    /// The key for one `purpose`, from a secret that you already keep. It is HKDF-SHA256 with the
    /// salt `filterduel-blocked` and the purpose as its info, in every release.
    ///
    /// The secret must hold 128 random bits, in any encoding. A password will not do.
    pub fn derive(secret: impl AsRef<[u8]>, purpose: &str) -> Result<Self, Error> {
        let secret = secret.as_ref();
        if secret.len() < BYTES {
            return Err(Error::ShortSecret(secret.len()));
        }
        let mut key = Self::from_bytes([0; BYTES]);
        Hkdf::<Sha256>::new(Some(SALT), secret)
            .expand(purpose.as_bytes(), &mut **key.0)
            .expect("HKDF gives up to 8,160 bytes");
        Ok(key)
    }

    /// The key with these bytes, which must be random. A password will not do.
    pub fn from_bytes(bytes: [u8; 16]) -> Self {
        Self(Box::new(Zeroizing::new(bytes)))
    }

    /// The secret itself, for [`Key::from_bytes`]. This copy is yours to wipe.
    pub fn to_bytes(&self) -> [u8; 16] {
        **self.0
    }

    pub(crate) fn bits(&self) -> u128 {
        u128::from_le_bytes(**self.0)
    }
}

/// Shows nothing of the key.
impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(..)")
    }
}
