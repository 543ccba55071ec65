//! The keys of a run, and each participant's part of them.

use std::collections::BTreeMap;
use std::rc::Rc;

use filterduel::rand::RngExt;
use filterduel::{Error, Result, Seed, SeededRng};
use serde::{Deserialize, Serialize};

use super::cbc::AesKey;
use super::paillier::{Number, PublicKey, SecretKey};
use crate::party::Party;

/// How messages are protected. The weak forms show that the adversaries work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Secrecy {
    /// As the thesis has it.
    #[default]
    Full,
    /// Every IV is 0 and every Paillier nonce is 1.
    FixedNonces,
    /// No encryption.
    Clear,
}

/// Names an AES key by those who share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Channel {
    /// The data owner and the cloud nodes of UCB-DS.
    Cloud,
    /// AS and this arm's node, in UCB-DS2.
    Arm(usize),
}

impl Channel {
    fn includes(self, party: Party) -> bool {
        match (self, party) {
            (_, Party::Selector) | (Self::Cloud, Party::Owner | Party::Arm(_)) => true,
            (Self::Arm(arm), _) => party == Party::Arm(arm),
            _ => false,
        }
    }
}

/// All keys of a run. No participant holds this.
pub struct Keys {
    secrecy: Secrecy,
    public: Rc<BTreeMap<Party, PublicKey>>,
    secret: BTreeMap<Party, SecretKey>,
    shared: BTreeMap<Channel, AesKey>,
}

impl Keys {
    /// A Paillier key of `bits` for each of `readers`, and an AES key for each of `channels`.
    pub fn generate(
        secrecy: Secrecy,
        bits: u32,
        readers: &[Party],
        channels: &[Channel],
        seed: Seed,
    ) -> Result<Self> {
        let mut rng = seed.rng();
        let (mut secret, mut shared) = (BTreeMap::new(), BTreeMap::new());
        if secrecy != Secrecy::Clear {
            for channel in channels {
                shared.insert(*channel, AesKey::new(rng.random()));
            }
            for reader in readers {
                secret.insert(*reader, SecretKey::generate(bits, &mut rng)?);
            }
        }
        let public = secret.iter().map(|(party, key)| (*party, key.public()));
        Ok(Self {
            secrecy,
            public: Rc::new(public.collect()),
            secret,
            shared,
        })
    }

    /// Every public key, and the secrets that are this party's.
    pub fn of(&self, party: Party) -> Keyring {
        let shared = self.shared.iter().filter(|(to, _)| to.includes(party));
        Keyring {
            secrecy: self.secrecy,
            public: self.public.clone(),
            secret: self.secret.get(&party).cloned(),
            shared: shared.map(|(to, key)| (*to, key.clone())).collect(),
        }
    }
}

/// The keys that one party holds.
pub struct Keyring {
    secrecy: Secrecy,
    public: Rc<BTreeMap<Party, PublicKey>>,
    secret: Option<SecretKey>,
    shared: BTreeMap<Channel, AesKey>,
}

impl Keyring {
    /// How the run's messages are protected.
    pub fn secrecy(&self) -> Secrecy {
        self.secrecy
    }

    /// That party's public key.
    pub fn public(&self, reader: Party) -> Result<&PublicKey> {
        let missing = || Error::failed(format!("{reader} has no Paillier key"));
        self.public.get(&reader).ok_or_else(missing)
    }

    /// Encrypts a number for `reader`.
    pub fn seal(&self, reader: Party, value: i64, rng: &mut SeededRng) -> Result<Number> {
        let rng = match self.secrecy {
            Secrecy::Clear => return Ok(Number::Clear(value)),
            Secrecy::FixedNonces => None,
            Secrecy::Full => Some(rng),
        };
        Ok(Number::Paillier(self.public(reader)?.encrypt(value, rng)?))
    }

    /// Decrypts a number that was sealed for the holder.
    pub fn open(&self, number: &Number) -> Result<i64> {
        match (number, &self.secret) {
            (Number::Clear(value), _) => Ok(*value),
            (Number::Paillier(ciphertext), Some(key)) => key.decrypt(ciphertext),
            _ => Err(Error::failed("this party has no Paillier key")),
        }
    }

    /// `sum` plus `times` × `term`, both of them sealed for `reader`.
    pub fn add(&self, reader: Party, sum: &Number, times: i64, term: &Number) -> Result<Number> {
        match (sum, term) {
            (Number::Clear(sum), Number::Clear(term)) => Ok(Number::Clear(sum + times * term)),
            (Number::Paillier(sum), Number::Paillier(term)) => {
                let key = self.public(reader)?;
                let total = match times {
                    1 => key.add(sum, term),
                    _ => key.add(sum, &key.multiply(term, times)?),
                };
                total.map(Number::Paillier)
            }
            _ => Err(Error::failed("a ciphertext was added to a plaintext")),
        }
    }

    /// Encrypts bytes for those who share the channel.
    pub fn encrypt(&self, channel: Channel, plain: &[u8], rng: &mut SeededRng) -> Result<Vec<u8>> {
        let iv = match self.secrecy {
            Secrecy::Clear => return Ok(plain.to_vec()),
            Secrecy::FixedNonces => [0; 16],
            Secrecy::Full => rng.random::<u128>().to_le_bytes(),
        };
        let missing = || Error::failed(format!("this party lacks the AES key {channel:?}"));
        let key = self.shared.get(&channel).ok_or_else(missing)?;
        Ok(key.encrypt(iv, plain))
    }

    /// The plaintext, if the holder has the channel's key and the message is under it.
    pub fn decrypt(&self, channel: Channel, sealed: &[u8]) -> Option<Vec<u8>> {
        match self.secrecy {
            Secrecy::Clear => Some(sealed.to_vec()),
            _ => self.shared.get(&channel)?.decrypt(sealed),
        }
    }
}
