//! Which items of a stream are truly duplicates (Definition 2.1.5).

use std::collections::HashMap;

use filterduel_core::{Error, Item, ItemMap, Result};
use foldhash::fast::FixedState;

use super::MAX_REMEMBERED;

/// An array over the alphabet is worth its clearing up to this many letters for each item.
const LETTERS_AN_ITEM: u64 = 256;

/// An array this long takes 32 MiB at most, which suits a window of any size.
const SMALL_ALPHABET: u64 = 1 << 27;

/// The longest ring of letters, which takes a gigabyte.
const MAX_RING: u64 = 1 << 28;

/// The exact state of a window. Its memory goes with the window or the distinct items, whichever
/// is less, and never with the length.
pub(super) enum Truth {
    /// A bit for each letter, where the window is the whole stream.
    Seen {
        bits: u32,
        seen: Vec<u64>,
    },
    Counted {
        bits: u32,
        window: Counts,
    },
    /// Where each item last came.
    Latest {
        latest: ItemMap<u64>,
        window: u64,
        position: u64,
    },
}

impl Truth {
    pub(super) fn of_items(window: Option<u64>) -> Self {
        Self::Latest {
            latest: ItemMap::default(),
            window: window.unwrap_or(u64::MAX),
            position: 0,
        }
    }

    /// For `length` integers of `bits` bits.
    pub(super) fn of_alphabet(bits: u32, length: u64, window: Option<u64>) -> Self {
        if !suits_an_array(bits, length, window) {
            return Self::of_items(window);
        }
        match window.filter(|window| *window < length) {
            Some(window) => Self::Counted {
                bits,
                window: Counts::new(bits, window as usize),
            },
            None => Self::Seen {
                bits,
                seen: vec![0; (1usize << bits).div_ceil(64)],
            },
        }
    }

    /// Refuses a stream whose truth would not fit in memory.
    pub(super) fn check_size(bits: u32, length: u64, window: Option<u64>) -> Result<()> {
        let items = window.map_or(length, |window| length.min(window.saturating_mul(2)));
        let distinct = f64::from(bits).exp2().min(items as f64);
        if suits_an_array(bits, length, window) || distinct <= MAX_REMEMBERED as f64 {
            return Ok(());
        }
        Err(too_many("lower `alphabet_bits`, `length` or `window`"))
    }

    /// Says of each item in turn whether it is a duplicate, and records it.
    pub(super) fn step(&mut self, items: &[Item], truths: &mut [bool]) -> Result<()> {
        let steps = items.iter().zip(truths);
        match self {
            // No branch depends on the array, so that many cache misses are under way at once.
            Self::Seen { bits, seen } => {
                for (item, truth) in steps {
                    let letter = letter(item, *bits)?;
                    let (word, bit) = (&mut seen[letter as usize / 64], 1 << (letter % 64));
                    *truth = *word & bit != 0;
                    *word |= bit;
                }
            }
            Self::Counted { bits, window } => {
                for (item, truth) in steps {
                    *truth = window.step(letter(item, *bits)?);
                }
            }
            Self::Latest {
                latest,
                window,
                position,
            } => {
                for (item, truth) in steps {
                    let before = latest.insert(item.clone(), *position);
                    *truth = before.is_some_and(|before| *position - before <= *window);
                    *position += 1;
                }
                if latest.len() as u64 / 2 >= *window {
                    latest.retain(|_, before| *position - *before <= *window);
                }
                if latest.len() as u64 > MAX_REMEMBERED {
                    return Err(too_many("set a shorter `window`"));
                }
            }
        }
        Ok(())
    }
}

fn suits_an_array(bits: u32, length: u64, window: Option<u64>) -> bool {
    let ring = window.filter(|window| *window < length);
    let for_window = LETTERS_AN_ITEM * ring.unwrap_or(length);
    let most = for_window.max(SMALL_ALPHABET.min(LETTERS_AN_ITEM * length));
    bits <= u32::BITS && 1 << bits <= most && ring.unwrap_or(0) <= MAX_RING
}

