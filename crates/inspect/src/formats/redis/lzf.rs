//! LZF, unpacked piece by piece, since a sparse filter may be far larger than memory allows.

use filterduel_core::Result;

use crate::input::{Input, PIECE, Sink};

/// How far back a copy can reach.
const WINDOW: usize = 1 << 13;

/// Turns the next `packed` bytes into exactly `length`.
pub(super) fn unpack(input: &mut Input, packed: u64, length: u64, sink: Sink) -> Result<()> {
    input.expect(packed)?;
    let end = input.position() + packed;
    // The sink has had all before `given`, which stays only to be copied from.
    let (mut bytes, mut given, mut left) = (Vec::new(), 0, length);
    while input.position() < end {
        let before = bytes.len();
        match usize::from(input.byte()?) {
            literal @ ..32 => bytes.extend_from_slice(input.take(literal + 1)?),
            control => {
                let more = if control >> 5 == 7 { input.byte()? } else { 0 };
                let count = (control >> 5) + usize::from(more) + 2;
                let back = ((control & 31) << 8) + usize::from(input.byte()?) + 1;
                let from = (before.checked_sub(back))
                    .ok_or_else(|| input.damaged("compressed data reaches back too far"))?;
                // A copy may overlap itself, and then repeats with the period `back`.
                while bytes.len() < before + count {
                    let until = bytes.len().min(from + before + count - bytes.len());
                    bytes.extend_from_within(from..until);
                }
            }
        }
        left = (left.checked_sub((bytes.len() - before) as u64))
            .ok_or_else(|| input.damaged("compressed data is longer than it says"))?;
        if bytes.len() >= given + PIECE {
            sink(&bytes[given..given + PIECE]);
            bytes.drain(..given + PIECE - WINDOW);
            given = WINDOW;
        }
    }
    if left > 0 || input.position() > end {
        return Err(input.damaged("compressed data breaks off"));
    }
    sink(&bytes[given..]);
    Ok(())
}
