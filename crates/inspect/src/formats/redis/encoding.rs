//! The numbers and strings of Redis's RDB encoding.

use filterduel_core::Result;

use super::lzf;
use crate::input::{Input, Sink};

/// A first byte from here on starts a string that is not stored as it is.
const SPECIAL: u8 = 0xc0;
const COMPRESSED: u8 = 0xc3;

/// A string whose bytes come next.
pub(super) enum Text {
    Plain {
        length: u64,
    },
    Compressed {
        packed: u64,
        length: u64,
    },
    /// One that was stored as the number that it spells.
    Digits(String),
}

pub(super) fn number(input: &mut Input) -> Result<u64> {
    let first = input.byte()?;
    number_after(first, input)
}

fn number_after(first: u8, input: &mut Input) -> Result<u64> {
    Ok(match first {
        ..0x40 => first.into(),
        0x40..0x80 => u16::from_be_bytes([first - 0x40, input.byte()?]).into(),
        0x80 => u32::from_be_bytes(input.array()?).into(),
        0x81 => u64::from_be_bytes(input.array()?),
        _ => return Err(input.damaged(format!("no number starts with the byte {first}"))),
    })
}

impl Text {
    pub(super) fn start(input: &mut Input) -> Result<Self> {
        let digits = |number: i32| Self::Digits(number.to_string());
        Ok(match input.byte()? {
            SPECIAL => digits(i8::from_le_bytes(input.array()?).into()),
            0xc1 => digits(i16::from_le_bytes(input.array()?).into()),
            0xc2 => digits(i32::from_le_bytes(input.array()?)),
            COMPRESSED => Self::Compressed {
                packed: number(input)?,
                length: number(input)?,
            },
            first => Self::Plain {
                length: number_after(first, input)?,
            },
        })
    }

    pub(super) fn length(&self) -> u64 {
        match self {
            Self::Plain { length } | Self::Compressed { length, .. } => *length,
            Self::Digits(digits) => digits.len() as u64,
        }
    }

    pub(super) fn stream(self, input: &mut Input, sink: Sink) -> Result<()> {
        match self {
            Self::Plain { length } => input.stream(length, sink),
            Self::Compressed { packed, length } => lzf::unpack(input, packed, length, sink),
            Self::Digits(digits) => {
                sink(digits.as_bytes());
                Ok(())
            }
        }
    }

    pub(super) fn skip(self, input: &mut Input) -> Result<()> {
        match self {
            Self::Plain { length: stored } | Self::Compressed { packed: stored, .. } => {
                input.skip(stored)
            }
            Self::Digits(_) => Ok(()),
        }
    }
}
