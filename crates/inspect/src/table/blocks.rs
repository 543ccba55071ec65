//! Split blocks, in which an item sets one bit in each 32-bit word of one block.

use filterduel_core::Result;

use super::count::{self, Sums};
use super::evenness::unevenness;
use super::measured::{Rate, STRETCHES, Table, by_stretch, stretch};
use crate::input::Input;

/// Measures the next `bytes`. The rate is exact: the mean over blocks of the product of the words' fills.
pub(crate) fn split_blocks<const WORDS: usize>(input: &mut Input, bytes: u64) -> Result<Table> {
    let block_bytes = 4 * WORDS as u64;
    if bytes == 0 || !bytes.is_multiple_of(block_bytes) {
        return Err(input.damaged(format!("{bytes} bytes are no whole number of blocks")));
    }
    let (blocks, block_bits) = (bytes / block_bytes, 8 * block_bytes);
    let each = blocks.div_ceil(STRETCHES);
    let mut sums = vec![Sums::default(); blocks.div_ceil(each) as usize];
    let (mut by_set, mut offset) = (vec![0; block_bits as usize + 1], 0);
    input.stream(bytes, &mut |piece| {
        for (index, part) in by_stretch(piece, offset, each * block_bytes) {
            count::blocks::<WORDS>(part, &mut sums[index], &mut by_set);
        }
        offset += piece.len() as u64;
    })?;

    let products: f64 = sums.iter().map(|sums| sums.products).sum();
    let stretches = (0..)
        .step_by(each as usize)
        .zip(&sums)
        .map(|(first, sums)| {
            let mut stretch = stretch(first, sums.set, each.min(blocks - first) * block_bits);
            stretch.fullest = Some(sums.most as f64 / block_bits as f64);
            stretch
        });
    Ok(Table {
        set: sums.iter().map(|sums| sums.set).sum(),
        rate: Rate::exact(products / blocks as f64 / 32f64.powi(WORDS as i32)),
        unevenness: unevenness((0..).zip(by_set), block_bits, WORDS as u32),
        stretches: stretches.collect(),
        ..Table::empty(8 * bytes, WORDS as u32)
    })
}
