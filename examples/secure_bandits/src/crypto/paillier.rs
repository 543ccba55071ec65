//! Paillier encryption of signed integers, on `fast-paillier`.

use fast_paillier::backend::Integer;
use fast_paillier::{DecryptionKey, EncryptionKey};
use filterduel::rand::Rng;
use filterduel::{Error, Result, SeededRng};

/// An integer in a message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    /// In a run without encryption.
    Clear(i64),
    /// A ciphertext.
    Paillier(Integer),
}

/// Encrypts, and computes on ciphertexts.
#[derive(Clone)]
pub struct PublicKey(EncryptionKey);

/// Decrypts.
#[derive(Clone)]
pub struct SecretKey(DecryptionKey);

impl SecretKey {
    /// Refuses a length of modulus that [`generate`](Self::generate) cannot make.
    pub fn check_bits(bits: u32) -> Result<()> {
        if (128..=8192).contains(&bits) && bits.is_multiple_of(2) {
            return Ok(());
        }
        let cause = format!("`key_bits` must be an even number from 128 to 8192, not {bits}");
        Err(Error::invalid(cause))
    }

    /// A key whose modulus has exactly this many bits. Its primes are ordinary ones, as in the
    /// thesis: the crate's own safe primes take minutes to find.
    pub fn generate(bits: u32, rng: &mut SeededRng) -> Result<Self> {
        Self::check_bits(bits)?;
        let mut prime = || Integer::generate_prime(&mut Bridge(rng), bits / 2);
        let mut primes = [prime(), prime()];
        while (&primes[0] * &primes[1]).significant_bits() < bits.into() {
            primes.sort();
            primes[0] = prime();
        }
        let [p, q] = primes;
        Ok(Self(DecryptionKey::from_primes(p, q).map_err(fault)?))
    }

    /// The half that everyone may have.
    pub fn public(&self) -> PublicKey {
        PublicKey(self.0.encryption_key().clone())
    }

    /// The plaintext.
    pub fn decrypt(&self, ciphertext: &Integer) -> Result<i64> {
        let plain = self.0.decrypt(ciphertext).map_err(fault)?;
        small(&plain).ok_or_else(|| fault("the ciphertext is for another key"))
    }
}

impl PublicKey {
    /// The modulus, n.
    pub fn modulus(&self) -> &Integer {
        self.0.n()
    }

    /// Encrypts with a fresh nonce, or with 1 where there is no generator.
    pub fn encrypt(&self, value: i64, rng: Option<&mut SeededRng>) -> Result<Integer> {
        let fresh = |rng| Integer::sample_in_mult_group_of(&mut Bridge(rng), self.modulus());
        let nonce = rng.map_or_else(Integer::one, fresh);
        self.0.encrypt_with(&big(value), &nonce).map_err(fault)
    }

    /// An encryption of the sum.
    pub fn add(&self, a: &Integer, b: &Integer) -> Result<Integer> {
        self.0.oadd(a, b).map_err(fault)
    }

    /// An encryption of the multiple.
    pub fn multiply(&self, ciphertext: &Integer, factor: i64) -> Result<Integer> {
        match factor {
            // The crate refuses 0, which a phase with no pulls needs.
            0 => Ok(Integer::one()),
            _ => self.0.omul(&big(factor), ciphertext).map_err(fault),
        }
    }

    /// Reads a ciphertext whose nonce is 1, and which is therefore 1 + mn.
    pub fn read_without_nonce(&self, ciphertext: &Integer) -> Option<i64> {
        let n = self.modulus();
        let residue = (ciphertext % n).is_one().then(|| ciphertext / n)?;
        small(&residue).or_else(|| small(&(residue - n)))
    }
}

fn big(value: i64) -> Integer {
    Integer::zero() + value
}

fn small(value: &Integer) -> Option<i64> {
    value.clone().to_num_bigint().try_into().ok()
}

fn fault(cause: impl std::fmt::Display) -> Error {
    Error::failed(cause).at("Paillier")
}

/// filterduel's ChaCha generator, under the older traits that `fast-paillier` takes.
struct Bridge<'a>(&'a mut SeededRng);

impl rand_core::RngCore for Bridge<'_> {
    fn next_u32(&mut self) -> u32 {
        self.0.next_u32()
    }

    fn next_u64(&mut self) -> u64 {
        self.0.next_u64()
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        self.0.fill_bytes(bytes);
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), rand_core::Error> {
        self.0.fill_bytes(bytes);
        Ok(())
    }
}
