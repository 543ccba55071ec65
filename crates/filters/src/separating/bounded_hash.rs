//! A hash function that rests on no cipher: on any `k` items, it is almost surely truly random.
//!
//! An item picks one cell in each of four tables of random words, and its value is their
//! exclusive or. Among `k` items in 2k cells, some item almost surely has a cell to itself, and
//! likewise among the rest. Each value then has a word of its own, so all are independent.
//! Beyond 2k items they are certainly not.
//!
//! The cells come from linear functions, each shifted by entries of a few small random tables.

use filterduel_core::rand::{Rng, RngExt};
use filterduel_core::{Item, SeededRng};

use crate::cells::Cells;

const FIELD_BITS: u32 = 61;
const PRIME: u64 = (1 << FIELD_BITS) - 1;
/// So many bytes always spell a number below the prime.
const DIGIT_BYTES: usize = 7;

const VALUE_TABLES: usize = 4;
/// Two nests, then a cell in each table of values.
const LANES: usize = 2 + VALUE_TABLES;
const SHIFT_TABLES: usize = 4;

/// With fewer cells in a table, two items would too often share all four.
const FEWEST_CELLS: f64 = 256.0;

/// The size of a [`BoundedHash`].
#[derive(Clone, Copy)]
pub(super) struct Shape {
    cells: usize,
    shifts: usize,
    width: u32,
}

impl Shape {
    /// For values of `width` bits that are independent on `k` items.
    pub(super) fn new(k: f64, width: u32) -> Self {
        Self {
            cells: (2.0 * k / VALUE_TABLES as f64).max(FEWEST_CELLS).ceil() as usize,
            shifts: k.sqrt().ceil() as usize,
            width,
        }
    }

    /// The memory of the whole function.
    pub(super) fn bits(self) -> f64 {
        let values = VALUE_TABLES as f64 * self.cells as f64 * f64::from(self.width);
        let shifts = (SHIFT_TABLES * self.shifts * LANES) as f64 * f64::from(u32::BITS);
        values + shifts + (1 + 2 * (LANES + SHIFT_TABLES)) as f64 * f64::from(FIELD_BITS)
    }
}

/// A pairwise independent function on the field.
#[derive(Clone, Copy)]
struct Line {
    slope: u64,
    offset: u64,
}

impl Line {
    fn draw(rng: &mut SeededRng) -> Self {
        let [slope, offset] = [(); 2].map(|()| rng.random_range(0..PRIME));
        Self { slope, offset }
    }

    #[inline]
    fn at(self, x: u64) -> u32 {
        multiply_add(self.slope, x, self.offset) as u32
    }
}

#[inline]
fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    let sum = u128::from(a) * u128::from(b) + u128::from(c);
    let folded = (sum as u64 & PRIME) + (sum >> FIELD_BITS) as u64;
    if folded >= PRIME {
        folded - PRIME
    } else {
        folded
    }
}

/// A uniform word as a uniform number below `bound`.
#[inline]
pub(super) fn below(word: u32, bound: usize) -> usize {
    ((u64::from(word) * bound as u64) >> u32::BITS) as usize
}

/// What an item hashes to.
#[derive(Clone, Copy)]
pub(super) struct Hashed {
    /// A uniform word for each cuckoo table.
    pub(super) nests: [u32; 2],
    pub(super) value: u64,
}

pub(super) struct BoundedHash {
    shape: Shape,
    /// Where the polynomial that an item spells is evaluated.
    point: u64,
    lanes: [Line; LANES],
    pickers: [Line; SHIFT_TABLES],
    shifts: Vec<[u32; LANES]>,
    values: Cells,
}

impl BoundedHash {
    pub(super) fn draw(shape: Shape, rng: &mut SeededRng) -> Self {
        let mut values = Cells::new(VALUE_TABLES * shape.cells, shape.width);
        values.fill_randomly(rng);
        let shift = |_| [(); LANES].map(|()| rng.next_u32());
        Self {
            shifts: (0..SHIFT_TABLES * shape.shifts).map(shift).collect(),
            point: rng.random_range(0..PRIME),
            lanes: [(); LANES].map(|()| Line::draw(rng)),
            pickers: [(); SHIFT_TABLES].map(|()| Line::draw(rng)),
            shape,
            values,
        }
    }

    pub(super) fn bits(&self) -> u64 {
        self.shape.bits() as u64
    }

    #[inline]
    pub(super) fn of(&self, item: &Item) -> Hashed {
        let x = self.compress(item);
        let mut words = self.lanes.map(|line| line.at(x));
        for (table, picker) in self.shifts.chunks(self.shape.shifts).zip(self.pickers) {
            let shifts = table[below(picker.at(x), table.len())];
            for (word, shift) in words.iter_mut().zip(shifts) {
                *word = word.wrapping_add(shift);
            }
        }
        let [first, second, picks @ ..] = words;
        let cells = self.shape.cells;
        let value = (picks.into_iter().enumerate()).fold(0, |value, (table, pick)| {
            value ^ self.values.get(table * cells + below(pick, cells))
        });
        let nests = [first, second];
        Hashed { nests, value }
    }

    /// Two items agree here with a chance of at most their number of digits in 2^61.
    #[inline]
    fn compress(&self, item: &Item) -> u64 {
        item.chunks(DIGIT_BYTES)
            .fold(item.len() as u64, |sum, bytes| {
                let digit = (bytes.iter()).fold(0, |digit, byte| digit << 8 | u64::from(*byte));
                multiply_add(sum, self.point, digit)
            })
    }
}

#[cfg(test)]
mod tests {
    use filterduel_core::Seed;

    use super::*;

    /// Bit `i` of an item's row is its value under the `i`th filling of the tables, so the rank
    /// of the rows is how many of the values are independent.
    fn independent_values(k: f64, items: &[Item], seed: u64) -> usize {
        let mut rng = Seed::new(seed).rng();
        let mut hash = BoundedHash::draw(Shape::new(k, 64), &mut rng);
        let mut rows = vec![Vec::new(); items.len()];
        for _ in 0..items.len() / 64 + 2 {
            hash.values.fill_randomly(&mut rng);
            for (row, item) in rows.iter_mut().zip(items) {
                row.push(hash.of(item).value);
            }
        }
        let mut rank = 0;
        while let Some(row) = rows.pop() {
            let Some(word) = row.iter().position(|word| *word != 0) else {
                continue;
            };
            let pivot = 1 << row[word].trailing_zeros();
            for other in rows.iter_mut().filter(|other| other[word] & pivot != 0) {
                other.iter_mut().zip(&row).for_each(|(a, b)| *a ^= b);
            }
            rank += 1;
        }
        rank
    }

    #[test]
    fn values_are_independent_on_k_structured_items_and_not_on_many_more() {
        let kinds: [fn(u64) -> Item; 3] = [
            Item::from,
            |index| Item::from(index << 40),
            |index| Item::new(format!("/a/shared/path/{index}")),
        ];
        for (seed, kind) in (0..12).zip(kinds.iter().cycle()) {
            let items: Vec<Item> = (0..1500).map(kind).collect();
            assert_eq!(independent_values(600.0, &items[..600], seed), 600);
            assert!(independent_values(600.0, &items, seed) <= 1200);
        }
    }
}
