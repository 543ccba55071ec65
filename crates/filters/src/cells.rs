//! An array of small numbers with no bit wasted between them.

use std::ops::Range;

use filterduel_core::rand::Rng;
use filterduel_core::{Result, SeededRng};

use crate::hashing::{Digest, in_groups, prefetch};
use crate::parameters::foreign_state;

/// A cell this narrow lies within the eight bytes from its first.
const NARROW: u32 = 57;

/// Spare bytes, so that a read of the last cell stays inside the array.
const PADDING: usize = 16;

/// `len` cells of `width` bits each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cells {
    bytes: Vec<u8>,
    len: usize,
    width: u32,
    max: u64,
}

impl Cells {
    /// All zero. `width` runs from 1 to 64; check the size with `Sizing::check_memory` first.
    pub(crate) fn new(len: usize, width: u32) -> Self {
        Self {
            bytes: vec![0; (len * width as usize).div_ceil(8) + PADDING],
            len,
            width,
            max: u64::MAX >> (64 - width),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The largest value that a cell holds.
    #[inline]
    pub(crate) fn max(&self) -> u64 {
        self.max
    }

    /// The memory of all the cells.
    pub(crate) fn bits(&self) -> u64 {
        self.len as u64 * u64::from(self.width)
    }

    // Left to itself the compiler makes this a call, and cache misses then wait for one another.
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> u64 {
        let (byte, shift) = self.place(index);
        let window = if self.width <= NARROW {
            u64::from_le_bytes(self.read(byte)) >> shift
        } else {
            (u128::from_le_bytes(self.read(byte)) >> shift) as u64
        };
        window & self.max
    }

    /// Starts to load a cell that will be needed soon.
    #[inline]
    pub(crate) fn fetch(&self, index: usize) {
        prefetch(&self.bytes, self.place(index).0);
    }

    /// Stores the lowest `width` bits of `value`.
    #[inline]
    pub(crate) fn set(&mut self, index: usize, value: u64) {
        self.replace(index, value);
    }

    /// Like [`Cells::set`], and gives the value that was there.
    #[inline(always)]
    pub(crate) fn replace(&mut self, index: usize, value: u64) -> u64 {
        let old = self.get(index);
        let change = (old ^ value) & self.max;
        let (byte, shift) = self.place(index);
        if self.width <= NARROW {
            let window = u64::from_le_bytes(self.read(byte)) ^ change << shift;
            self.bytes[byte..byte + 8].copy_from_slice(&window.to_le_bytes());
        } else {
            let window = u128::from_le_bytes(self.read(byte)) ^ u128::from(change) << shift;
            self.bytes[byte..byte + 16].copy_from_slice(&window.to_le_bytes());
        }
        old
    }

    /// Stores each digest's value in its cell, in order, and answers whether it was there already.
    /// The cells must be at most [`NARROW`] bits wide.
    // Out of line, the compiler knows that no store changes `self`.
    #[inline(never)]
    pub(crate) fn overwrite_all(
        &mut self,
        digests: &[Digest],
        cell: impl Fn(Digest) -> usize,
        value: impl Fn(Digest) -> u64,
        answers: &mut [bool],
    ) {
        let (bytes, width, max) = (&mut self.bytes[..], self.width as usize, self.max);
        let answers = &mut answers[..digests.len()];
        in_groups(
            digests,
            |digest| cell(digest) * width,
            |at, bit| {
                let window = &mut bytes[bit / 8..bit / 8 + 8].as_chunks_mut().0[0];
                let old = u64::from_le_bytes(*window);
                let change = (old >> (bit % 8) ^ value(digests[at])) & max;
                *window = (old ^ change << (bit % 8)).to_le_bytes();
                answers[at] = change == 0;
            },
        );
    }

    /// Gives every cell a uniform value.
    pub(crate) fn fill_randomly(&mut self, rng: &mut SeededRng) {
        rng.fill_bytes(&mut self.bytes);
    }

    /// Lowers by one each of these cells that is not zero, a word of cells at a time.
    /// They must be at most [`NARROW`] bits wide.
    #[inline]
    pub(crate) fn lower(&mut self, cells: Range<usize>) {
        let lanes = (NARROW / self.width) as usize;
        let mask = |count: usize| (1u64 << (count * self.width as usize)) - 1;
        let ones = mask(lanes) / self.max;
        let tops = ones << (self.width - 1);
        for start in cells.clone().step_by(lanes) {
            let (byte, shift) = self.place(start);
            let window = u64::from_le_bytes(self.read(byte));
            let run = window >> shift & mask(lanes.min(cells.end - start));
            // A cell's lower bits carry into its top bit unless they are all zero.
            let occupied = (((run & !tops) + (tops - ones)) | run) & tops;
            let lowered = window - (occupied >> (self.width - 1) << shift);
            self.bytes[byte..byte + 8].copy_from_slice(&lowered.to_le_bytes());
        }
    }

    /// The bytes for [`Cells::load`].
    pub(crate) fn save(&self) -> &[u8] {
        &self.bytes[..self.bytes.len() - PADDING]
    }

    /// Restores cells of this shape from all of `state`.
    pub(crate) fn load(len: usize, width: u32, state: &[u8]) -> Result<Self> {
        let mut cells = Self::new(len, width);
        if state.len() != cells.save().len() {
            return Err(foreign_state());
        }
        cells.bytes[..state.len()].copy_from_slice(state);
        Ok(cells)
    }

    #[inline]
    fn place(&self, index: usize) -> (usize, usize) {
        let bit = index * self.width as usize;
        (bit / 8, bit % 8)
    }

    #[inline(always)]
    fn read<const N: usize>(&self, byte: usize) -> [u8; N] {
        let mut window = [0; N];
        window.copy_from_slice(&self.bytes[byte..byte + N]);
        window
    }
}

#[cfg(test)]
mod tests {
    use filterduel_core::Seed;
    use filterduel_core::rand::{Rng, RngExt};

    use super::*;

    #[test]
    fn every_width_acts_as_a_plain_array() {
        let mut rng = Seed::new(1).rng();
        for width in 1..=64 {
            let (mut packed, mut plain) = (Cells::new(37, width), [0; 37]);
            for _ in 0..500 {
                let (index, value) = (rng.random_range(0..37), rng.next_u64());
                assert_eq!(packed.replace(index, value), plain[index]);
                plain[index] = (u128::from(value) % (1 << width)) as u64;
            }
            assert!((0..37).all(|index| packed.get(index) == plain[index]));
            assert_eq!(Cells::load(37, width, packed.save()), Ok(packed));
        }
    }
}
