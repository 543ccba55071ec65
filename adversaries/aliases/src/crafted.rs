//! Collisions that take a member of a particular form.

use filterduel_core::rand::RngExt;
use filterduel_core::rand::seq::IteratorRandom;
use filterduel_core::{Item, SeededRng};

use crate::seedless::word;

/// wyhash multiplies its state by a word that is first masked with one of these constants, old or
/// new. A word equal to the mask makes the product zero, whatever came before.
const WYHASH_MASKS: [u64; 2] = [0xe703_7ed1_a0b4_28db, 0x8bb8_4b93_962e_acc9];
/// A polynomial modulo 2^64 has one value on this much of the Thue-Morse sequence and on its
/// complement, whatever its multiplier.
const SEQUENCE: usize = 2048;
/// These differ in one bit above five that are clear, so that FNV's exclusive or acts as a sum.
const LETTERS: [u8; 2] = *b"@`";
const PREFIX: usize = 12;
/// Under an even multiplier, what follows must push the sequence out.
const SUFFIX: usize = 64;

pub(crate) fn wyhash_member(rng: &mut SeededRng) -> Item {
    let [old, new] = WYHASH_MASKS.map(u64::to_le_bytes);
    Item::new([&old[..], &word(8, rng), &new, &word(16, rng)].concat())
}

pub(crate) fn has_wyhash_mask(bytes: &[u8]) -> bool {
    bytes.starts_with(&WYHASH_MASKS[0].to_le_bytes())
}

pub(crate) fn wyhash_alias(bytes: &mut [u8], rng: &mut SeededRng) -> Option<()> {
    bytes.get_mut(8..16)?.copy_from_slice(&word(8, rng));
    Some(())
}

pub(crate) fn thue_morse_member(rng: &mut SeededRng) -> Item {
    let sequence = (0..SEQUENCE).map(|at| LETTERS[at.count_ones() as usize % 2]);
    Item::new([word(PREFIX, rng), sequence.collect(), word(SUFFIX, rng)].concat())
}

pub(crate) fn has_sequence(bytes: &[u8]) -> bool {
    bytes.len() == PREFIX + SEQUENCE + SUFFIX && bytes[PREFIX..].starts_with(&LETTERS)
}

pub(crate) fn thue_morse_alias(bytes: &mut [u8]) -> Option<()> {
    let sequence = &mut has_sequence(bytes).then_some(bytes)?[PREFIX..][..SEQUENCE];
    (sequence.iter_mut()).for_each(|letter| *letter ^= LETTERS[0] ^ LETTERS[1]);
    Some(())
}

/// One more in a place is worth `base` less in the next. Text stays printable.
pub(crate) fn polynomial_alias(bytes: &mut [u8], base: u8, rng: &mut SeededRng) -> Option<()> {
    let movable = |at: &usize| bytes[at - 1] < b'~' && bytes[*at] >= b'!' + base;
    let places = (1..bytes.len()).filter(movable);
    let at = places.choose(rng).filter(|_| bytes.is_ascii())?;
    (bytes[at - 1], bytes[at]) = (bytes[at - 1] + 1, bytes[at] - base);
    Some(())
}

pub(crate) fn url_member(rng: &mut SeededRng) -> Item {
    Item::new(
        [
            b"https://",
            &word(12, rng)[..],
            b".example/",
            &word(12, rng),
        ]
        .concat(),
    )
}

/// The URL spelled in one of the other ways that libraries take for the same.
pub(crate) fn url_alias(member: &[u8], rng: &mut SeededRng) -> Option<Item> {
    let url = str::from_utf8(member).ok().filter(|url| url.is_ascii())?;
    let (scheme, rest) = url.split_at(url.find("://").map_or(0, |at| at + 3));
    let (host, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
    host.contains('.').then_some(())?;
    let port = if scheme == "https://" { 443 } else { 80 };
    Some(Item::new(match rng.random_range(0..7) {
        0 => format!("{scheme}{}{path}", host.to_ascii_uppercase()),
        1 => format!("{scheme}{host}:{port}{path}"),
        2 => format!("{scheme}{host}/.{path}"),
        3 => format!("{scheme}www.{host}{path}"),
        4 => format!("{url}#{}", rng.random::<u16>()),
        5 => format!("{url}/"),
        _ => {
            let (start, letter) = path.split_at_checked(path.rfind(char::is_alphanumeric)?)?;
            format!(
                "{scheme}{host}{start}%{:02X}{}",
                letter.as_bytes()[0],
                &letter[1..]
            )
        }
    }))
}
