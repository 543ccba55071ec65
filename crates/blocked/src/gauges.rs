use std::ops::Deref;

use crate::shape::{WORD_BITS, WORDS};
use crate::table::{Storage, Table};

/// How full a filter is, as its bits show. Raise an alarm when `rate` passes what you can bear.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gauges {
    /// About how many distinct items it holds. It is infinite once every bit is set.
    pub estimated_count: f64,
    /// The share of its bits that are set.
    pub fill: f64,
    /// The chance that a fresh item reads present in this very filter.
    pub rate: f64,
}

impl Gauges {
    pub(crate) fn of(table: &Table<impl Deref<Target = [impl Storage]>>) -> Self {
        let (shape, mut rows) = (table.shape(), table.rows());
        // A way is a choice of one set bit in each word of a block.
        let (mut set_bits, mut ways) = (0, 0.0);
        for _ in 0..shape.blocks {
            let block = rows.by_ref().take(shape.hashes() / WORDS);
            ways += block.fold(1.0, |ways, row| {
                let counts = row.map(|word| u64::from(word.count_ones()));
                set_bits += counts.iter().sum::<u64>();
                ways * counts.iter().product::<u64>() as f64
            });
        }
        let (blocks, word_bits) = (shape.blocks as f64, WORD_BITS as f64);
        let fill = set_bits as f64 / shape.bits() as f64;
        Self {
            // An item sets any one bit with a chance of one in `blocks * word_bits`.
            estimated_count: (-fill).ln_1p() / (-1.0 / (blocks * word_bits)).ln_1p(),
            fill,
            rate: ways / blocks / word_bits.powi(shape.hashes() as i32),
        }
    }
}
