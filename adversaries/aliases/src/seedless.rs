//! Changes to an item that a seeded hash function overlooks, whatever its seed.
//!
//! The Murmur functions mix each word by a bijection that takes no seed, and then fold it into
//! their state. A flip that lands in the state's top bit survives every later multiplication, and
//! the next word can cancel it. xxHash adds a multiple of each word to its state, so one more in
//! that sum is a known amount more after the round. A CRC is linear, and so blind to a multiple of
//! its polynomial.

use filterduel_core::rand::{Rng, RngExt};
use filterduel_core::{Item, SeededRng};

/// Rust's `Hash` puts this many bytes of length before a slice, which shifts the blocks.
const LENGTH_PREFIX: usize = 8;
/// A word of 8 bytes stays ASCII through its change in about one of 256 tries.
const TRIES_FOR_TEXT: usize = 2000;
/// So only this many members are sought, and the rest differ from those in their last letters.
const SOUGHT_MEMBERS: usize = 100;
const ASCII: u64 = 0x7f7f_7f7f_7f7f_7f7f;

/// A change to consecutive little-endian words, the first of which starts a block.
pub(crate) struct Collision {
    word_bytes: usize,
    block_bytes: usize,
    /// Each word's mixing, and the bits to flip once it is mixed.
    flips: &'static [(Mixing, u64)],
    /// What to try on an item that is too short for this.
    shorter: Option<&'static Self>,
}

#[derive(Clone, Copy)]
enum Mixing {
    None,
    /// The bits are added to the word, and not flipped.
    Add,
    /// Multiplies, folds the top down by a shift, and multiplies again.
    Shift(u64, u32),
    /// Multiplies, rotates left, and multiplies by the second constant.
    Rotate(u64, u32, u64),
}

const MIX_2: Mixing = Mixing::Shift(0x5bd1_e995, 24);
const MIX_64A: Mixing = Mixing::Shift(0xc6a4_a793_5bd1_e995, 47);
const MIX_3: Mixing = Mixing::Rotate(0xcc9e_2d51, 15, 0x1b87_3593);
const WIDE: [u64; 2] = [0x87c3_7b91_1142_53d5, 0x4cf5_ad43_2745_937f];
const MIX_FIRST: Mixing = Mixing::Rotate(WIDE[0], 31, WIDE[1]);
const MIX_SECOND: Mixing = Mixing::Rotate(WIDE[1], 33, WIDE[0]);

pub(crate) const MURMUR2: Collision = Collision::new(4, 4, &[(MIX_2, 1 << 31); 2]);
pub(crate) const MURMUR64A: Collision = Collision::new(8, 8, &[(MIX_64A, 1 << 63); 2]);
pub(crate) const MURMUR3: Collision = Collision::new(4, 4, &[(MIX_3, 1 << 18), (MIX_3, 1 << 31)]);
pub(crate) const MURMUR3_WIDE: Collision = Collision::new(
    8,
    16,
    &[
        (MIX_FIRST, 1 << 36),
        (MIX_SECOND, 1 << 32),
        (MIX_FIRST, 1 << 63),
        (Mixing::None, 0),
    ],
);
pub(crate) const CRC32: Collision = Collision::new(8, 1, &[(Mixing::None, 0x1_db71_0641)]);
pub(crate) const CRC32C: Collision = Collision::new(8, 1, &[(Mixing::None, 0x1_05ec_76f1)]);

/// Modulo 2^32 or 2^64, each first addend is 1 over the prime that multiplies a word, and the second
/// takes away what that 1 has become. Long items go through four lanes, and short ones through one.
pub(crate) const XXH32: Collision =
    Collision::new(4, 4, &lane(0xb6c9_2f47, 0x981d_2000)).or(&Collision::new(
        4,
        4,
        &[(Mixing::Add, 0xa89e_d915), (Mixing::Add, 0xbc4a_0000)],
    ));
pub(crate) const XXH64: Collision =
    Collision::new(8, 8, &lane(0x0ba7_9078_168d_4baf, 0x9c90_005b_8000_0000)).or(&Collision::new(
        8,
        8,
        &[(MIX_XXH, 1 << 36), (MIX_XXH, 1 << 63)],
    ));
const MIX_XXH: Mixing = Mixing::Rotate(0xc2b2_ae3d_27d4_eb4f, 31, 0x9e37_79b1_85eb_ca87);

/// A multiple of the polynomials of XZ, ECMA-182, Go, Redis, NVMe and Microsoft at once, which
/// leaves ASCII as ASCII. Short items get that of XZ.
pub(crate) const CRC64: Collision = Collision::new(
    8,
    1,
    &[
        (Mixing::None, 0x085d_7b30_0906_1611),
        (Mixing::None, 0x2604_1019_6520_5973),
        (Mixing::None, 0x720f_5c04_4111_7333),
        (Mixing::None, 0x022f_621b_6c0c_7f53),
        (Mixing::None, 0x0673_2f45_1159_3824),
        (Mixing::None, 0x4a57_0766_7672_0b5d),
        (Mixing::None, 0x0001_5541_321f_7008),
    ],
)
.or(&Collision::new(
    8,
    1,
    &[(Mixing::None, 0x92d8_af2b_af0e_1e85), (Mixing::None, 1)],
));

