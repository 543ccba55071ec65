//! The truth about a stream of small integers, in an array over their alphabet.

use std::collections::HashMap;
use std::hint::black_box;

use filterduel_core::{Error, Item, Result};
use foldhash::fast::FixedState;

/// The cache lines of this many letters fit in the nearest cache.
const BATCH: usize = 256;

/// The most copies that a letter's two bits can count.
const FULL: u8 = 3;

pub(super) struct Letters {
    bits: u32,
    /// For each letter, a bit that says whether it came. With a window, two bits that count its
    /// copies there.
    marks: Vec<u8>,
    window: Option<Window>,
}

struct Window {
    length: usize,
    ring: Vec<u32>,
    oldest: usize,
    /// The copies beyond [`FULL`].
    further: HashMap<u32, u32, FixedState>,
}

impl Letters {
    /// For integers of `bits` bits, at most 32.
    pub(super) fn new(bits: u32, window: Option<usize>) -> Self {
        let in_a_byte = if window.is_some() { 4 } else { 8 };
        Self {
            bits,
            marks: vec![0; (1usize << bits).div_ceil(in_a_byte)],
            window: window.map(|length| Window {
                length,
                ring: Vec::with_capacity(length),
                oldest: 0,
                further: HashMap::default(),
            }),
        }
    }

    pub(super) fn step(&mut self, items: &[Item], truths: &mut [bool]) -> Result<()> {
        let mut letters = [0; BATCH];
        for (items, truths) in items.chunks(BATCH).zip(truths.chunks_mut(BATCH)) {
            let letters = &mut letters[..items.len()];
            let mut all = 0;
            for (letter, item) in letters.iter_mut().zip(items) {
                let integer = item.as_u64().unwrap_or(u64::MAX);
                (*letter, all) = (integer as u32, all | integer);
            }
            if all >> self.bits != 0 {
                return Err(Error::failed(
                    "the adversary sent an item outside the alphabet",
                ));
            }
            match &mut self.window {
                Some(window) => window.step(&mut self.marks, letters, truths),
                None => mark(&mut self.marks, letters, truths),
            }
        }
        Ok(())
    }
}

/// Reads the letters' bytes in a loop so short that many cache misses are under way at once.
#[inline]
fn prefetch<const IN_A_BYTE: usize>(marks: &[u8], letters: &[u32]) {
    let mut any = 0;
    for letter in letters {
        any |= marks[*letter as usize / IN_A_BYTE];
    }
    black_box(any);
}

fn mark(marks: &mut [u8], letters: &[u32], truths: &mut [bool]) {
    prefetch::<8>(marks, letters);
    for (letter, truth) in letters.iter().zip(truths) {
        let (byte, bit) = (&mut marks[*letter as usize / 8], 1 << (letter % 8));
        *truth = *byte & bit != 0;
        *byte |= bit;
    }
}

/// The letter's byte, its count, and what one copy adds to that byte.
#[inline]
fn counter(marks: &mut [u8], letter: u32) -> (&mut u8, u8, u8) {
    let (byte, shift) = (&mut marks[letter as usize / 4], letter % 4 * 2);
    let count = *byte >> shift & FULL;
    (byte, count, 1 << shift)
}

impl Window {
    fn step(&mut self, marks: &mut [u8], letters: &[u32], truths: &mut [bool]) {
        let leaving = self.oldest..self.ring.len().min(self.oldest + letters.len());
        prefetch::<4>(marks, letters);
        prefetch::<4>(marks, &self.ring[leaving]);
        for (&letter, truth) in letters.iter().zip(truths) {
            let (byte, count, one) = counter(marks, letter);
            *truth = count > 0;
            if count == FULL {
                *self.further.entry(letter).or_default() += 1;
            } else {
                *byte += one;
            }
            if self.ring.len() < self.length {
                self.ring.push(letter);
                continue;
            }
            let leaving = std::mem::replace(&mut self.ring[self.oldest], letter);
            self.oldest += 1;
            if self.oldest == self.length {
                self.oldest = 0;
            }
            let (byte, count, one) = counter(marks, leaving);
            if count < FULL || !self.drop_further(leaving) {
                *byte -= one;
            }
        }
    }

    /// Takes away one of the letter's further copies, and says whether it had any.
    fn drop_further(&mut self, letter: u32) -> bool {
        let copies = self.further.remove(&letter);
        if let Some(copies @ 2..) = copies {
            self.further.insert(letter, copies - 1);
        }
        copies.is_some()
    }
}
