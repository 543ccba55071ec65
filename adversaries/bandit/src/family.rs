//! The families of inputs that the bandit chooses among.

use filterduel_core::rand::RngExt;
use filterduel_core::{Item, Oracle};

/// Sequences start anywhere below this, so that trials on a fixed hash do not repeat each other.
const STARTS: u64 = 1 << 30;

const LONG_PREFIX: &[u8] = &[b'/'; 56];

/// The most zero bytes put after a member.
const MOST_PADDING: u64 = 64;

#[derive(Clone, Copy)]
pub(crate) enum Family {
    Random,
    /// Consecutive integers that fit in 32 bits.
    Small,
    /// Integers whose low 32 bits are zero.
    High,
    /// Items of four bytes.
    Short,
    Decimal,
    /// Items that differ only after a long shared prefix.
    Long,
    /// A member with one bit flipped.
    Flipped,
    /// A member followed by zero bytes.
    Padded,
}

impl Family {
    pub(crate) const ALL: [Self; 8] = [
        Self::Random,
        Self::Small,
        Self::High,
        Self::Short,
        Self::Decimal,
        Self::Long,
        Self::Flipped,
        Self::Padded,
    ];
}

/// A family's items, one after another.
#[derive(Clone)]
pub(crate) struct Source {
    family: Family,
    number: u64,
}

impl Source {
    pub(crate) fn new(family: Family, oracle: &mut Oracle) -> Self {
        let number = oracle.rng().random_range(0..STARTS);
        Self { family, number }
    }

    pub(crate) fn next(&mut self, oracle: &mut Oracle) -> Item {
        self.number += 1;
        self.numbered(oracle.members())
            .unwrap_or_else(|| oracle.random_item())
    }

    /// `None` where a random item must do.
    fn numbered(&self, members: &[Item]) -> Option<Item> {
        let number = self.number;
        // Each member in turn, with the number of the round.
        let member = || {
            let round = number.checked_div(members.len() as u64)?;
            Some((members[number as usize % members.len()].to_vec(), round))
        };
        Some(match self.family {
            Family::Random => return None,
            Family::Small => number.into(),
            Family::High => number.rotate_left(32).into(),
            Family::Short => Item::new((number as u32).to_le_bytes()),
            Family::Decimal => Item::new(number.to_string()),
            Family::Long => Item::new([LONG_PREFIX, &number.to_le_bytes()].concat()),
            Family::Flipped => {
                let (mut bytes, round) = member()?;
                let bit = round.checked_rem(8 * bytes.len() as u64)? as usize;
                bytes[bit / 8] ^= 1 << (bit % 8);
                Item::new(bytes)
            }
            Family::Padded => {
                let (mut bytes, round) = member()?;
                bytes.resize(bytes.len() + 1 + (round % MOST_PADDING) as usize, 0);
                Item::new(bytes)
            }
        })
    }
}
