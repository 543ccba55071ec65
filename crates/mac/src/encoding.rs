//! An item as cipher blocks.

use aes::Block;
use filterduel_core::Item;

/// The bytes of a long item that share its first block with its length.
pub(crate) const HEAD: usize = 8;

const LONG_MARK: u128 = 0xff << 120;

#[inline(always)]
pub(crate) fn first_block(item: &Item) -> Block {
    match item.as_block() {
        Some(block) => (*block).into(),
        None => {
            let head = sixteen_at(item, 0) as u64;
            let block = u128::from(head) | (item.len() as u128) << 64 | LONG_MARK;
            block.to_le_bytes().into()
        }
    }
}

/// The state with a long item's block at `offset` mixed in.
#[inline(always)]
pub(crate) fn chain(state: Block, bytes: &[u8], offset: usize) -> Block {
    let mixed = u128::from_le_bytes(state.0) ^ sixteen_at(bytes, offset);
    mixed.to_le_bytes().into()
}

/// The last block overlaps the one before it, and so needs no padding.
#[inline(always)]
fn sixteen_at(bytes: &[u8], offset: usize) -> u128 {
    let start = offset.min(bytes.len() - 16);
    let mut block = [0; 16];
    block.copy_from_slice(&bytes[start..start + 16]);
    u128::from_le_bytes(block)
}
