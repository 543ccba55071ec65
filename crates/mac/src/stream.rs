//! The digest of an item that comes in pieces, such as a file too large to hold.

use crate::nh::{CHUNK, Nh};
use crate::{Cpu, Digest, Encoded, LongItems, Mac};

/// Gives what [`Mac::one`] gives under [`LongItems::Nh`].
pub struct Stream {
    mac: Mac,
    nh: Nh,
    /// Of the chunks so far.
    state: Option<Digest>,
    length: u64,
    /// The last chunk, into which a short one at the end reaches back, and then less than another.
    recent: Vec<u8>,
}

impl Stream {
    /// For an item of exactly `length` bytes.
    pub fn new(cpu: Cpu, key: u128, length: u64) -> Self {
        let mac = Mac::new(cpu, key, LongItems::Nh);
        let nh = Nh::new(cpu, &mac.cipher);
        Self {
            mac,
            nh,
            state: None,
            length,
            recent: Vec::new(),
        }
    }

    /// Takes the next bytes.
    pub fn update(&mut self, bytes: &[u8]) {
        let missing = self.recent.len().wrapping_neg() % CHUNK;
        let (first, bytes) = bytes.split_at(missing.min(bytes.len()));
        self.recent.extend(first);
        if first.len() < missing {
            return;
        }
        let (whole, rest) = bytes.split_at(bytes.len() / CHUNK * CHUNK);
        let joined = (missing > 0).then(|| self.recent.split_off(self.recent.len() - CHUNK));
        for chunks in joined.as_deref().into_iter().chain([whole]) {
            if let Some(last) = chunks.last_chunk::<CHUNK>() {
                self.state = Some(self.chained(chunks, 0));
                self.recent = last.to_vec();
            }
        }
        self.recent.extend(rest);
    }

    /// The digest of all the bytes.
    pub fn finish(self) -> Digest {
        match self.state {
            None => self.mac.one(Encoded::bytes(&self.recent)),
            Some(_) => self.chained(&self.recent, CHUNK),
        }
    }

    fn chained(&self, bytes: &[u8], start: usize) -> Digest {
        let cipher = &self.mac.cipher;
        let state = (self.state).unwrap_or_else(|| Nh::opening(cipher, self.length));
        self.nh.chained(cipher, state, bytes, start)
    }
}
