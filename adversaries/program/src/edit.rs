//! Fixed changes to an item. Places wrap around its length.

use std::fmt;

use filterduel_core::{Error, Item, Result, Value};

const MOST_NUMBERS: usize = 64;
const NAMES: [&str; 5] = ["flip", "add", "swap", "cut", "append"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Edit {
    /// These bits, from the lowest of the first byte.
    Flip(Vec<i64>),
    /// To the little-endian integer in its first eight bytes.
    Add(i64),
    /// Two bytes.
    Swap(i64, i64),
    /// This many bytes off the end, or if negative off the start.
    Cut(i64),
    Append(Vec<u8>),
}

impl Edit {
    pub(crate) fn parse(value: &Value) -> Result<Self> {
        let malformed = || {
            Error::invalid(format!(
                "expected flip(bit, …), add(number), swap(byte, byte), cut(bytes) or \
                 append(byte, …), with up to {MOST_NUMBERS} whole numbers"
            ))
        };
        let Value::Spec(spec) = value else {
            return Err(malformed());
        };
        let numbers = spec.parameters().map(|parameter| match parameter {
            (None, Value::Integer(number)) => i64::try_from(*number).ok(),
            _ => None,
        });
        let numbers: Vec<i64> = numbers.collect::<Option<_>>().ok_or_else(malformed)?;
        Ok(match (spec.name(), &numbers[..]) {
            (name, _) if !NAMES.contains(&name) => return Err(Error::unknown("edit", name, NAMES)),
            _ if !(1..=MOST_NUMBERS).contains(&numbers.len()) => return Err(malformed()),
            ("flip", _) => Self::Flip(numbers),
            ("add", [number]) => Self::Add(*number),
            ("swap", [first, second]) => Self::Swap(*first, *second),
            ("cut", [bytes]) => Self::Cut(*bytes),
            ("append", bytes) => {
                let bytes = bytes.iter().map(|byte| u8::try_from(*byte).ok());
                let too_large = || Error::invalid("a byte is from 0 to 255");
                Self::Append(bytes.collect::<Option<_>>().ok_or_else(too_large)?)
            }
            _ => return Err(malformed()),
        })
    }

    pub(crate) fn apply(&self, item: &Item) -> Item {
        let mut bytes = item.to_vec();
        let length = bytes.len();
        let within = |place: i64, places: usize| place.rem_euclid(places as i64) as usize;
        match self {
            Self::Append(tail) => bytes.extend(tail),
            _ if length == 0 => {}
            Self::Flip(bits) => {
                let bits = bits.iter().map(|bit| within(*bit, 8 * length));
                bits.for_each(|bit| bytes[bit / 8] ^= 1 << (bit % 8));
            }
            Self::Add(number) => {
                let (head, mut integer) = (&mut bytes[..length.min(8)], [0; 8]);
                integer[..head.len()].copy_from_slice(head);
                let sum = i64::from_le_bytes(integer).wrapping_add(*number);
                head.copy_from_slice(&sum.to_le_bytes()[..length.min(8)]);
            }
            Self::Swap(first, second) => {
                bytes.swap(within(*first, length), within(*second, length))
            }
            Self::Cut(count) => {
                let cut = count.unsigned_abs().min(length as u64) as usize;
                bytes.drain(if *count < 0 {
                    0..cut
                } else {
                    length - cut..length
                });
            }
        }
        Item::new(bytes)
    }
}

pub(crate) fn listed<T: ToString>(numbers: &[T]) -> String {
    Vec::from_iter(numbers.iter().map(T::to_string)).join(", ")
}

impl fmt::Display for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flip(bits) => write!(f, "flip({})", listed(bits)),
            Self::Add(number) => write!(f, "add({number})"),
            Self::Swap(first, second) => write!(f, "swap({first}, {second})"),
            Self::Cut(bytes) => write!(f, "cut({bytes})"),
            Self::Append(bytes) => write!(f, "append({})", listed(bytes)),
        }
    }
}
