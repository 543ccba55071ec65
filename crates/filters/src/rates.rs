//! The false-positive rate of a Bloom filter with ideal hashing, the sizes that follow, and the
//! chance that other filters' rates are made of.

use std::f64::consts::LN_2;

/// The most positions that an item of a Bloom filter may have.
pub(crate) const MAX_HASHES: u32 = 64;

/// The search for a size stops here, far beyond any memory.
const MAX_BITS: usize = usize::MAX / 4;

/// The size of a Bloom filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BloomShape {
    /// At least 1.
    pub(crate) bits: usize,
    /// From 1 to [`MAX_HASHES`].
    pub(crate) hashes: u32,
}

impl BloomShape {
    /// The fewest bits whose exact rate on `n` items is at most `target`.
    pub(crate) fn for_rate(n: usize, target: f64) -> Self {
        let shapes = (1..=clamp_hashes(-target.log2()))
            .rev()
            .map(|hashes| Self::for_rate_with(n, target, hashes));
        first_minimum(shapes, |shape| shape.bits as f64)
    }

    /// The same for a given number of hashes.
    pub(crate) fn for_rate_with(n: usize, target: f64, hashes: u32) -> Self {
        let meets = |bits| bits >= MAX_BITS || Self { bits, hashes }.exact_rate(n) <= target;
        // The textbook rate is never above the exact one, so its size is a floor.
        let fill = target.powf(1.0 / f64::from(hashes));
        let floor = n as f64 * f64::from(hashes) / -(-fill).ln_1p();
        let mut too_few = (floor as usize).clamp(1, MAX_BITS) - 1;
        let mut step = 1;
        while !meets(too_few + step) {
            too_few += step;
            step *= 2;
        }
        while step > 1 {
            step /= 2;
            if !meets(too_few + step) {
                too_few += step;
            }
        }
        let bits = too_few + 1;
        Self { bits, hashes }
    }

    /// The number of hashes that gives `n` items the lowest exact rate in `bits`.
    pub(crate) fn for_bits(n: usize, bits: usize) -> Self {
        let most = clamp_hashes(bits as f64 / n as f64 * LN_2);
        let shapes = (1..=most).rev().map(|hashes| Self { bits, hashes });
        first_minimum(shapes, |shape| shape.exact_rate(n))
    }

    /// The usual approximation, which is below the true rate.
    pub(crate) fn textbook_rate(self, n: usize) -> f64 {
        let load = n as f64 * f64::from(self.hashes) / self.bits as f64;
        (-(-load).exp_m1()).powi(self.hashes as i32)
    }

    /// The chance, over the hashing, that a non-member is positive among `n` members.
    ///
    /// Each position of a member lowers by one the count `u` of the query's cells that are still
    /// clear, with chance `u / bits`. The rate is the chance that this chain ends at zero. Unlike
    /// inclusion-exclusion, it adds positive terms only, and so stays accurate at every size.
    pub(crate) fn exact_rate(self, n: usize) -> f64 {
        let bits = self.bits as f64;
        let mut clear = self.distinct_cells();
        let states = clear.len();
        // `leap[from][to]` is the chance of that move in `span` positions.
        let mut leap: Vec<Vec<f64>> = (0..states).map(|from| vec![0.0; from + 1]).collect();
        for from in 1..states {
            leap[from][from - 1] = from as f64 / bits;
        }
        let mut span = 1.0;
        let mut positions = n as u128 * u128::from(self.hashes);
        while positions > 0 {
            // Squaring numbers this close to 1 would compound their rounding.
            for (state, row) in leap.iter_mut().enumerate() {
                row[state] = (span * (-(state as f64) / bits).ln_1p()).exp();
            }
            if positions & 1 == 1 {
                clear = advance(&clear, &leap);
            }
            leap = leap.iter().map(|row| advance(row, &leap)).collect();
            span *= 2.0;
            positions >>= 1;
        }
        clear[0].min(1.0)
    }

    /// The chance of each count of distinct cells among one item's positions.
    fn distinct_cells(self) -> Vec<f64> {
        let bits = self.bits as f64;
        let mut chances = vec![0.0; self.bits.min(self.hashes as usize) + 1];
        chances[0] = 1.0;
        for _ in 0..self.hashes {
            for count in (1..chances.len()).rev() {
                let repeated = chances[count] * count as f64;
                let new = chances[count - 1] * (bits - (count - 1) as f64);
                chances[count] = (repeated + new) / bits;
            }
            chances[0] = 0.0;
        }
        chances
    }
}

/// The chance that something happens in `tries` independent tries.
pub(crate) fn at_least_once(chance: f64, tries: f64) -> f64 {
    if tries == 0.0 {
        return 0.0;
    }
    (-(tries * (-chance).ln_1p()).exp_m1()).max(0.0)
}

fn advance(chances: &[f64], leap: &[Vec<f64>]) -> Vec<f64> {
    let mut next = vec![0.0; chances.len()];
    for (chance, row) in chances.iter().zip(leap) {
        for (sum, step) in next.iter_mut().zip(row) {
            *sum += chance * step;
        }
    }
    next
}

/// The textbook's best number of hashes, rounded up. The true best is never higher.
fn clamp_hashes(ideal: f64) -> u32 {
    (ideal.ceil() as u32).clamp(1, MAX_HASHES)
}

/// The last shape before `cost` first rises.
fn first_minimum(
    shapes: impl Iterator<Item = BloomShape>,
    cost: impl Fn(BloomShape) -> f64,
) -> BloomShape {
    let mut best = (BloomShape { bits: 1, hashes: 1 }, f64::INFINITY);
    for shape in shapes {
        let cost = cost(shape);
        if cost > best.1 {
            break;
        }
        best = (shape, cost);
    }
    best.0
}
