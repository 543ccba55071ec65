//! Feeds items to AES, one at a time or side by side.

use aes::cipher::consts::U16;
use aes::cipher::{
    BlockCipherEncBackend, BlockCipherEncClosure, BlockCipherEncrypt, BlockSizeUser,
};
use aes::{Aes128Enc, Block};
use filterduel_core::Item;

use super::Digest;

/// The blocks that the widest AES backend encrypts at once.
const LANES: usize = 64;

/// From this many blocks on, filling all the lanes beats encrypting them one by one.
const WORTH_ALL_LANES: usize = 20;

/// The bytes of a long item that share its first block with its length.
const HEAD: usize = 8;

const LONG_MARK: u128 = 0xff << 120;

#[inline]
fn first_block(item: &Item) -> Block {
    match item.as_block() {
        Some(block) => (*block).into(),
        None => {
            let head = sixteen_at(item, 0) as u64;
            let block = u128::from(head) | (item.len() as u128) << 64 | LONG_MARK;
            block.to_le_bytes().into()
        }
    }
}

/// Sixteen bytes of a long item. Its last block overlaps the one before and so needs no padding.
#[inline]
fn sixteen_at(bytes: &[u8], offset: usize) -> u128 {
    let start = offset.min(bytes.len() - 16);
    let mut block = [0; 16];
    block.copy_from_slice(&bytes[start..start + 16]);
    u128::from_le_bytes(block)
}

#[inline]
fn chain(state: Block, bytes: &[u8], offset: usize) -> Block {
    let mixed = u128::from_le_bytes(state.0) ^ sixteen_at(bytes, offset);
    mixed.to_le_bytes().into()
}

pub(super) fn encrypt(cipher: &Aes128Enc, bits: u128) -> Digest {
    let mut block = bits.to_le_bytes().into();
    cipher.encrypt_block(&mut block);
    Digest::from_block(block.0)
}

#[inline]
pub(super) fn one(cipher: &Aes128Enc, item: &Item) -> Digest {
    let mut block = Block::default();
    match item.as_block() {
        Some(short) => cipher.encrypt_block_b2b(short.into(), &mut block),
        None => cipher.encrypt_with_backend(LongItem(item, &mut block)),
    }
    Digest::from_block(block.0)
}

/// Runs inside the backend, so that the chain stays in a register.
struct LongItem<'a>(&'a Item, &'a mut Block);

impl BlockSizeUser for LongItem<'_> {
    type BlockSize = U16;
}

impl BlockCipherEncClosure for LongItem<'_> {
    #[inline(always)]
    fn call<B: BlockCipherEncBackend<BlockSize = U16>>(self, backend: &B) {
        let Self(item, output) = self;
        let bytes = item.as_bytes();
        let mut state = first_block(item);
        backend.encrypt_block_inplace(&mut state);
        for offset in (HEAD..bytes.len()).step_by(16) {
            state = chain(state, bytes, offset);
            backend.encrypt_block_inplace(&mut state);
        }
        *output = state;
    }
}

pub(super) fn many(cipher: &Aes128Enc, items: &[Item], digests: &mut [Digest]) {
    let mut states = [Block::default(); LANES];
    for (items, digests) in items.chunks(LANES).zip(digests.chunks_mut(LANES)) {
        let mut any_long = false;
        for (state, item) in states.iter_mut().zip(items) {
            *state = first_block(item);
            any_long |= item.as_block().is_none();
        }
        encrypt_lanes(cipher, &mut states, items.len());
        for (digest, state) in digests.iter_mut().zip(&states) {
            *digest = Digest::from_block(state.0);
        }
        if any_long {
            finish_long(cipher, items, &mut states, digests);
        }
    }
}

/// Advances all the long items by a block a round. Those that go on move to the front lanes.
fn finish_long(
    cipher: &Aes128Enc,
    items: &[Item],
    states: &mut [Block; LANES],
    digests: &mut [Digest],
) {
    let mut lanes: [(usize, &[u8]); LANES] = [(0, &[]); LANES];
    let mut busy = 0;
    for (index, item) in items.iter().enumerate() {
        if item.as_block().is_none() {
            lanes[busy] = (index, item);
            states[busy] = chain(states[index], item, HEAD);
            busy += 1;
        }
    }
    let mut offset = HEAD;
    while busy > 0 {
        encrypt_lanes(cipher, states, busy);
        offset += 16;
        let mut kept = 0;
        for lane in 0..busy {
            // No branch on the length, which is unpredictable in real keys.
            let (index, bytes) = lanes[lane];
            digests[index] = Digest::from_block(states[lane].0);
            states[kept] = chain(states[lane], bytes, offset);
            lanes[kept] = (index, bytes);
            kept += usize::from(offset < bytes.len());
        }
        busy = kept;
    }
}

#[inline]
fn encrypt_lanes(cipher: &Aes128Enc, states: &mut [Block; LANES], busy: usize) {
    let lanes = if busy < WORTH_ALL_LANES { busy } else { LANES };
    cipher.encrypt_blocks(&mut states[..lanes]);
}
