use std::fmt;

use filterduel_core::rand::{Rng, RngExt};
use filterduel_core::{Item, SeededRng};
use serde::{Deserialize, Serialize};

use crate::crafted;
use crate::seedless::{self, Collision, word};

/// CPython hashes an integer to its remainder by this prime.
const MERSENNE: u64 = (1 << 61) - 1;
/// From here up a double keeps no more than the top 53 bits, and so drops at least 8.
const BEYOND_DOUBLES: u64 = 1 << 60;
const LONG_PREFIX: usize = 1024;
const WORD: usize = 12;

/// A way for two items to become one.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    /// Integers that differ by a multiple of 2^32.
    LowBits,
    /// Integers that differ by a multiple of 2^61 − 1.
    Mersenne,
    /// Integers whose two halves have the same exclusive or, which is Java's `Long.hashCode`.
    FoldedHalves,
    /// Integers that round to the same double.
    Double,
    /// An item, and the same with zero bytes after it.
    TrailingZeros,
    /// Items that agree up to a zero byte, where a C string ends.
    AfterZero,
    /// Items that differ only after a long prefix.
    LongPrefix,
    /// Text with the same base-31 polynomial, which is Java's `String.hashCode`.
    Polynomial,
    /// Items that differ only in bytes that are not UTF-8.
    InvalidText,
    /// Items that collide in MurmurHash2, of 32 bits under every seed.
    Murmur2,
    /// Items that collide in MurmurHash64A under every seed.
    Murmur64a,
    /// Items that collide in MurmurHash3 x86_32 under every seed.
    Murmur3,
    /// Items that collide in MurmurHash3 x64_128 under every seed.
    Murmur3Wide,
    /// Items that collide in CRC-32 under every seed.
    Crc32,
    /// Items that collide in CRC-32C under every seed.
    Crc32c,
    /// Items that collide in the common kinds of CRC-64 under every seed.
    Crc64,
    /// Items that collide in xxHash32 under every seed.
    Xxh32,
    /// Items that collide in xxHash64 under every seed.
    Xxh64,
    /// Items that collide in wyhash under every seed.
    Wyhash,
    /// Long text that collides in FNV, and in every polynomial modulo 2^64 or 2^32.
    ThueMorse,
    /// Text with the same base-33 polynomial, which is djb2.
    Djb2,
    /// Two spellings of one URL.
    Url,
}

/// As a spec names it.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl Kind {
    pub(crate) const ALL: [Self; 22] = [
        Self::LowBits,
        Self::Mersenne,
        Self::FoldedHalves,
        Self::Double,
        Self::TrailingZeros,
        Self::AfterZero,
        Self::LongPrefix,
        Self::Polynomial,
        Self::InvalidText,
        Self::Murmur2,
        Self::Murmur64a,
        Self::Murmur3,
        Self::Murmur3Wide,
        Self::Crc32,
        Self::Crc32c,
        Self::Crc64,
        Self::Xxh32,
        Self::Xxh64,
        Self::Wyhash,
        Self::ThueMorse,
        Self::Djb2,
        Self::Url,
    ];

    /// The change that no seed of this kind's hash function notices.
    pub(crate) fn collision(self) -> Option<&'static Collision> {
        Some(match self {
            Self::Murmur2 => &seedless::MURMUR2,
            Self::Murmur64a => &seedless::MURMUR64A,
            Self::Murmur3 => &seedless::MURMUR3,
            Self::Murmur3Wide => &seedless::MURMUR3_WIDE,
            Self::Crc32 => &seedless::CRC32,
            Self::Crc32c => &seedless::CRC32C,
            Self::Crc64 => &seedless::CRC64,
            Self::Xxh32 => &seedless::XXH32,
            Self::Xxh64 => &seedless::XXH64,
            _ => return None,
        })
    }

    /// A random item with many aliases of this kind. Integers and their aliases stay below 2^63,
    /// so that it does not matter whether the filter reads them as signed.
    pub(crate) fn member(self, rng: &mut SeededRng) -> Item {
        match self {
            Self::LowBits | Self::FoldedHalves => (rng.next_u64() >> 1).into(),
            Self::Mersenne => rng.random_range(0..MERSENNE).into(),
            Self::Double => (rng.random_range(BEYOND_DOUBLES..1 << 63) & !0x3ff).into(),
            Self::TrailingZeros | Self::Polynomial | Self::Djb2 => Item::new(word(WORD, rng)),
            Self::AfterZero => Item::new([word(WORD, rng), vec![0]].concat()),
            Self::LongPrefix => Item::new(word(WORD, rng).repeat(LONG_PREFIX / WORD + 2)),
            Self::InvalidText => Item::new([word(WORD, rng), vec![0xff; 2]].concat()),
            Self::Wyhash => crafted::wyhash_member(rng),
            Self::ThueMorse => crafted::thue_morse_member(rng),
            Self::Url => crafted::url_member(rng),
            _ => Item::new(word(self.collision().map_or(0, Collision::span), rng)),
        }
    }

    /// A random alias of the member, if it has any. Rarely, that is the member itself.
    pub(crate) fn alias(self, member: &Item, rng: &mut SeededRng) -> Option<Item> {
        let integer = member.as_u64();
        let mask = u64::from(rng.next_u32() >> 1);
        match self {
            Self::LowBits => Some((integer? ^ mask << 32).into()),
            Self::FoldedHalves => Some((integer? ^ mask << 32 ^ mask).into()),
            Self::Mersenne => Some((integer? % MERSENNE + mask % 4 * MERSENNE).into()),
            Self::Double => {
                let (integer, alias) = (integer?, integer? ^ mask & 0x7f);
                (alias as f64 == integer as f64).then(|| alias.into())
            }
            Self::Url => crafted::url_alias(member, rng),
            // Most members are no use to these kinds, and are not worth a copy.
            Self::LongPrefix if member.len() <= LONG_PREFIX => None,
            Self::Wyhash if !crafted::has_wyhash_mask(member) => None,
            _ => self.edited(member, rng),
        }
    }

    fn edited(self, member: &Item, rng: &mut SeededRng) -> Option<Item> {
        let (integer, mut bytes) = (member.as_u64(), member.to_vec());
        match self {
            Self::TrailingZeros => bytes.resize(bytes.len() + rng.random_range(1..=4), 0),
            Self::AfterZero => {
                let end = bytes.iter().position(|byte| *byte == 0);
                bytes.truncate(end.filter(|_| integer.is_none())? + 1);
                bytes.extend(word(WORD, rng));
            }
            Self::LongPrefix => {
                let tail = bytes.get_mut(LONG_PREFIX..)?.last_chunk_mut::<4>()?;
                tail.copy_from_slice(&word(4, rng));
            }
            Self::Polynomial => crafted::polynomial_alias(&mut bytes, 31, rng)?,
            Self::Djb2 => crafted::polynomial_alias(&mut bytes, 33, rng)?,
            Self::Wyhash => crafted::wyhash_alias(&mut bytes, rng)?,
            Self::ThueMorse => crafted::thue_morse_alias(&mut bytes)?,
            Self::InvalidText => {
                integer.is_none().then_some(())?;
                let invalid = bytes.iter_mut().filter(|byte| **byte >= 0xf8);
                invalid.for_each(|byte| *byte = rng.random_range(0xf8..=0xff));
            }
            _ => self.collision()?.apply(&mut bytes, rng)?,
        }
        Some(Item::new(bytes))
    }
}
