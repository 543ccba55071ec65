//! Many items at once, one in each lane of the cipher.

use aes::Block;
use aes::cipher::consts::U16;
use aes::cipher::{Array, BlockCipherEncBackend, BlockCipherEncClosure, BlockSizeUser};
use filterduel_core::Item;

use crate::Digest;
use crate::encoding::{HEAD, chain, first_block};

/// The blocks that the widest AES backend encrypts at once.
const LANES: usize = 64;

/// From this many blocks on, filling all the lanes beats encrypting them one by one.
const WORTH_ALL_LANES: usize = 20;

pub(crate) struct Batch<'a> {
    pub(crate) items: &'a [Item],
    pub(crate) digests: &'a mut [Digest],
}

impl BlockSizeUser for Batch<'_> {
    type BlockSize = U16;
}

// All of this is inlined into the backend, whose CPU features it then shares.
impl BlockCipherEncClosure for Batch<'_> {
    #[inline(always)]
    fn call<B: BlockCipherEncBackend<BlockSize = U16>>(self, backend: &B) {
        let mut states = [Block::default(); LANES];
        for (items, digests) in (self.items.chunks(LANES)).zip(self.digests.chunks_mut(LANES)) {
            let mut any_long = false;
            for (state, item) in states.iter_mut().zip(items) {
                *state = first_block(item);
                any_long |= item.as_block().is_none();
            }
            encrypt(backend, &mut states, items.len());
            for (digest, state) in digests.iter_mut().zip(&states) {
                *digest = Digest::from_block(state.0);
            }
            if any_long {
                finish_long(backend, items, &mut states, digests);
            }
        }
    }
}

/// Advances all the long items by a block a round. Those that go on move to the front lanes.
#[inline(always)]
fn finish_long(
    backend: &impl BlockCipherEncBackend<BlockSize = U16>,
    items: &[Item],
    states: &mut [Block; LANES],
    digests: &mut [Digest],
) {
    let mut lanes: [(usize, &[u8]); LANES] = [(0, &[]); LANES];
    let mut busy = 0;
    for (index, item) in items.iter().enumerate() {
        if item.as_block().is_none() {
            let bytes = item.as_bytes();
            lanes[busy] = (index, bytes);
            states[busy] = chain(states[index], bytes, HEAD);
            busy += 1;
        }
    }
    let mut offset = HEAD;
    while busy > 0 {
        encrypt(backend, states, busy);
        offset += 16;
        let mut kept = 0;
        for lane in 0..busy {
            // No branch on the length, which is unpredictable in real keys.
            let ((index, bytes), state) = (lanes[lane], states[lane]);
            digests[index] = Digest::from_block(state.0);
            states[kept] = chain(state, bytes, offset);
            lanes[kept] = (index, bytes);
            kept += usize::from(offset < bytes.len());
        }
        busy = kept;
    }
}

#[inline(always)]
fn encrypt<B>(backend: &B, states: &mut [Block; LANES], busy: usize)
where
    B: BlockCipherEncBackend<BlockSize = U16>,
{
    let lanes = if busy < WORTH_ALL_LANES { busy } else { LANES };
    let (groups, rest) = Array::<_, B::ParBlocksSize>::slice_as_chunks_mut(&mut states[..lanes]);
    for group in groups {
        backend.encrypt_par_blocks_inplace(group);
    }
    for state in rest {
        backend.encrypt_block_inplace(state);
    }
}
