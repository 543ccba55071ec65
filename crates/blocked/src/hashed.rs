use std::fmt;
use std::hash::{Hash, Hasher};

use filterduel_mac::Encoded;
use smallvec::SmallVec;

use crate::Item;

/// Up to this many bytes, an item needs no allocation.
const INLINE: usize = 128;

/// Any [`Hash`] value as an [`Item`].
///
/// It holds all the bytes that the value feeds to a hasher, and the filter hashes those under its
/// key. No weaker hash stands in between, so two values are one item only if they feed the same bytes.
///
/// Integers are taken as little-endian, and `usize` as 64 bits, in every release. But Rust does not
/// promise that its own types or `derive(Hash)` feed the same bytes in another version, and a slice
/// of integers feeds them in the machine's order. A member whose bytes change **reads absent**. For
/// a filter that another build will load, turn items into bytes yourself.
///
/// `Hashed::new("text")` is not the same item as `"text"`.
#[derive(Clone)]
pub struct Hashed(Recorder);

impl Hashed {
    /// Records what `value` feeds to a hasher.
    #[inline]
    pub fn new(value: impl Hash) -> Self {
        let mut recorder = Recorder(SmallVec::new());
        value.hash(&mut recorder);
        Self(recorder)
    }
}

impl Item for Hashed {
    #[inline]
    fn encode(&self) -> Encoded<'_> {
        Encoded::bytes(&self.0.0)
    }
}

/// Shows nothing of the value.
impl fmt::Debug for Hashed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Hashed(..)")
    }
}

#[derive(Clone)]
struct Recorder(SmallVec<[u8; INLINE]>);

macro_rules! little_endian {
    ($($method:ident($integer:ty as $width:ty)),*) => {$(
        #[inline]
        fn $method(&mut self, integer: $integer) {
            self.write(&(integer as $width).to_le_bytes());
        }
    )*};
}

/// The signed integers of fixed width go through their unsigned twins.
impl Hasher for Recorder {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    little_endian!(
        write_u16(u16 as u16),
        write_u32(u32 as u32),
        write_u64(u64 as u64),
        write_u128(u128 as u128),
        write_usize(usize as u64),
        write_isize(isize as i64)
    );

    /// Only a `Hash` that asks for a result halfway calls this, and it has the bytes recorded anyway.
    fn finish(&self) -> u64 {
        self.0.len() as u64
    }
}
