//! What is kept of a double-hashed table's bits, so that it can be probed.
//!
//! Probes go 64 at a time. A *window* is an item and the 63 whose starts follow its own, so each
//! of its probes reads 64 neighbouring bits.

use filterduel_core::rand::{Rng, RngExt};

use super::hashing::{Hashes, Probes, Spot};

/// The most probes of windows that wait for a table to pass by.
const MOST_WAITING: u32 = 1 << 18;
const MOST_WINDOWS: u32 = 1 << 15;

/// The order of the bytes in a word of 64 bits. A word's lowest bit is always its first.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    Little,
    Big,
}

impl Order {
    /// Bytes past the end are zeros.
    pub(super) fn word(self, bytes: &[u8], index: usize) -> u64 {
        let rest = bytes.get(8 * index..).unwrap_or_default();
        let padded = || std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
        let word = rest.first_chunk().copied().unwrap_or_else(padded);
        match self {
            Self::Little => u64::from_le_bytes(word),
            Self::Big => u64::from_be_bytes(word),
        }
    }
}

/// The first of the 64 bits that a window's probe reads.
#[inline]
fn first_bit(probes: Probes, spot: Spot) -> u64 {
    match probes.position(spot) {
        position if !spot.falls => position,
        position @ 63.. => position - 63,
        position => (position + 63 * probes.bits - 63) % probes.bits,
    }
}

/// The bits from `first` on, in the order of a window's items.
#[inline]
fn lanes(word: impl Fn(usize) -> u64, first: u64, falls: bool) -> u64 {
    let index = (first / 64) as usize;
    let lanes =
        ((u128::from(word(index + 1)) << 64 | u128::from(word(index))) >> (first % 64)) as u64;
    if falls { lanes.reverse_bits() } else { lanes }
}

/// A small table, whole.
pub(super) struct Held {
    probes: Probes,
    /// Its bits, and then the first of them again.
    words: Vec<u64>,
    /// The set bits up to the end of each word.
    ranks: Vec<u32>,
}

impl Held {
    pub(super) fn new(probes: Probes, mut words: Vec<u64>) -> Self {
        let running = |sum: &mut u32, word: &u64| {
            *sum += word.count_ones();
            Some(*sum)
        };
        let ranks = words.iter().scan(0, running).collect();
        words.extend([0; 2]);
        let mut held = Self {
            probes,
            words,
            ranks,
        };
        for bit in probes.bits..probes.bits + 64 {
            held.words[bit as usize / 64] |=
                u64::from(held.is_set(bit - probes.bits)) << (bit % 64);
        }
        held
    }

    pub(super) fn is_set(&self, position: u64) -> bool {
        self.words[position as usize / 64] >> (position % 64) & 1 == 1
    }

    /// There must be one.
    pub(super) fn any_set_bit(&self, rng: &mut impl Rng) -> u64 {
        let rank = rng.random_range(0..self.ranks[self.ranks.len() - 1]);
        let index = self.ranks.partition_point(|sum| *sum <= rank);
        let before = index.checked_sub(1).map_or(0, |before| self.ranks[before]);
        let rest = (before..rank).fold(self.words[index], |word, _| word & (word - 1));
        64 * index as u64 + u64::from(rest.trailing_zeros())
    }

    /// How many items of a window read present. It counts its probes in `work`.
    #[inline]
    pub(super) fn hits(&self, hashes: Hashes, work: &mut u64) -> u32 {
        let mut present = u64::MAX;
        for index in 0..self.probes.count {
            let spot = self.probes.spot(hashes, index);
            present &= lanes(
                |at| self.words[at],
                first_bit(self.probes, spot),
                spot.falls,
            );
            *work += 1;
            if present == 0 {
                break;
            }
        }
        present.count_ones()
    }
}

/// Windows that were drawn beforehand, and read a large table as it passes by.
pub(super) struct Waiting {
    /// With the items that have read present so far.
    pub(super) windows: Vec<(Hashes, u64)>,
    /// Each probe's first bit, window and direction, with the next at the end.
    probes: Vec<(u64, u32, bool)>,
    /// The bits that they have read, and how many of those were set.
    pub(super) seen: (u64, u64),
}

impl Waiting {
    pub(super) fn new(of: Probes, rng: &mut impl Rng) -> Self {
        let (mut windows, mut probes) = (Vec::new(), Vec::new());
        for window in 0..MOST_WINDOWS.min(MOST_WAITING / of.count) {
            let hashes = of.draw(rng);
            let spots = (0..of.count).map(|index| of.spot(hashes, index));
            probes.extend(spots.map(|spot| (first_bit(of, spot), window, spot.falls)));
            windows.push((hashes, u64::MAX));
        }
        probes.sort_unstable_by_key(|(first, ..)| std::cmp::Reverse(*first));
        let seen = (0, 0);
        Self {
            windows,
            probes,
            seen,
        }
    }

    /// Takes the piece that starts at bit `start`.
    pub(super) fn pass(&mut self, piece: &[u8], start: u64, order: Order) {
        let bits = 8 * piece.len() as u64;
        while let Some((first, window, falls)) =
            self.probes.pop_if(|(first, ..)| *first < start + bits)
        {
            // One probe in 16,000 would reach into the next piece, and is moved back.
            let first = (first - start).min(bits.saturating_sub(64));
            let lanes = lanes(|at| order.word(piece, at), first, falls);
            self.windows[window as usize].1 &= lanes;
            self.seen = (
                self.seen.0 + 64,
                self.seen.1 + u64::from(lanes.count_ones()),
            );
        }
    }
}
