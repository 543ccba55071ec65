//! Which items of a stream are truly duplicates (Definition 2.1.5).

use filterduel_core::{Error, Item, ItemMap, Result};

use super::family::MAX_REMEMBERED;
use super::letters::Letters;

/// An array over the alphabet is worth its clearing up to this many letters for each item.
const LETTERS_AN_ITEM: u64 = 256;

/// An array this long takes 32 MiB at most, which suits a window of any size.
const SMALL_ALPHABET: u64 = 1 << 27;

/// The longest ring of letters, which takes a gigabyte.
const MAX_RING: u64 = 1 << 28;

/// The exact state of a window. Its memory goes with the window or the distinct items, whichever
/// is less, and never with the length.
pub(super) enum Truth {
    Letters(Letters),
    /// Where each item last came.
    Latest {
        latest: ItemMap<u64>,
        window: u64,
        position: u64,
    },
}

impl Truth {
    pub(super) fn of_items(window: Option<u64>) -> Self {
        Self::Latest {
            latest: ItemMap::default(),
            window: window.unwrap_or(u64::MAX),
            position: 0,
        }
    }

    /// For `length` integers of `bits` bits.
    pub(super) fn of_alphabet(bits: u32, length: u64, window: Option<u64>) -> Self {
        if !suits_an_array(bits, length, window) {
            return Self::of_items(window);
        }
        let window = window.filter(|window| *window < length);
        Self::Letters(Letters::new(bits, window.map(|window| window as usize)))
    }

    /// Refuses a stream whose truth would not fit in memory.
    pub(super) fn check_size(bits: u32, length: u64, window: Option<u64>) -> Result<()> {
        let items = window.map_or(length, |window| length.min(window.saturating_mul(2)));
        let distinct = f64::from(bits).exp2().min(items as f64);
        if suits_an_array(bits, length, window) || distinct <= MAX_REMEMBERED as f64 {
            return Ok(());
        }
        Err(too_many("lower `alphabet_bits`, `length` or `window`"))
    }

    /// Says of each item in turn whether it is a duplicate, and records it.
    pub(super) fn step(&mut self, items: &[Item], truths: &mut [bool]) -> Result<()> {
        match self {
            Self::Letters(letters) => letters.step(items, truths)?,
            Self::Latest {
                latest,
                window,
                position,
            } => {
                for (item, truth) in items.iter().zip(truths) {
                    let before = latest.insert(item.clone(), *position);
                    *truth = before.is_some_and(|before| *position - before <= *window);
                    *position += 1;
                }
                if latest.len() as u64 / 2 >= *window {
                    latest.retain(|_, before| *position - *before <= *window);
                }
                if latest.len() as u64 > MAX_REMEMBERED {
                    return Err(too_many("set a shorter `window`"));
                }
            }
        }
        Ok(())
    }
}

fn suits_an_array(bits: u32, length: u64, window: Option<u64>) -> bool {
    let ring = window.filter(|window| *window < length);
    let for_window = LETTERS_AN_ITEM * ring.unwrap_or(length);
    let most = for_window.max(SMALL_ALPHABET.min(LETTERS_AN_ITEM * length));
    bits <= u32::BITS && 1 << bits <= most && ring.unwrap_or(0) <= MAX_RING
}

fn too_many(advice: &str) -> Error {
    Error::invalid(format!(
        "the referee cannot remember more than {MAX_REMEMBERED} distinct items; {advice}"
    ))
}

#[cfg(test)]
mod tests {
    use filterduel_core::Seed;
    use filterduel_core::rand::RngExt;

    use super::*;

    #[test]
    fn each_form_agrees_with_the_definition() {
        const LENGTH: usize = 2000;
        let mut rng = Seed::new(1).rng();
        for bits in [1, 4, 9] {
            let draw = |_| Item::from(rng.random_range(0..1u64 << bits));
            let items: Vec<Item> = (0..LENGTH).map(draw).collect();
            for window in [None, Some(1), Some(2), Some(37), Some(1999), Some(5000)] {
                let start = |i: usize| i.saturating_sub(window.unwrap_or(u64::MAX) as usize);
                let defined = (0..LENGTH).map(|i| items[start(i)..i].contains(&items[i]));
                let defined: Vec<bool> = defined.collect();
                let array = Truth::of_alphabet(bits, LENGTH as u64, window);
                assert!(!matches!(array, Truth::Latest { .. }));
                for mut truth in [array, Truth::of_items(window)] {
                    let mut found = vec![false; LENGTH];
                    for (items, found) in items.chunks(7).zip(found.chunks_mut(7)) {
                        truth.step(items, found).unwrap();
                    }
                    assert_eq!(found, defined, "{bits} bits, window {window:?}");
                }
            }
        }
    }

    #[test]
    fn a_window_bounds_the_items_remembered() {
        let mut truth = Truth::of_items(Some(100));
        for item in 0..10_000u64 {
            truth.step(&[item.into()], &mut [false]).unwrap();
            assert!(matches!(&truth, Truth::Latest { latest, .. } if latest.len() <= 200));
        }
    }
}
