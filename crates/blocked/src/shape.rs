//! A filter's size, and the exact rate that follows from it.

use crate::Error;

/// A row is eight words of 32 bits, and an item sets one bit in each word of its block.
pub(crate) const WORDS: usize = 8;
pub(crate) const WORD_BITS: usize = 32;
pub(crate) const ROW_BYTES: usize = WORDS * WORD_BITS / 8;
const ROW_BITS: u64 = (WORDS * WORD_BITS) as u64;

/// 128 GiB, where addresses reach that far. The 48 bits that choose a block are then still even.
const MOST_ROWS: usize = match 1_usize.checked_shl(32) {
    Some(rows) => rows,
    None => 1 << 25,
};

/// With this many items in the mean block, the rate rounds to 1.
const SATURATED: f64 = 2000.0;

/// How many blocks a filter has, and of what kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// At least 1.
    pub(crate) blocks: usize,
    /// Whether a block is two rows in place of one, which takes less memory at low rates.
    pub(crate) double: bool,
}

impl Shape {
    /// `None` for no blocks, or too many.
    pub fn new(blocks: usize, double: bool) -> Option<Self> {
        let fits = (1..=MOST_ROWS >> u8::from(double)).contains(&blocks);
        fits.then_some(Self { blocks, double })
    }

    /// The smallest whose expected rate on `capacity` items is at most `rate`.
    pub fn for_rate(capacity: usize, rate: f64) -> Result<Self, Error> {
        check(rate)?;
        let smallest = |double: bool| {
            let meets = |blocks| Self { blocks, double }.expected_rate(capacity) <= rate;
            Self::new(first_to_pass(MOST_ROWS + 1, meets), double)
        };
        let shapes = [false, true].into_iter().filter_map(smallest);
        shapes
            .min_by_key(|shape| shape.rows())
            .ok_or(Error::TooLarge)
    }

    /// The one of at most `bits` with the lowest rate on `items`, if a block fits at all.
    pub fn for_bits(items: usize, bits: u64) -> Option<Self> {
        let rows = usize::try_from(bits / ROW_BITS).ok()?;
        let shapes = [Self::new(rows, false), Self::new(rows / 2, true)];
        let rate = |shape: &Self| shape.expected_rate(items);
        (shapes.into_iter().flatten()).min_by(|a, b| rate(a).total_cmp(&rate(b)))
    }

    /// The most items at which the expected rate is at most `rate`.
    pub(crate) fn capacity(self, rate: f64) -> Result<usize, Error> {
        check(rate)?;
        Ok(first_to_pass(usize::MAX, |items| self.expected_rate(items) > rate) - 1)
    }

    pub(crate) fn rows(self) -> usize {
        self.blocks << u8::from(self.double)
    }

    /// The memory of all the blocks.
    pub fn bits(self) -> u64 {
        self.rows() as u64 * ROW_BITS
    }

    /// The size of one block.
    pub fn block_bits(self) -> usize {
        self.hashes() * WORD_BITS
    }

    /// The bits that an item sets.
    pub fn hashes(self) -> usize {
        WORDS << u8::from(self.double)
    }

    /// The chance, over the key, that a non-member is positive among `items` members.
    ///
    /// The load of its block is binomial, and given the load the words fill independently. The sum
    /// has positive terms only, and so stays accurate at the lowest rates.
    pub fn expected_rate(self, items: usize) -> f64 {
        let (items, blocks) = (items as f64, self.blocks as f64);
        let (mean, bit) = (items / blocks, 1.0 / WORD_BITS as f64);
        let fill_at = |load: f64| 1.0 - (1.0 - bit).powi(load as i32);
        let hashes = self.hashes() as i32;
        if mean >= SATURATED {
            return 1.0;
        }
        if self.blocks == 1 {
            return fill_at(items).powi(hashes);
        }
        // Loads further from the mean add nothing that a float could show.
        let reach = 12.0 * mean.sqrt() + 40.0;
        let mut load = (mean - reach).max(0.0).floor();
        let (mut fill, mut weight, mut total, mut positive) = (fill_at(load), 1.0, 0.0, 0.0);
        while load <= items.min(mean + reach) {
            total += weight;
            positive += weight * fill.powi(hashes);
            weight *= (items - load) / ((load + 1.0) * (blocks - 1.0));
            fill += (1.0 - fill) * bit;
            load += 1.0;
        }
        positive / total
    }
}

fn check(rate: f64) -> Result<(), Error> {
    match rate > 0.0 && rate < 1.0 {
        true => Ok(()),
        false => Err(Error::Rate(rate)),
    }
}

/// The least number from 1 up that passes a test which all higher ones pass too, or else `limit`.
fn first_to_pass(limit: usize, passes: impl Fn(usize) -> bool) -> usize {
    let (mut failed, mut passed) = (0, limit);
    while passed - failed > 1 {
        let middle = failed.midpoint(passed);
        match passes(middle) {
            true => passed = middle,
            false => failed = middle,
        }
    }
    passed
}
