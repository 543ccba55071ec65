//! The sums of NH, on any adder.

use crate::cipher::{Cipher, LANES};
use crate::encoding::{Form, NH_MARK, sixteen_at};
use crate::{Digest, Encoded, prefetch};

/// The bytes under one run of the key. More would make each key dearer to set up.
pub(crate) const CHUNK: usize = 256;

/// The bytes of one vector. An item no longer than this stands for itself.
pub(super) const PIECE: usize = 32;

/// Two pieces, whose words are multiplied each with its counterpart.
pub(super) const STRIDE: usize = 2 * PIECE;

pub(super) const SUMS: usize = 4;

/// How many items ahead a batch starts to load an item's bytes.
pub(super) const AHEAD: usize = 16;

pub(super) const KEY_STRIDES: usize = CHUNK / STRIDE + SUMS - 1;

pub(super) type Piece = [u8; PIECE];

pub(super) type Openings = [Digest; CHUNK + 1];

#[derive(Clone)]
#[repr(align(32))]
pub(super) struct Key(pub(super) [[Piece; 2]; KEY_STRIDES]);

pub(super) fn openings(cipher: &Cipher) -> Box<Openings> {
    let mut blocks = Box::new(std::array::from_fn(|length| {
        Digest::new(first_block(length))
    }));
    cipher.encrypt_all(&mut *blocks);
    blocks
}

/// A way to work out the four sums.
pub(super) trait Adder: Copy {
    type Sums: Copy;
    fn zero(self) -> Self::Sums;
    /// Adds a stride's products to each sum, under that sum's key.
    fn add(self, sums: &mut Self::Sums, stride: [&Piece; 2], keys: &[[Piece; 2]]);
    /// The sums, two to a block.
    fn blocks(self, sums: Self::Sums) -> [Digest; 2];
}

/// For any CPU.
#[derive(Clone, Copy)]
pub(super) struct Plain;

impl Adder for Plain {
    /// Each sum is spread over four lanes, a form that compilers vectorise.
    type Sums = [[u64; 4]; SUMS];

    #[inline(always)]
    fn zero(self) -> Self::Sums {
        Default::default()
    }

    #[inline(always)]
    fn add(self, sums: &mut Self::Sums, stride: [&Piece; 2], keys: &[[Piece; 2]]) {
        let word = |piece: &Piece, index: usize| u32::from_le_bytes(piece.as_chunks().0[index]);
        for (lanes, key) in sums.iter_mut().zip(keys) {
            let factors = |side: usize| -> [u32; 8] {
                std::array::from_fn(|at| word(stride[side], at).wrapping_add(word(&key[side], at)))
            };
            let (left, right) = (factors(0), factors(1));
            let product = |at: usize| u64::from(left[at]) * u64::from(right[at]);
            for (at, lane) in lanes.iter_mut().enumerate() {
                *lane = lane.wrapping_add(product(at)).wrapping_add(product(at + 4));
            }
        }
    }

    #[inline(always)]
    fn blocks(self, sums: Self::Sums) -> [Digest; 2] {
        let sum = |at: usize| u128::from(sums[at].into_iter().fold(0, u64::wrapping_add));
        [
            Digest::new(sum(0) | sum(1) << 64),
            Digest::new(sum(2) | sum(3) << 64),
        ]
    }
}

#[inline(always)]
fn first_block(length: usize) -> u128 {
    length as u128 | NH_MARK
}

/// The chunk at `start` as two blocks. A piece that would pass the item's end is its last 32 bytes.
#[inline(always)]
pub(super) fn compress(adder: impl Adder, key: &Key, bytes: &[u8], start: usize) -> [Digest; 2] {
    if bytes.len() <= PIECE {
        return [
            Digest::new(sixteen_at(bytes, 0)),
            Digest::new(sixteen_at(bytes, 16)),
        ];
    }
    let piece = |offset: usize| &bytes[offset.min(bytes.len() - PIECE)..].as_chunks().0[0];
    let mut sums = adder.zero();
    adder.add(
        &mut sums,
        [piece(start), piece(start + PIECE)],
        &key.0[..SUMS],
    );
    for index in 1..CHUNK / STRIDE {
        let offset = start + index * STRIDE;
        if offset >= bytes.len() {
            break;
        }
        adder.add(
            &mut sums,
            [piece(offset), piece(offset + PIECE)],
            &key.0[index..][..SUMS],
        );
    }
    adder.blocks(sums)
}

/// Carries a CBC-MAC on through the chunks from `start`.
#[inline(always)]
pub(super) fn chained(
    adder: impl Adder,
    key: &Key,
    cipher: &Cipher,
    mut state: Digest,
    bytes: &[u8],
    start: usize,
) -> Digest {
    for start in (start..bytes.len()).step_by(CHUNK) {
        let [first, second] = compress(adder, key, bytes, start);
        state = cipher.chain(state.bits() ^ first.bits(), [second.bits()]);
    }
    state
}

/// Leaves each item's CBC-MAC two encryptions from its end, and gives the lanes that it skipped.
#[inline(always)]
pub(super) fn compress_all<T>(
    adder: impl Adder,
    key: &Key,
    openings: &Openings,
    items: &[T],
    encode: &impl Fn(&T) -> Encoded,
    states: &mut [Digest],
    lasts: &mut [Digest; LANES],
) -> u64 {
    let mut left = 0;
    for (lane, (item, state)) in (0..LANES).zip(items.iter().zip(states)) {
        if let Some(Encoded(Form::Long(bytes))) = items.get(lane + AHEAD).map(encode) {
            prefetch(bytes, 0);
            prefetch(bytes, bytes.len() - 1);
        }
        match encode(item).0 {
            Form::Long(bytes) if bytes.len() <= CHUNK => {
                let [first, last] = compress(adder, key, bytes, 0);
                (*state, lasts[lane]) = (openings[bytes.len()].xor(first.bits()), last);
            }
            _ => left |= 1 << lane,
        }
    }
    left
}
