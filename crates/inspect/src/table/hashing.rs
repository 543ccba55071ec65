//! How each library turns an item's two hashes into positions: a start, and then equal steps.

use filterduel_core::rand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hashing {
    /// Guava's first strategy and Spark's first version sum in 32 bits, and flip a negative sum.
    Flipped32,
    /// Spark's second version multiplies a start of 32 bits by 2^31 - 1, and sums in 64.
    Stretched32,
    /// Guava drops the top bit of a sum of 64.
    Masked64,
    /// DataSketches drops the lowest.
    Halved64,
    /// RedisBloom keeps it whole.
    Plain64,
    /// The earliest RedisBloom sums hashes of 32 bits in 64.
    Plain32,
}

/// The two hashes of one item.
#[derive(Clone, Copy)]
pub(super) struct Hashes {
    pub(super) start: u64,
    pub(super) step: u64,
}

/// Where a probe lands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spot {
    /// Its sum, reduced by the [modulus](Probes::modulus).
    pub(super) residue: u64,
    /// Whether a higher sum would land lower.
    pub(super) falls: bool,
}

/// One table's probes.
#[derive(Clone, Copy)]
pub(super) struct Probes {
    pub(super) hashing: Hashing,
    pub(super) bits: u64,
    pub(super) count: u32,
}

impl Probes {
    /// How many residues share a position, as a power of two.
    pub(super) fn dropped(self) -> u32 {
        (self.hashing == Hashing::Halved64).into()
    }

    pub(super) fn modulus(self) -> u64 {
        self.bits << self.dropped()
    }

    pub(super) fn position(self, spot: Spot) -> u64 {
        spot.residue >> self.dropped()
    }

    pub(super) fn reach(self) -> u64 {
        match self.hashing {
            Hashing::Flipped32 => self.bits.min(1 << 31),
            _ => self.bits,
        }
    }

    /// Whether sums of 32 bits favour some positions enough to matter.
    pub(super) fn is_lopsided(self) -> bool {
        matches!(self.hashing, Hashing::Flipped32 | Hashing::Plain32) && self.bits > 1 << 24
    }

    /// Those of a random item.
    pub(super) fn draw(self, rng: &mut impl Rng) -> Hashes {
        let [start, step] = [rng.next_u64(), rng.next_u64()];
        let signed = |hash: u64| i64::from(hash as i32) as u64;
        let [start, step] = match self.hashing {
            Hashing::Stretched32 => [signed(start).wrapping_mul(i32::MAX as u64), signed(step)],
            Hashing::Plain32 => [start >> 32, step >> 32],
            _ => [start, step],
        };
        Hashes { start, step }
    }

    /// Some libraries begin one step on, which for a random item is the same.
    #[inline]
    pub(super) fn spot(self, hashes: Hashes, index: u32) -> Spot {
        let sum = (hashes.start).wrapping_add(hashes.step.wrapping_mul(index.into()));
        let flipped = |sum: i64| ((if sum < 0 { !sum } else { sum }) as u64, sum < 0);
        let (sum, falls) = match self.hashing {
            Hashing::Flipped32 => flipped((sum as i32).into()),
            Hashing::Stretched32 => flipped(sum as i64),
            Hashing::Masked64 => (sum & (u64::MAX >> 1), false),
            Hashing::Halved64 | Hashing::Plain64 | Hashing::Plain32 => (sum, false),
        };
        let residue = sum % self.modulus();
        Spot { residue, falls }
    }

    /// What to add to a probe's sum to take it to this residue.
    pub(super) fn distance(self, from: Spot, to: u64) -> u64 {
        let [from, to] = if from.falls {
            [to, from.residue]
        } else {
            [from.residue, to]
        };
        (to + self.modulus() - from) % self.modulus()
    }

    /// Puts an item's spots in order, and counts the pairs that coincide.
    pub(super) fn repeats(self, hashes: Hashes, spots: &mut Vec<Spot>) -> usize {
        spots.clear();
        spots.extend((0..self.count).map(|index| self.spot(hashes, index)));
        spots.sort_unstable();
        let runs = spots.chunk_by(|a, b| a == b);
        runs.map(|run| run.len() * (run.len() - 1) / 2).sum()
    }
}
