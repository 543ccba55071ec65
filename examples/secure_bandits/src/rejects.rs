//! Secure Successive Rejects, which finds the best arm (chapter 6).

mod draws;
mod plain;
mod roles;
mod wire;

pub use draws::pulls_by_phase;
use draws::{Noise, Shuffler, Ties};
use filterduel::rand::RngExt;
use filterduel::{Result, Seed};
pub use plain::Phase;
use serde::{Deserialize, Serialize};

pub use self::wire::Body;
use crate::crypto::{Counts, KEY_BITS, Keys, Secrecy, SecretKey};
use crate::limits::{check_size, within};
use crate::network::{Node, Party, Protocol};

/// With the largest budget, this keeps every sum within 64 bits.
const MAX_REWARD: i64 = 1_000_000_000;

/// All that is public about a run.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Setting {
    /// K.
    pub arms: usize,
    /// N, the pulls that the user pays for.
    pub budget: usize,
    /// Each arm's value is drawn evenly from 1 to this.
    pub values: i64,
    /// ε: a reward lies within this of its arm's value.
    pub spread: i64,
    /// The length of each Paillier modulus.
    pub key_bits: u32,
    /// How messages are protected.
    pub secrecy: Secrecy,
    /// Whether BAI shuffles the arms in each phase, as it should.
    pub shuffled: bool,
}

impl Default for Setting {
    fn default() -> Self {
        Self {
            arms: 4,
            budget: 100,
            values: 1000,
            spread: 0,
            key_bits: KEY_BITS,
            secrecy: Secrecy::Full,
            shuffled: true,
        }
    }
}

impl Setting {
    /// Values up to 100, and the ε of 10 that the thesis's example has.
    pub fn noisy(arms: usize, budget: usize, key_bits: u32) -> Self {
        Self {
            arms,
            budget,
            values: 100,
            spread: 10,
            key_bits,
            ..Self::default()
        }
    }

    /// Refuses a parameter that is out of range.
    pub fn check(&self) -> Result<()> {
        check_size(self.arms, self.budget)?;
        within("values", self.values, 1..=MAX_REWARD)?;
        within("spread", self.spread, 0..=MAX_REWARD)?;
        SecretKey::check_bits(self.key_bits)
    }

    /// The operations that section 6.2.4 lists step by step, with Algorithm 7's first sums and
    /// its result.
    pub fn thesis_counts(&self) -> Counts {
        let k = self.arms as u64;
        let candidates: u64 = (2..=k).sum();
        Counts {
            paillier_encryptions: k + (k - 1) + k + 2 * candidates + 1,
            paillier_decryptions: (k - 1) + 2 * candidates + 1,
            ..Counts::default()
        }
    }
}

/// One run: a setting, and the seed of its arms, rewards and keys.
#[derive(Clone)]
pub struct Rejects {
    setting: Setting,
    values: Vec<i64>,
    seed: Seed,
}

impl Rejects {
    /// Draws the arms.
    pub fn new(setting: Setting, seed: Seed) -> Result<Self> {
        setting.check()?;
        let mut rng = seed.child("arms").rng();
        let values = (0..setting.arms).map(|_| rng.random_range(1..=setting.values));
        Ok(Self {
            setting,
            values: values.collect(),
            seed,
        })
    }

    /// What is public.
    pub fn setting(&self) -> Setting {
        self.setting
    }

    /// The arms' values.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    fn shuffler(&self) -> Shuffler {
        Shuffler((self.setting.shuffled).then(|| self.seed.child("order").rng()))
    }

    fn ties(&self) -> Ties {
        Ties(self.seed.child("ties").rng())
    }

    fn noise(&self, phase: usize) -> Noise {
        Noise(self.seed.child("noise").nth(phase as u64))
    }
}

impl Protocol for Rejects {
    type Body = Body;

    fn rounds(&self) -> usize {
        self.setting.arms - 1
    }

    fn keys(&self, until: usize) -> Result<Keys> {
        let mut readers = vec![Party::Comp];
        readers.extend((1..=self.rounds()).map(Party::Rp));
        readers.extend((until >= self.rounds()).then_some(Party::User));
        let (setting, seed) = (self.setting, self.seed.child("keys"));
        Keys::generate(setting.secrecy, setting.key_bits, &readers, &[], seed)
    }

    fn nodes(&self, keys: &Keys) -> Vec<Node<Body>> {
        let (setting, seed) = (self.setting, self.seed);
        let owner = roles::Owner {
            values: self.values.clone(),
            spread: setting.spread,
        };
        let bai = roles::Bai::new(setting.arms, self.shuffler());
        let mut nodes = vec![
            Node::new(Party::Owner, owner, keys, seed),
            Node::new(Party::User, roles::User(setting.budget), keys, seed),
            Node::new(Party::Bai, bai, keys, seed),
            Node::new(Party::Comp, roles::Comp(self.ties()), keys, seed),
        ];
        for phase in 1..=self.rounds() {
            let rp = roles::Rp::new(self.noise(phase));
            nodes.push(Node::new(Party::Rp(phase), rp, keys, seed));
        }
        nodes
    }

    fn plain_result(&self) -> i64 {
        self.plain().1 as i64
    }
}