/// Two stripes of four words, with the first lane changed in each.
const fn lane(first: u64, second: u64) -> [(Mixing, u64); 8] {
    let mut flips = [(Mixing::None, 0); 8];
    (flips[0], flips[4]) = ((Mixing::Add, first), (Mixing::Add, second));
    flips
}

impl Collision {
    const fn new(word_bytes: usize, block_bytes: usize, flips: &'static [(Mixing, u64)]) -> Self {
        Self {
            word_bytes,
            block_bytes,
            flips,
            shorter: None,
        }
    }

    const fn or(mut self, shorter: &'static Self) -> Self {
        self.shorter = Some(shorter);
        self
    }

    /// A length that has room for the change, with or without a length before the item. It is
    /// never that of an integer, which a library may turn into text before it hashes.
    pub(crate) fn span(&self) -> usize {
        self.flips.len() * self.word_bytes + LENGTH_PREFIX
    }

    /// Makes the change at the start, or after a length's worth of bytes where there is room.
    pub(crate) fn apply(&self, bytes: &mut [u8], rng: &mut SeededRng) -> Option<()> {
        if bytes.len() < self.flips.len() * self.word_bytes {
            return self.shorter?.apply(bytes, rng);
        }
        let shifted =
            self.block_bytes > LENGTH_PREFIX && bytes.len() >= self.span() && rng.random();
        let start = if shifted { LENGTH_PREFIX } else { 0 };
        let words = bytes.get_mut(start..start + self.flips.len() * self.word_bytes)?;
        for (word, flip) in words.chunks_mut(self.word_bytes).zip(self.flips) {
            let mut wide = [0; 8];
            wide[..word.len()].copy_from_slice(word);
            let changed = change(u64::from_le_bytes(wide), 8 * word.len() as u32, *flip);
            word.copy_from_slice(&changed.to_le_bytes()[..word.len()]);
        }
        Some(())
    }

    /// Members whose aliases are ASCII too where that can be, for a library that takes only text.
    pub(crate) fn text_members(&self, count: usize, rng: &mut SeededRng) -> Vec<Item> {
        let (mut bulk, bits) = (rng.bulk(), 8 * self.word_bytes as u32);
        let mut find = |flip: (Mixing, u64)| {
            let mut texts = (0..TRIES_FOR_TEXT).map(|_| (bulk.next_u64() & ASCII) >> (64 - bits));
            texts.find(|text| change(*text, bits, flip) & !ASCII == 0)
        };
        // Some changes always leave ASCII, and to learn that again for each member is slow.
        let is_worth_trying = |flip: &(Mixing, u64)| {
            !matches!(flip.0, Mixing::None) && find(*flip).or_else(|| find(*flip)).is_some()
        };
        let worth_trying = Vec::from_iter(self.flips.iter().map(is_worth_trying));
        let member = |_| {
            let mut bytes = word(self.span(), rng);
            let words = bytes.chunks_mut(self.word_bytes).zip(self.flips);
            for ((word, flip), _) in words.zip(&worth_trying).filter(|(_, worth)| **worth) {
                if let Some(text) = find(*flip) {
                    word.copy_from_slice(&text.to_le_bytes()[..word.len()]);
                }
            }
            Item::new(bytes)
        };
        let mut members = Vec::from_iter((0..count.min(SOUGHT_MEMBERS)).map(member));
        for index in members.len()..count {
            let changed = &members[index % SOUGHT_MEMBERS][..self.span() - LENGTH_PREFIX];
            members.push(Item::new([changed, &word(LENGTH_PREFIX, rng)].concat()));
        }
        members
    }
}

/// Mixes the word, flips bits, and undoes the mixing.
#[inline]
fn change(value: u64, bits: u32, (mixing, flip): (Mixing, u64)) -> u64 {
    let times = |a: u64, b: u64| a.wrapping_mul(b) & u64::MAX >> (64 - bits);
    let rotate = |x: u64, by: u32| times(x << by | x >> (bits - by), 1);
    match mixing {
        Mixing::None => value ^ flip,
        Mixing::Add => times(value.wrapping_add(flip), 1),
        Mixing::Shift(factor, by) => {
            // A shift by half the width or more makes the fold its own inverse.
            let mix = |x, factor| times(times(x, factor) ^ times(x, factor) >> by, factor);
            mix(mix(value, factor) ^ flip, inverse(factor))
        }
        Mixing::Rotate(first, by, second) => {
            let mixed = times(rotate(times(value, first), by), second) ^ flip;
            let rotated = rotate(times(mixed, inverse(second)), bits - by);
            times(rotated, inverse(first))
        }
    }
}

/// Modulo 2^64, by Newton's method: each step doubles the three bits that are right at first.
fn inverse(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| {
        x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)))
    })
}

pub(crate) fn word(letters: usize, rng: &mut SeededRng) -> Vec<u8> {
    (0..letters)
        .map(|_| rng.random_range(b'a'..=b'z'))
        .collect()
}
