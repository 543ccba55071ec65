//! The messages of UCB-DS. Each field has a fixed width, so that no length tells anything.

use crate::crypto::Number;

/// What a message says. Bytes are under the cloud's shared AES key.
#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    /// Step 0, from DO to each arm's node: the arm's mean.
    Mean(Vec<u8>),
    /// Step 1, from U to AS.
    Budget(usize),
    /// Step 2, from AS to each arm's node: an [`Order`].
    Order(Vec<u8>),
    /// Step 3, along the ring: a [`Lead`].
    Lead(Vec<u8>),
    /// Step 4, from the ring's last node to AS: the [`Lead::holder`].
    Choice(Vec<u8>),
    /// From AS to each arm's node, which has no other way to know that the budget is spent.
    Close,
    /// Step 5, from each arm's node to AS: its sum, for U.
    Sum(Number),
    /// Step 6, from AS to U: the cumulative reward, for U.
    Total(Number),
    /// A node's note of the reward that it drew.
    Reward(bool),
}

/// One node's part in a round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Order {
    /// Whether it pulls its arm.
    pub pull: bool,
    /// Whether it starts the ring.
    pub first: bool,
    /// The arm after it, unless it is the last.
    pub next: Option<usize>,
}

impl Order {
    pub(super) fn to_bytes(self) -> [u8; 6] {
        let [a, b, c, d] = write_arm(self.next.map_or(0, |arm| arm + 1));
        [self.pull.into(), self.first.into(), a, b, c, d]
    }

    /// Parses a plaintext.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let ([pull, first], next) = bytes.split_first_chunk()?;
        Some(Self {
            pull: *pull == 1,
            first: *first == 1,
            next: read_arm(next)?.checked_sub(1),
        })
    }
}

/// The best arm so far along the ring.
#[derive(Clone, Debug, PartialEq)]
pub struct Lead {
    /// Its upper confidence bound.
    pub bound: f64,
    /// Its index, which UCB-DS2 encrypts under the key that it shares with AS.
    pub holder: Vec<u8>,
}

impl Lead {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        [&self.bound.to_le_bytes(), &self.holder[..]].concat()
    }

    /// Parses a plaintext.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (bound, holder) = bytes.split_first_chunk()?;
        let (bound, holder) = (f64::from_le_bytes(*bound), holder.to_vec());
        Some(Self { bound, holder })
    }
}

pub(super) fn write_arm(arm: usize) -> [u8; 4] {
    (arm as u32).to_le_bytes()
}

/// Parses an arm's index. One that is still encrypted has another length, and gives `None`.
pub fn read_arm(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(bytes.try_into().ok()?) as usize)
}

pub(super) fn read_mean(bytes: &[u8]) -> Option<f64> {
    Some(f64::from_le_bytes(bytes.try_into().ok()?))
}
