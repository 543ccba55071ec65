//! AES-128 with AES-NI, and two blocks to a register with VAES.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use zeroize::Zeroize;

use crate::{Cpu, Digest};

/// The registers in flight, enough to hide the latency of a round.
const REGISTERS: usize = 8;

/// Exists only where `cpu` has AES-NI.
#[derive(Clone)]
pub(crate) struct RoundKeys {
    keys: [__m128i; 11],
    cpu: Cpu,
}

impl RoundKeys {
    pub(super) fn new(cpu: Cpu, key: u128) -> Option<Self> {
        // SAFETY: this runs only if the CPU has AES-NI.
        let keys = cpu.has_aes_ni().then(|| unsafe { expand(key) })?;
        Some(Self { keys, cpu })
    }

    #[inline(always)]
    pub(super) fn chain(&self, first: u128, rest: impl IntoIterator<Item = u128>) -> Digest {
        // SAFETY: `self` exists, so the CPU has AES-NI.
        Digest::new(unsafe { chain(&self.keys, first, rest) })
    }

    /// Takes a CBC-MAC from `state` through two blocks, without leaving the vector registers.
    #[inline(always)]
    pub(crate) fn two_more(&self, state: &Digest, blocks: [Digest; 2]) -> u128 {
        // SAFETY: `self` exists, so the CPU has AES-NI. A `Digest` is a block's 16 bytes in order.
        unsafe {
            let [first, second] = transmute::<[Digest; 2], [__m128i; 2]>(blocks);
            let state = transmute::<Digest, __m128i>(*state);
            let state = encrypt(&self.keys, _mm_xor_si128(state, first));
            bits(encrypt(&self.keys, _mm_xor_si128(state, second)))
        }
    }

    pub(super) fn chain_all(&self, states: &mut [Digest], rest: &[&[Digest]]) {
        let mut done = 0;
        if self.cpu.has_vaes() {
            // SAFETY: the CPU has VAES and AVX2.
            done = unsafe { chain_wide(&self.keys, states, rest) };
        }
        // SAFETY: `self` exists, so the CPU has AES-NI.
        unsafe { chain_narrow(&self.keys, states, rest, done) };
    }
}

impl Drop for RoundKeys {
    fn drop(&mut self) {
        self.keys.zeroize();
    }
}

#[inline(always)]
fn vector(bits: u128) -> __m128i {
    // SAFETY: both are 16 bytes, of which every value is valid.
    unsafe { transmute(bits) }
}

#[inline(always)]
fn bits(vector: __m128i) -> u128 {
    // SAFETY: as in `vector`.
    unsafe { transmute(vector) }
}

#[target_feature(enable = "aes")]
fn expand(key: u128) -> [__m128i; 11] {
    let mut keys = [vector(key); 11];
    keys[1] = next_key::<0x01>(keys[0]);
    keys[2] = next_key::<0x02>(keys[1]);
    keys[3] = next_key::<0x04>(keys[2]);
    keys[4] = next_key::<0x08>(keys[3]);
    keys[5] = next_key::<0x10>(keys[4]);
    keys[6] = next_key::<0x20>(keys[5]);
    keys[7] = next_key::<0x40>(keys[6]);
    keys[8] = next_key::<0x80>(keys[7]);
    keys[9] = next_key::<0x1b>(keys[8]);
    keys[10] = next_key::<0x36>(keys[9]);
    keys
}

#[inline]
#[target_feature(enable = "aes")]
fn next_key<const ROUND_CONSTANT: i32>(key: __m128i) -> __m128i {
    let word = _mm_shuffle_epi32::<0xff>(_mm_aeskeygenassist_si128::<ROUND_CONSTANT>(key));
    let key = _mm_xor_si128(key, _mm_slli_si128::<4>(key));
    _mm_xor_si128(_mm_xor_si128(key, _mm_slli_si128::<8>(key)), word)
}

#[inline]
#[target_feature(enable = "aes")]
fn encrypt(keys: &[__m128i; 11], block: __m128i) -> __m128i {
    let mut state = _mm_xor_si128(block, keys[0]);
    for key in &keys[1..10] {
        state = _mm_aesenc_si128(state, *key);
    }
    _mm_aesenclast_si128(state, keys[10])
}

#[inline]
#[target_feature(enable = "aes")]
fn chain(keys: &[__m128i; 11], first: u128, rest: impl IntoIterator<Item = u128>) -> u128 {
    let mut state = encrypt(keys, vector(first));
    for block in rest {
        state = encrypt(keys, _mm_xor_si128(state, vector(block)));
    }
    bits(state)
}

/// Chains the states from `done` on.
#[target_feature(enable = "aes")]
fn chain_narrow(keys: &[__m128i; 11], states: &mut [Digest], rest: &[&[Digest]], mut done: usize) {
    let (groups, odd) = states[done..].as_chunks_mut::<REGISTERS>();
    for group in groups {
        let mut registers = [_mm_setzero_si128(); REGISTERS];
        for step in 0..=rest.len() {
            let blocks = step
                .checked_sub(1)
                .map_or(&*group, |at| &rest[at][done..].as_chunks().0[0]);
            for (register, block) in registers.iter_mut().zip(blocks) {
                *register = _mm_xor_si128(*register, _mm_xor_si128(vector(block.bits()), keys[0]));
            }
            for key in &keys[1..10] {
                for register in &mut registers {
                    *register = _mm_aesenc_si128(*register, *key);
                }
            }
            for register in &mut registers {
                *register = _mm_aesenclast_si128(*register, keys[10]);
            }
        }
        // SAFETY: a `Digest` is a block's 16 bytes in order, and every value of either is valid.
        *group = unsafe { transmute::<[__m128i; REGISTERS], [Digest; REGISTERS]>(registers) };
        done += REGISTERS;
    }
    for (state, at) in odd.iter_mut().zip(done..) {
        let blocks = rest.iter().map(|blocks| blocks[at].bits());
        *state = Digest::new(chain(keys, state.bits(), blocks));
    }
}

/// Chains as many states as fill all the registers, and says how many that was.
#[target_feature(enable = "vaes,avx2")]
fn chain_wide(keys: &[__m128i; 11], states: &mut [Digest], rest: &[&[Digest]]) -> usize {
    type Group = [Digest; 2 * REGISTERS];
    let mut done = 0;
    for group in states.as_chunks_mut().0 {
        let mut registers = [_mm256_setzero_si256(); REGISTERS];
        for step in 0..=rest.len() {
            let blocks = step
                .checked_sub(1)
                .map_or(&*group, |at| &rest[at][done..].as_chunks().0[0]);
            // SAFETY: as in `chain_narrow`.
            let pairs = unsafe { transmute::<Group, [__m256i; REGISTERS]>(*blocks) };
            for (register, pair) in registers.iter_mut().zip(pairs) {
                let whitened = _mm256_xor_si256(pair, _mm256_broadcastsi128_si256(keys[0]));
                *register = _mm256_xor_si256(*register, whitened);
            }
            for key in &keys[1..10] {
                for register in &mut registers {
                    *register = _mm256_aesenc_epi128(*register, _mm256_broadcastsi128_si256(*key));
                }
            }
            for register in &mut registers {
                *register =
                    _mm256_aesenclast_epi128(*register, _mm256_broadcastsi128_si256(keys[10]));
            }
        }
        // SAFETY: as in `chain_narrow`.
        *group = unsafe { transmute::<[__m256i; REGISTERS], Group>(registers) };
        done += group.len();
    }
    done
}
