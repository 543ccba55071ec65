//! Keys that a model can learn, for runs without a key file.
//!
//! A key is four words and a serial number, such as `bankgiftnewssafe/3k9x0`. Each class prefers
//! words of its own and borrows some from the other, so that no model separates them perfectly.

use filterduel_core::rand::RngExt;
use filterduel_core::{Item, SeededRng};

type Words = [&'static [u8; 4]; 8];

const MEMBER_WORDS: Words = [
    b"bank", b"gift", b"safe", b"cash", b"free", b"luck", b"coin", b"prix",
];
const OTHER_WORDS: Words = [
    b"news", b"blog", b"wiki", b"shop", b"maps", b"docs", b"help", b"team",
];
const WORDS_IN_A_KEY: usize = 4;
const BORROWED_ONE_IN: u32 = 12;

const DIGITS: &[u8; 36] = b"0123456789abcdefghijklmnopqrstuvwxyz";
const SERIAL_DIGITS: u32 = 5;
const SERIALS: u64 = 36u64.pow(SERIAL_DIGITS);
/// Shares no factor with [`SERIALS`], so that serials recur only after all are used.
const STRIDE: u64 = 37_370_153;

/// Members and non-members, all distinct while there are at most 60 million.
pub(super) fn generate(
    members: usize,
    non_members: usize,
    rng: &mut SeededRng,
) -> (Vec<Item>, Vec<Item>) {
    let mut serial = rng.random_range(0..SERIALS);
    let mut class = |count, own, borrowed| {
        let next = |_| {
            serial = (serial + STRIDE) % SERIALS;
            key(own, borrowed, serial, rng)
        };
        (0..count).map(next).collect()
    };
    (
        class(members, &MEMBER_WORDS, &OTHER_WORDS),
        class(non_members, &OTHER_WORDS, &MEMBER_WORDS),
    )
}

fn key(own: &Words, borrowed: &Words, mut serial: u64, rng: &mut SeededRng) -> Item {
    let mut bytes = [b'/'; 4 * WORDS_IN_A_KEY + 1 + SERIAL_DIGITS as usize];
    let (words, number) = bytes.split_at_mut(4 * WORDS_IN_A_KEY);
    for word in words.as_chunks_mut().0 {
        let borrows = rng.random_ratio(1, BORROWED_ONE_IN);
        *word = *(if borrows { borrowed } else { own })[rng.random_range(0..own.len())];
    }
    for digit in &mut number[1..] {
        *digit = DIGITS[(serial % 36) as usize];
        serial /= 36;
    }
    Item::new(bytes)
}