fn too_many(advice: &str) -> Error {
    Error::invalid(format!(
        "the referee cannot remember more than {MAX_REMEMBERED} distinct items; {advice}"
    ))
}

#[inline]
fn letter(item: &Item, bits: u32) -> Result<u32> {
    match item.as_u64() {
        Some(letter) if letter >> bits == 0 => Ok(letter as u32),
        _ => Err(Error::failed(
            "the adversary sent an item outside the alphabet",
        )),
    }
}

/// How often each letter is in the window. Two bits a letter keep the array in cache.
pub(super) struct Counts {
    counts: Vec<u8>,
    /// The copies beyond the [`Counts::FULL`] that two bits hold.
    further: HashMap<u32, u32, FixedState>,
    ring: Vec<u32>,
    window: usize,
    oldest: usize,
}

impl Counts {
    const FULL: u8 = 3;

    fn new(bits: u32, window: usize) -> Self {
        Self {
            counts: vec![0; (1usize << bits).div_ceil(4)],
            further: HashMap::default(),
            ring: Vec::with_capacity(window),
            window,
            oldest: 0,
        }
    }

    /// The letter's byte, its count, and what one copy adds to that byte.
    #[inline]
    fn place(&self, letter: u32) -> (usize, u8, u8) {
        let (byte, shift) = (letter as usize / 4, letter % 4 * 2);
        (byte, self.counts[byte] >> shift & Self::FULL, 1 << shift)
    }

    #[inline]
    fn step(&mut self, letter: u32) -> bool {
        let (byte, count, one) = self.place(letter);
        if count == Self::FULL {
            *self.further.entry(letter).or_default() += 1;
        } else {
            self.counts[byte] += one;
        }
        if self.ring.len() < self.window {
            self.ring.push(letter);
        } else {
            let leaving = std::mem::replace(&mut self.ring[self.oldest], letter);
            self.oldest = if self.oldest + 1 == self.window {
                0
            } else {
                self.oldest + 1
            };
            self.forget(leaving);
        }
        count > 0
    }

    #[inline]
    fn forget(&mut self, letter: u32) {
        let (byte, count, one) = self.place(letter);
        match (count == Self::FULL).then(|| self.further.remove(&letter)) {
            Some(Some(1)) => {}
            Some(Some(copies)) => drop(self.further.insert(letter, copies - 1)),
            _ => self.counts[byte] -= one,
        }
    }
}

#[cfg(test)]
mod tests {
    use filterduel_core::Seed;
    use filterduel_core::rand::RngExt;

    use super::*;

    #[test]
    fn each_form_agrees_with_the_definition() {
        const LENGTH: usize = 2000;
        let mut rng = Seed::new(1).rng();
        for bits in [1, 4, 9] {
            let draw = |_| Item::from(rng.random_range(0..1u64 << bits));
            let items: Vec<Item> = (0..LENGTH).map(draw).collect();
            for window in [None, Some(1), Some(2), Some(37), Some(1999), Some(5000)] {
                let start = |i: usize| i.saturating_sub(window.unwrap_or(u64::MAX) as usize);
                let defined = (0..LENGTH).map(|i| items[start(i)..i].contains(&items[i]));
                let defined: Vec<bool> = defined.collect();
                let array = Truth::of_alphabet(bits, LENGTH as u64, window);
                assert!(!matches!(array, Truth::Latest { .. }));
                for mut truth in [array, Truth::of_items(window)] {
                    let mut found = vec![false; LENGTH];
                    for (items, found) in items.chunks(7).zip(found.chunks_mut(7)) {
                        truth.step(items, found).unwrap();
                    }
                    assert_eq!(found, defined, "{bits} bits, window {window:?}");
                }
            }
        }
    }

    #[test]
    fn a_window_bounds_the_items_remembered() {
        let mut truth = Truth::of_items(Some(100));
        for item in 0..10_000u64 {
            truth.step(&[item.into()], &mut [false]).unwrap();
            assert!(matches!(&truth, Truth::Latest { latest, .. } if latest.len() <= 200));
        }
    }
}
