//! AES-128 on the whole item: the hash function of filterduel's built-in filters.
//! It serves `filterduel-filters` alone, and is outside the compatibility promise.
//!
//! An item of up to 15 bytes is one block, whose last byte is its length. A longer one goes
//! through CBC-MAC, and its first block holds its length and a last byte that no short item has.
//! No encoding is thus a prefix of another, which makes CBC-MAC a pseudorandom function.
//!
//! This is a crate of its own so that it can be compiled as one codegen unit. Otherwise the `aes`
//! crate's wide backends keep their set-up in every call, and one block takes five times as long.

mod batch;
mod digest;
mod encoding;

use aes::cipher::consts::U16;
use aes::cipher::{
    BlockCipherEncBackend, BlockCipherEncClosure, BlockCipherEncrypt, BlockSizeUser, KeyInit,
};
use aes::{Aes128Enc, Block};
use filterduel_core::Item;

pub use crate::digest::{Digest, scale};
use crate::encoding::{HEAD, chain, first_block};

/// The function under one key.
#[derive(Clone)]
pub struct Mac(Aes128Enc);

// No method may be inlined, or it would be compiled in its caller's codegen unit.
impl Mac {
    /// Expands the key, for encryption only.
    #[inline(never)]
    pub fn new(key: u128) -> Self {
        Self(Aes128Enc::new(&key.to_le_bytes().into()))
    }

    /// The digest of one item.
    #[inline(never)]
    pub fn one(&self, item: &Item) -> Digest {
        let mut block = Block::default();
        match item.as_block() {
            Some(short) => self.0.encrypt_block_b2b(short.into(), &mut block),
            None => self.0.encrypt_with_backend(LongItem(item, &mut block)),
        }
        Digest::from_block(block.0)
    }

    /// The digest of each item, worked out side by side.
    #[inline(never)]
    pub fn many(&self, items: &[Item], digests: &mut [Digest]) {
        self.0.encrypt_with_backend(batch::Batch { items, digests });
    }

    /// Plain AES on one block.
    #[inline(never)]
    pub fn encrypt(&self, bits: u128) -> Digest {
        let mut block = bits.to_le_bytes().into();
        self.0.encrypt_block(&mut block);
        Digest::from_block(block.0)
    }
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
