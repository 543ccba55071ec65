//! An item as cipher blocks. The last byte of a first block tells its uses apart.

/// The most bytes that fit one block beside their length, which is that block's last byte.
const SHORT: usize = 15;

/// Ends the first block of a long item under CBC-MAC.
pub(crate) const CBC_MARK: u128 = 0xff << 120;
/// Ends the first block of a long item under NH.
pub(crate) const NH_MARK: u128 = 0xfe << 120;
/// Ends the blocks from which NH's key derives.
pub(crate) const NH_KEY_MARK: u128 = 0xfd << 120;
/// Ends the block from which a second key derives.
pub(crate) const SUBKEY_MARK: u128 = 0xfc << 120;

/// An item, ready for hashing.
#[derive(Clone, Copy)]
pub struct Encoded<'a>(pub(crate) Form<'a>);

#[derive(Clone, Copy)]
pub(crate) enum Form<'a> {
    Short(u128),
    /// At least 16 bytes.
    Long(&'a [u8]),
}

impl<'a> Encoded<'a> {
    /// Any bytes.
    #[inline(always)]
    pub fn bytes(bytes: &'a [u8]) -> Self {
        Self(match bytes.len() {
            length @ ..=SHORT => Form::Short(padded(bytes) | (length as u128) << 120),
            _ => Form::Long(bytes),
        })
    }

    /// The same as its eight bytes, little-endian.
    #[inline(always)]
    pub fn integer(integer: u64) -> Self {
        Self(Form::Short(u128::from(integer) | 8 << 120))
    }

    /// A short item that is already a block: its bytes, zeros, and last its length.
    #[inline(always)]
    pub fn block(block: &[u8; 16]) -> Self {
        Self(Form::Short(u128::from_le_bytes(*block)))
    }
}

/// At most 16 bytes as a number. Overlapping loads spare a call of `memcpy`, and the stall that
/// reading its result back would cause.
#[inline(always)]
fn padded(bytes: &[u8]) -> u128 {
    let length = bytes.len();
    if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [head, tail] = [head, tail].map(|eight| u128::from(u64::from_le_bytes(*eight)));
        head | tail << (8 * (length - 8))
    } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [head, tail] = [head, tail].map(|four| u64::from(u32::from_le_bytes(*four)));
        (head | tail << (8 * (length - 4))).into()
    } else {
        let join = |all: u32, byte: &u8| all << 8 | u32::from(*byte);
        bytes.iter().rfold(0, join).into()
    }
}

/// A long item's block at `offset`. The last overlaps the one before it, and so needs no padding.
#[inline(always)]
pub(crate) fn sixteen_at(bytes: &[u8], offset: usize) -> u128 {
    let start = offset.min(bytes.len() - 16);
    let mut block = [0; 16];
    block.copy_from_slice(&bytes[start..start + 16]);
    u128::from_le_bytes(block)
}
