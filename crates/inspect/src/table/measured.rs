//! What one table's bits come to.

use filterduel_results::Stretch;

/// A table's fill is told in at most this many stretches.
pub(super) const STRETCHES: u64 = 128;

/// A rate, within a 95% interval.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rate {
    pub(crate) value: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Rate {
    pub(crate) fn exact(value: f64) -> Self {
        Self {
            value,
            low: value,
            high: value,
        }
    }
}

pub(crate) struct Table {
    pub(crate) bits: u64,
    /// How many of the bits its hashing can reach.
    pub(crate) reach: u64,
    pub(crate) hashes: u32,
    pub(crate) set: u64,
    pub(crate) rate: Rate,
    /// The logarithm of an e-value against random keys: those take it past `x` with a chance of at
    /// most `exp(-x)`.
    pub(crate) unevenness: f64,
    pub(crate) stretches: Vec<Stretch>,
}

impl Table {
    pub(crate) fn empty(bits: u64, hashes: u32) -> Self {
        Self {
            bits,
            reach: bits,
            hashes,
            set: 0,
            rate: Rate::exact(0.0),
            unevenness: 0.0,
            stretches: Vec::new(),
        }
    }

    pub(crate) fn ideal_rate(&self) -> f64 {
        (self.set as f64 / self.bits as f64).powi(self.hashes as i32)
    }

    /// The share of the bits in reach that are set.
    pub(crate) fn fill(&self) -> f64 {
        (self.set as f64 / self.reach as f64).min(1.0)
    }

    pub(crate) fn items(&self) -> Option<f64> {
        let per_hash = self.reach as f64 / f64::from(self.hashes);
        (self.set < self.reach).then(|| per_hash * (-self.fill()).ln_1p().abs())
    }
}

pub(super) fn stretch(block: u64, set: u64, bits: u64) -> Stretch {
    let mut stretch = Stretch::default();
    (stretch.block, stretch.mean) = (block, set as f64 / bits as f64);
    stretch
}

/// Cuts bytes that start at `offset` of a table wherever a stretch of `length` bytes ends.
pub(super) fn by_stretch(
    mut bytes: &[u8],
    mut offset: u64,
    length: u64,
) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let (index, room) = (offset / length, length - offset % length);
        let part = bytes.split_off(..room.min(bytes.len() as u64) as usize)?;
        offset += part.len() as u64;
        (!part.is_empty()).then_some((index as usize, part))
    })
}
