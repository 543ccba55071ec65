//! The two loops that see every bit. Without AVX2, each takes about three times as long.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;

pub(super) use portable::Sums;

/// Calls the version of a function that suits the CPU.
macro_rules! widest {
    ($($call:tt)*) => {{
        #[cfg(target_arch = "x86_64")]
        if filterduel_mac::Cpu::best().has_avx2() {
            #[allow(unsafe_code)]
            // SAFETY: the CPU has AVX2.
            return unsafe { avx2::$($call)* };
        }
        portable::$($call)*
    }};
}

pub(super) fn ones(bytes: &[u8]) -> u64 {
    widest!(ones(bytes))
}

/// Adds blocks of `WORDS` words to the sums, and counts each under its number of set bits.
pub(super) fn blocks<const WORDS: usize>(bytes: &[u8], sums: &mut Sums, by_set: &mut [u64]) {
    widest!(blocks::<WORDS>(bytes, sums, by_set))
}

#[cfg(test)]
mod tests {
    use filterduel_core::Seed;
    use filterduel_core::rand::Rng;

    use super::*;

    #[test]
    fn every_path_counts_alike() {
        let mut bytes = [255; 64 * 21];
        Seed::new(1).rng().fill_bytes(&mut bytes[128..]);
        assert_eq!(ones(&bytes[1..]), portable::ones(&bytes[1..]));
        type Count = fn(&[u8], &mut Sums, &mut [u64]);
        let counted = |count: Count| {
            let (mut sums, mut by_set) = (Sums::default(), vec![0; 513]);
            count(&bytes, &mut sums, &mut by_set);
            (sums.set, sums.most, sums.products, by_set)
        };
        assert_eq!(counted(blocks::<8>), counted(portable::blocks::<8>));
        assert_eq!(counted(blocks::<16>), counted(portable::blocks::<16>));
    }
}
