//! Loops from digests to memory that do not wait for it.

use crate::Digest;

/// A table of up to 256 KiB stays in the near caches, and gains nothing from a prefetch.
pub const NEAR_CACHE_BITS: u64 = 1 << 21;

/// As many addresses as the registers hold beside a loop's own values.
const GROUP: usize = 8;

/// Gives `store` each digest's index and its `place`, in order.
///
/// On some CPUs a load waits until every earlier store has its address. A loop that loads a digest
/// and stores where it points then runs one digest at a time. This one works out a group of places
/// before it stores at any.
#[inline(always)]
pub fn in_groups(
    digests: &[Digest],
    place: impl Fn(Digest) -> usize,
    mut store: impl FnMut(usize, usize),
) {
    let (groups, rest) = digests.as_chunks::<GROUP>();
    for (number, group) in groups.iter().enumerate() {
        let mut places = [0; GROUP];
        for index in 0..GROUP {
            places[index] = place(group[index]);
        }
        for (index, place) in places.into_iter().enumerate() {
            store(number * GROUP + index, place);
        }
    }
    for (index, digest) in rest.iter().enumerate() {
        store(groups.len() * GROUP + index, place(*digest));
    }
}

/// Starts to fetch the cache line of `slice[index]`, on x86-64. Any index is harmless.
#[inline(always)]
pub fn prefetch<T>(slice: &[T], index: usize) {
    let address = slice.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    // SAFETY: every x86-64 CPU has SSE, and a prefetch never faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
