//! Long items through CBC-MAC, where the key may be known.

use crate::cipher::{Cipher, LANES};
use crate::encoding::{CBC_MARK, Form, sixteen_at};
use crate::{Digest, Encoded};

/// The bytes that share the first block with the length.
const HEAD: usize = 8;

#[inline(always)]
fn first_block(bytes: &[u8]) -> u128 {
    u128::from(sixteen_at(bytes, 0) as u64) | (bytes.len() as u128) << 64 | CBC_MARK
}

pub(crate) fn one(cipher: &Cipher, bytes: &[u8]) -> Digest {
    let offsets = (HEAD..bytes.len()).step_by(16);
    cipher.chain(first_block(bytes), offsets.map(|at| sixteen_at(bytes, at)))
}

/// Fills at most [`LANES`] digests side by side, for items of any length.
#[inline]
pub(crate) fn many<T>(
    cipher: &Cipher,
    items: &[T],
    encode: &impl Fn(&T) -> Encoded,
    digests: &mut [Digest],
) {
    let (mut lanes, mut busy): ([(usize, &[u8]); LANES], _) = ([(0, &[]); LANES], 0);
    for (index, (item, digest)) in items.iter().zip(&mut *digests).enumerate() {
        *digest = Digest::new(match encode(item).0 {
            Form::Short(block) => block,
            Form::Long(bytes) => {
                lanes[busy] = (index, bytes);
                busy += 1;
                first_block(bytes)
            }
        });
    }
    cipher.encrypt_all(digests);
    finish_long(cipher, &mut lanes[..busy], digests);
}

/// Advances all the long items by a block a round. Those that go on move to the front lanes.
fn finish_long(cipher: &Cipher, lanes: &mut [(usize, &[u8])], digests: &mut [Digest]) {
    let mut states = [Digest::default(); LANES];
    for (state, (index, bytes)) in states.iter_mut().zip(&*lanes) {
        *state = digests[*index].xor(sixteen_at(bytes, HEAD));
    }
    let (mut busy, mut offset) = (lanes.len(), HEAD + 16);
    while busy > 0 {
        cipher.encrypt_all(&mut states[..busy]);
        let mut kept = 0;
        for lane in 0..busy {
            // No branch on the length, which is unpredictable in real keys.
            let ((index, bytes), state) = (lanes[lane], states[lane]);
            digests[index] = state;
            states[kept] = state.xor(sixteen_at(bytes, offset));
            lanes[kept] = (index, bytes);
            kept += usize::from(offset < bytes.len());
        }
        (busy, offset) = (kept, offset + 16);
    }
}
