//! UCB-DS and UCB-DS2, which gather the most reward (chapter 7).

mod plain;
mod roles;
mod wire;

use filterduel::rand::RngExt;
use filterduel::rand::seq::SliceRandom;
use filterduel::{Error, Result, Seed, SeededRng};
use serde::{Deserialize, Serialize};

pub use plain::{Score, State, log_time};
pub use wire::{Body, Lead, Order, read_arm};

use crate::crypto::{Channel, Counts, KEY_BITS, Keys, Secrecy, SecretKey};
use crate::limits::{check_size, within};
use crate::network::{Node, Party, Protocol};

/// All that is public about a run.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Setting {
    /// K.
    pub arms: usize,
    /// N, the pulls that the user pays for.
    pub budget: usize,
    /// The length of the user's Paillier modulus.
    pub key_bits: u32,
    /// How messages are protected. UCB-DS in the clear is the thesis's UCB-D.
    pub secrecy: Secrecy,
    /// Whether the ring hides which arm leads, as in UCB-DS2.
    #[serde(skip)]
    pub hides_leader: bool,
}

impl Default for Setting {
    fn default() -> Self {
        Self {
            arms: 5,
            budget: 40,
            key_bits: KEY_BITS,
            secrecy: Secrecy::Full,
            hides_leader: false,
        }
    }
}

impl Setting {
    /// Refuses a parameter that is out of range.
    pub fn check(&self) -> Result<()> {
        check_size(self.arms, self.budget)?;
        SecretKey::check_bits(self.key_bits)
    }

    /// The first round pulls every arm, and each later one pulls one.
    pub fn rounds(&self) -> usize {
        self.budget - self.arms + 1
    }

    /// Table 7.3, and for UCB-DS2 what section 7.4.4 adds in its worst case.
    pub fn thesis_counts(&self) -> Counts {
        let (k, rounds) = (self.arms as u64, self.rounds() as u64);
        let aes = k + rounds * k + rounds * (k - 1) + rounds;
        let refined = rounds * u64::from(self.hides_leader);
        Counts {
            aes_encryptions: aes + refined * (k - 1),
            aes_decryptions: aes + refined * k,
            paillier_encryptions: k,
            paillier_decryptions: 1,
        }
    }
}

/// One run: a setting, the arms' means, and the seed of its rewards, rings and keys.
#[derive(Clone)]
pub struct Ucb {
    setting: Setting,
    means: Vec<f64>,
    seed: Seed,
}

impl Ucb {
    /// Draws each arm's mean evenly from 0 to 1.
    pub fn new(setting: Setting, seed: Seed) -> Result<Self> {
        setting.check()?;
        let mut rng = seed.child("arms").rng();
        let means = (0..setting.arms).map(|_| rng.random()).collect();
        Self::with_means(setting, means, seed)
    }

    /// Takes each arm's chance of a reward.
    pub fn with_means(setting: Setting, means: Vec<f64>, seed: Seed) -> Result<Self> {
        setting.check()?;
        if means.len() != setting.arms {
            let cause = format!("there are {} means for {} arms", means.len(), setting.arms);
            return Err(Error::invalid(cause));
        }
        (means.iter()).try_for_each(|mean| within("mean", *mean, 0.0..=1.0))?;
        Ok(Self {
            setting,
            means,
            seed,
        })
    }

    /// What is public.
    pub fn setting(&self) -> Setting {
        self.setting
    }

    /// The plain algorithm's state at the end of a round.
    pub fn plain(&self, round: usize) -> State {
        let mut luck: Vec<_> = (0..self.means.len()).map(|arm| self.luck(arm)).collect();
        let mut rings = self.rings();
        let pull = |arm: usize| luck[arm].random_bool(self.means[arm]);
        State::after(self.means.len(), round, pull, |_, ring| {
            ring.shuffle(&mut rings)
        })
    }

    fn luck(&self, arm: usize) -> SeededRng {
        self.seed.child("rewards").nth(arm as u64).rng()
    }

    fn rings(&self) -> SeededRng {
        self.seed.child("rings").rng()
    }
}

impl Protocol for Ucb {
    type Body = Body;

    fn rounds(&self) -> usize {
        self.setting.rounds()
    }

    fn keys(&self, until: usize) -> Result<Keys> {
        let (setting, seed) = (self.setting, self.seed.child("keys"));
        let readers = Vec::from_iter((until >= self.rounds()).then_some(Party::User));
        let mut channels = vec![Channel::Cloud];
        if setting.hides_leader {
            channels.extend((0..setting.arms).map(Channel::Arm));
        }
        Keys::generate(setting.secrecy, setting.key_bits, &readers, &channels, seed)
    }

    fn nodes(&self, keys: &Keys) -> Vec<Node<Body>> {
        let (setting, seed) = (self.setting, self.seed);
        let selector = roles::Selector::new(setting.arms, setting.hides_leader, self.rings());
        let mut nodes = vec![
            Node::new(Party::Owner, roles::Owner(self.means.clone()), keys, seed),
            Node::new(Party::User, roles::User(setting.budget), keys, seed),
            Node::new(Party::Selector, selector, keys, seed),
        ];
        for arm in 0..setting.arms {
            let role = roles::Arm::new(arm, setting.arms, setting.hides_leader, self.luck(arm));
            nodes.push(Node::new(Party::Arm(arm), role, keys, seed));
        }
        nodes
    }

    fn plain_result(&self) -> i64 {
        self.plain(self.rounds()).total().into()
    }
}
