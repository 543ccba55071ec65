use std::collections::HashMap;

use foldhash::fast::FixedState;

use crate::cells::Cells;
use crate::hashing::Digest;
use crate::stream::sketch::Sketch;

/// The latest hashes, each overwriting the oldest. On its own it is the compact filter.
pub(super) struct Ring {
    hashes: Cells,
    bits: u32,
    /// The place of the next hash.
    next: usize,
    is_full: bool,
}

impl Ring {
    pub(super) fn new(window: usize, bits: u32) -> Self {
        Self {
            hashes: Cells::new(window, bits),
            bits,
            next: 0,
            is_full: false,
        }
    }

    pub(super) fn window(&self) -> usize {
        self.hashes.len()
    }

    #[inline]
    pub(super) fn hash(&self, digest: Digest) -> u64 {
        digest.word(0) >> (64 - self.bits)
    }

    /// A hash as the high bits of a word.
    #[inline]
    pub(super) fn widen(&self, hash: u64) -> u64 {
        hash << (64 - self.bits)
    }

    #[inline]
    pub(super) fn at(&self, place: usize) -> u64 {
        self.hashes.get(place)
    }

    /// The place of the hash that the next one will overwrite, if any.
    #[inline]
    pub(super) fn leaving(&self) -> Option<usize> {
        self.is_full.then_some(self.next)
    }

    /// Adds a hash, and gives its place.
    #[inline]
    pub(super) fn push(&mut self, hash: u64) -> usize {
        let place = self.next;
        self.hashes.set(place, hash);
        self.next += 1;
        if self.next == self.window() {
            (self.next, self.is_full) = (0, true);
        }
        place
    }

    fn oldest_first(&self) -> impl Iterator<Item = u64> {
        let older = self.leaving().unwrap_or(self.window())..self.window();
        older.chain(0..self.next).map(|place| self.at(place))
    }

    /// One scan serves a whole batch. It gives the time at which each of the batch's hashes last
    /// came, where the oldest hash held came at 1 and 0 is never, and the time now.
    fn scan(&self, digests: &[Digest]) -> (HashMap<u64, usize, FixedState>, usize) {
        let wanted = digests.iter().map(|digest| (self.hash(*digest), 0));
        let mut latest: HashMap<_, _, FixedState> = wanted.collect();
        let now = self.oldest_first().fold(1, |time, hash| {
            if let Some(latest) = latest.get_mut(&hash) {
                *latest = time;
            }
            time + 1
        });
        (latest, now)
    }
}

impl Sketch for Ring {
    fn contains(&self, digest: Digest) -> bool {
        let hash = self.hash(digest);
        self.oldest_first().any(|held| held == hash)
    }

    fn step(&mut self, digest: Digest) -> bool {
        let duplicate = self.contains(digest);
        self.push(self.hash(digest));
        duplicate
    }

    fn contains_batch(&self, digests: &[Digest], answers: &mut [bool]) {
        let (latest, _) = self.scan(digests);
        for (digest, answer) in digests.iter().zip(answers) {
            *answer = latest[&self.hash(*digest)] > 0;
        }
    }

    fn step_batch(&mut self, digests: &[Digest], answers: &mut [bool]) {
        let (mut latest, now) = self.scan(digests);
        for ((digest, answer), time) in digests.iter().zip(answers).zip(now..) {
            let hash = self.hash(*digest);
            let before = latest.insert(hash, time).unwrap_or(0);
            *answer = before > 0 && time - before <= self.window();
            self.push(hash);
        }
    }

    fn bits(&self) -> u64 {
        self.hashes.bits()
    }
}
