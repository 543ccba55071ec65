/// Odd constants with evenly mixed bits, from SplitMix64.
const SPREAD: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xbf58_476d_1ce4_e5b9];

/// An item's 128 pseudorandom bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Digest([u64; 2]);

impl Digest {
    #[inline]
    pub(crate) fn from_block(block: [u8; 16]) -> Self {
        let bits = u128::from_le_bytes(block);
        Self([bits as u64, (bits >> 64) as u64])
    }

    /// All of it, as one number.
    #[inline]
    pub fn bits(self) -> u128 {
        u128::from(self.0[0]) | u128::from(self.0[1]) << 64
    }

    /// As many independent-looking words as a filter needs. Words 0 and 1 are the digest's own
    /// halves. Each later one folds a product of both, so that, unlike in double hashing, items
    /// that agree in two positions are no likelier to agree in a third.
    #[inline]
    pub fn word(self, index: u32) -> u64 {
        let [low, high] = self.0;
        match index {
            0 => low,
            1 => high,
            _ => {
                let [left, right] = SPREAD.map(|spread| spread.wrapping_mul(index.into()));
                let product = u128::from(low ^ left) * u128::from(high ^ right);
                product as u64 ^ (product >> 64) as u64
            }
        }
    }

    /// Word `index` as a position among `cells`.
    #[inline]
    pub fn position(self, index: u32, cells: usize) -> usize {
        scale(self.word(index), cells as u64) as usize
    }
}

/// A uniform word as a uniform number below `bound`, taken from its high bits.
#[inline]
pub fn scale(word: u64, bound: u64) -> u64 {
    ((u128::from(word) * u128::from(bound)) >> 64) as u64
}
