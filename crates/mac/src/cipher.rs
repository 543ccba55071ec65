//! AES-128, by the fastest means that the CPU has.
//!
//! The `aes` crate serves every CPU but x86-64 with AES-NI. There it widens all the round keys on
//! each call, so that one block takes five times as long unless it is built as one codegen unit.

#[cfg(target_arch = "x86_64")]
mod x86;

use aes::cipher::{BlockCipherEncrypt, KeyInit};
use aes::{Aes128Enc, Block};

#[cfg(target_arch = "x86_64")]
pub(crate) use self::x86::RoundKeys;
use crate::{Cpu, Digest};

/// The blocks that the `aes` crate gets at once.
const PORTABLE_LANES: usize = 32;

#[derive(Clone)]
pub(crate) enum Cipher {
    #[cfg(target_arch = "x86_64")]
    X86(x86::RoundKeys),
    Portable(Box<Aes128Enc>),
}

impl Cipher {
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub(crate) fn new(cpu: Cpu, key: u128) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(keys) = x86::RoundKeys::new(cpu, key) {
            return Self::X86(keys);
        }
        Self::Portable(Box::new(Aes128Enc::new(&key.to_le_bytes().into())))
    }

    #[inline(always)]
    pub(crate) fn encrypt(&self, block: u128) -> Digest {
        self.chain(block, [])
    }

    /// The last block of CBC with no IV.
    #[inline(always)]
    pub(crate) fn chain(&self, first: u128, rest: impl IntoIterator<Item = u128>) -> Digest {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::X86(keys) => keys.chain(first, rest),
            Self::Portable(aes) => {
                Digest::new(rest.into_iter().fold(portable(aes, first), |state, block| {
                    portable(aes, state ^ block)
                }))
            }
        }
    }

    /// Encrypts each block in place, side by side.
    pub(crate) fn encrypt_all(&self, states: &mut [Digest]) {
        self.chain_all(states, &[]);
    }

    /// [`chain`](Self::chain) for each state in place, side by side. Each of `rest` holds a further
    /// block for every state.
    pub(crate) fn chain_all(&self, states: &mut [Digest], rest: &[&[Digest]]) {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::X86(keys) => keys.chain_all(states, rest),
            Self::Portable(aes) => {
                portable_all(aes, states);
                for blocks in rest {
                    for (state, block) in states.iter_mut().zip(*blocks) {
                        *state = state.xor(block.bits());
                    }
                    portable_all(aes, states);
                }
            }
        }
    }
}

#[inline(never)]
fn portable(aes: &Aes128Enc, bits: u128) -> u128 {
    let mut block = bits.to_le_bytes().into();
    aes.encrypt_block(&mut block);
    u128::from_le_bytes(block.0)
}

fn portable_all(aes: &Aes128Enc, states: &mut [Digest]) {
    let mut blocks = [Block::default(); PORTABLE_LANES];
    for states in states.chunks_mut(PORTABLE_LANES) {
        for (block, state) in blocks.iter_mut().zip(&*states) {
            *block = state.bits().to_le_bytes().into();
        }
        aes.encrypt_blocks(&mut blocks[..states.len()]);
        for (state, block) in states.iter_mut().zip(&blocks) {
            *state = Digest::new(u128::from_le_bytes(block.0));
        }
    }
}

/// The items that are worked on side by side where some are long, one for each bit of a mask.
pub(crate) const LANES: usize = 64;
