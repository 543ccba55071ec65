use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use foldhash::fast::FixedState;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A set of items whose order of iteration is the same in every run.
pub type ItemSet = HashSet<Item, FixedState>;

/// A map from items whose order of iteration is the same in every run.
pub type ItemMap<V> = HashMap<Item, V, FixedState>;

const BLOCK_ROOM: usize = 15;
const INLINE_ROOM: usize = 22;

/// A byte string that a filter stores or is asked about.
///
/// An integer is 8 bytes, little-endian. Items of up to 22 bytes need no allocation, and clones
/// of longer ones share theirs. In JSON an item is a hex string.
#[derive(Clone, PartialEq, Eq)]
pub struct Item(Repr);

#[derive(Clone, PartialEq, Eq)]
enum Repr {
    Block(Block),
    Inline(u8, [u8; INLINE_ROOM]),
    Shared(Arc<[u8]>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(align(8))]
struct Block([u8; 16]);

impl Item {
    /// Copies the bytes into an item.
    pub fn new(bytes: impl AsRef<[u8]>) -> Self {
        let bytes = bytes.as_ref();
        let length = bytes.len();
        Self(if length <= BLOCK_ROOM {
            let mut block = [0; 16];
            block[..length].copy_from_slice(bytes);
            block[BLOCK_ROOM] = length as u8;
            Repr::Block(Block(block))
        } else if length <= INLINE_ROOM {
            let mut inline = [0; INLINE_ROOM];
            inline[..length].copy_from_slice(bytes);
            Repr::Inline(length as u8, inline)
        } else {
            Repr::Shared(bytes.into())
        })
    }

    /// The item's bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            Repr::Block(Block(block)) => &block[..usize::from(block[BLOCK_ROOM] & 15)],
            Repr::Inline(length, bytes) => &bytes[..usize::from(*length)],
            Repr::Shared(bytes) => bytes,
        }
    }

    /// The integer that an 8-byte item spells.
    #[inline]
    pub fn as_u64(&self) -> Option<u64> {
        let block = self.as_block().filter(|block| block[BLOCK_ROOM] == 8)?;
        block.first_chunk().copied().map(u64::from_le_bytes)
    }

    /// An item of up to 15 bytes as one cipher block: its bytes, zeros, and last its length.
    /// No two items share a block.
    #[inline]
    pub fn as_block(&self) -> Option<&[u8; 16]> {
        match &self.0 {
            Repr::Block(Block(block)) => Some(block),
            _ => None,
        }
    }
}

impl From<u64> for Item {
    #[inline]
    fn from(integer: u64) -> Self {
        let block = u128::from(integer) | 8 << 120;
        Self(Repr::Block(Block(block.to_le_bytes())))
    }
}

impl From<&str> for Item {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl Deref for Item {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl AsRef<[u8]> for Item {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl Hash for Item {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.as_block() {
            Some(block) => state.write_u128(u128::from_le_bytes(*block)),
            None => self.as_bytes().hash(state),
        }
    }
}

impl Ord for Item {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.as_block(), other.as_block()) {
            // Zeros sort first, and the length that follows them settles a tie.
            (Some(ours), Some(theirs)) => {
                u128::from_be_bytes(*ours).cmp(&u128::from_be_bytes(*theirs))
            }
            _ => self.as_bytes().cmp(other),
        }
    }
}

impl PartialOrd for Item {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Quoted text where the item is printable ASCII, and hex otherwise, so never a control code.
impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.iter().all(|byte| (b' '..=b'~').contains(byte)) {
            write!(f, "{:?}", String::from_utf8_lossy(self))
        } else {
            write!(f, "0x{}", hex::encode(self))
        }
    }
}

impl fmt::Debug for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Item {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Millions cross the pipe to a `process`, and most are short.
        let mut room = [0; 64];
        let Some(digits) = room.get_mut(..2 * self.len()) else {
            return serializer.serialize_str(&hex::encode(self));
        };
        hex::encode_to_slice(self, digits).map_err(serde::ser::Error::custom)?;
        serializer.serialize_str(str::from_utf8(digits).map_err(serde::ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Item {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let digits = String::deserialize(deserializer)?;
        hex::decode(digits)
            .map(Self::new)
            .map_err(serde::de::Error::custom)
    }
}
