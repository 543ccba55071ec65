//! The two loops that see every bit.

use filterduel_mac::Cpu;

/// Runs the work with the CPU's own instructions for counting bits, where it has them.
#[inline(always)]
fn widest<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if Cpu::best().has_avx2() && is_x86_feature_detected!("popcnt") {
        #[target_feature(enable = "avx2,popcnt")]
        fn wide<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        #[allow(unsafe_code)]
        // SAFETY: the CPU has both features.
        return unsafe { wide(work) };
    }
    work()
}

pub(super) fn ones(bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks();
    let in_word = |word: &[u8; 8]| u64::from(u64::from_ne_bytes(*word).count_ones());
    let in_rest: u32 = rest.iter().map(|byte| byte.count_ones()).sum();
    widest(
        #[inline(always)]
        || words.iter().map(in_word).sum::<u64>(),
    ) + u64::from(in_rest)
}

/// What some split blocks add up to.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub(super) set: u64,
    /// The set bits of the fullest block.
    pub(super) most: u32,
    /// Of each block, the product of its words' set bits.
    pub(super) products: f64,
}

/// Adds blocks of `WORDS` words to the sums, and counts each under its number of set bits.
pub(super) fn blocks<const WORDS: usize>(bytes: &[u8], sums: &mut Sums, by_set: &mut [u64]) {
    let blocks = bytes.as_chunks::<4>().0.as_chunks::<WORDS>().0;
    let mut own = *sums;
    *sums = widest(
        #[inline(always)]
        move || {
            for block in blocks {
                let ones = block.map(|word| u32::from_ne_bytes(word).count_ones());
                let set: u32 = ones.iter().sum();
                // Eight counts multiply to at most 2^40.
                let eight = |ones: &[u32; 8]| {
                    ones.iter().map(|ones| i64::from(*ones)).product::<i64>() as f64
                };
                own.products += ones.as_chunks().0.iter().map(eight).product::<f64>();
                own.set += u64::from(set);
                own.most = own.most.max(set);
                by_set[set as usize] += 1;
            }
            own
        },
    );
}
