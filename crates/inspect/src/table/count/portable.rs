//! Counts bits on any CPU.

/// What some split blocks add up to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    pub(crate) set: u64,
    /// The set bits of the fullest block.
    pub(crate) most: i64,
    /// Of each block, the product of its words' set bits.
    pub(crate) products: f64,
}

/// Of eight words, the sum and the product of their set bits.
pub(super) type Row = (i64, i64);

impl Sums {
    #[inline(always)]
    pub(super) fn add(&mut self, block: &[Row], by_set: &mut [u64]) {
        let set: i64 = block.iter().map(|(set, _)| set).sum();
        self.products += block
            .iter()
            .map(|(_, product)| *product as f64)
            .product::<f64>();
        self.set += set as u64;
        self.most = self.most.max(set);
        by_set[set as usize] += 1;
    }
}

#[inline(always)]
pub(super) fn ones(bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks();
    let in_word = |word: &[u8; 8]| u64::from(u64::from_ne_bytes(*word).count_ones());
    let in_rest: u32 = rest.iter().map(|byte| byte.count_ones()).sum();
    words.iter().map(in_word).sum::<u64>() + u64::from(in_rest)
}

pub(super) fn blocks<const WORDS: usize>(bytes: &[u8], sums: &mut Sums, by_set: &mut [u64]) {
    for block in bytes.as_chunks::<4>().0.as_chunks::<WORDS>().0 {
        let ones = block.map(|word| i64::from(u32::from_ne_bytes(word).count_ones()));
        let mut rows = [(0, 0); 2];
        for (row, ones) in rows.iter_mut().zip(ones.as_chunks::<8>().0) {
            *row = (ones.iter().sum(), ones.iter().product());
        }
        sums.add(&rows[..WORDS / 8], by_set);
    }
}
