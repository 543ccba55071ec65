//! The two ciphers, who holds which key, and the count of operations.

mod cbc;
mod keyring;
mod paillier;

use std::iter::Sum;

pub use cbc::AesKey;
use filterduel::{Error, Result, SeededRng};
pub use keyring::{Channel, Keyring, Keys, Secrecy};
pub use paillier::{Number, PublicKey, SecretKey};

use crate::party::Party;

/// The length of a Paillier modulus in the thesis's experiments.
pub const KEY_BITS: u32 = 2048;

/// Cryptographic operations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Messages encrypted with AES-CBC.
    pub aes_encryptions: u64,
    /// Messages decrypted with AES-CBC, under the right key or a wrong one.
    pub aes_decryptions: u64,
    /// Numbers encrypted with Paillier.
    pub paillier_encryptions: u64,
    /// Numbers decrypted with Paillier.
    pub paillier_decryptions: u64,
}

impl Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |a, b| Self {
            aes_encryptions: a.aes_encryptions + b.aes_encryptions,
            aes_decryptions: a.aes_decryptions + b.aes_decryptions,
            paillier_encryptions: a.paillier_encryptions + b.paillier_encryptions,
            paillier_decryptions: a.paillier_decryptions + b.paillier_decryptions,
        })
    }
}

/// One participant's keys and nonces, and the operations that it has made.
pub(crate) struct Crypto {
    pub(crate) keys: Keyring,
    pub(crate) counts: Counts,
    nonces: SeededRng,
}

impl Crypto {
    pub(crate) fn new(keys: Keyring, nonces: SeededRng) -> Self {
        let counts = Counts::default();
        Self {
            keys,
            counts,
            nonces,
        }
    }

    /// 1 for an operation, unless there is no encryption.
    fn cost(&self) -> u64 {
        (self.keys.secrecy() != Secrecy::Clear).into()
    }

    pub(crate) fn seal(&mut self, reader: Party, value: i64) -> Result<Number> {
        self.counts.paillier_encryptions += self.cost();
        self.keys.seal(reader, value, &mut self.nonces)
    }

    pub(crate) fn open(&mut self, number: &Number) -> Result<i64> {
        self.counts.paillier_decryptions += self.cost();
        self.keys.open(number)
    }

    pub(crate) fn encrypt(&mut self, channel: Channel, plain: &[u8]) -> Result<Vec<u8>> {
        self.counts.aes_encryptions += self.cost();
        self.keys.encrypt(channel, plain, &mut self.nonces)
    }

    pub(crate) fn try_decrypt(&mut self, channel: Channel, sealed: &[u8]) -> Option<Vec<u8>> {
        self.counts.aes_decryptions += self.cost();
        self.keys.decrypt(channel, sealed)
    }

    /// Decrypts a message under the cloud's shared key, and parses it.
    pub(crate) fn read<T>(&mut self, sealed: &[u8], parse: fn(&[u8]) -> Option<T>) -> Result<T> {
        let plain = self.try_decrypt(Channel::Cloud, sealed);
        (plain.as_deref().and_then(parse)).ok_or_else(|| Error::failed("a message is unreadable"))
    }
}
