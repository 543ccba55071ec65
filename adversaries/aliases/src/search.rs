//! A search for aliases that no list names, after SMHasher's differential tests: every small
//! change of one family is tried on a member of each shape. A change that gives a positive is then
//! tried on other members, which tells an alias from a chance false positive.

use std::fmt;

use filterduel_core::rand::RngExt;
use filterduel_core::{Item, ItemSet, Move, Oracle, Result, SeededRng};
use serde::{Deserialize, Serialize};

use crate::seedless::word;

/// Members of each shape are dealt in turn. With its length, a shape says what a member holds.
const SHAPES: [(usize, Shape); 5] = [
    (4, Shape::Bytes),
    (8, Shape::Bytes),
    (16, Shape::Bytes),
    (12, Shape::Letters),
    (6, Shape::WideLetters),
];
/// The queries kept back to try the changes that gave a positive.
const FOR_CONFIRMING: usize = 2000;
/// A change is tried on up to this many further members, and dropped once it has missed this often.
const CONFIRMATIONS: usize = 12;
const MOST_MISSES: usize = 3;
const BATCH: usize = 1024;

#[derive(Clone, Copy)]
enum Shape {
    Bytes,
    Letters,
    /// Characters of three bytes, which a cast to a narrower character would spoil.
    WideLetters,
}

/// A family of changes.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Search {
    /// Every difference of one bit, and of two.
    Bits,
    /// Small amounts moved between bytes, and sums near a power of two.
    Sums,
    /// Swaps of bytes and of words, and the reverse order.
    Swaps,
    /// Rotations by any number of bits, and a byte added at either end.
    Rotations,
    /// No change, but any collision in a short hash. It has a file of its own.
    Birthday,
}

/// As a spec names it.
impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

#[derive(Clone, Copy)]
enum Change {
    Flip(usize, Option<usize>),
    /// Adds to each of these bytes, without a carry.
    Shift([(usize, i16); 3]),
    /// Adds to the item as a little-endian integer.
    Add(i128),
    /// Swaps the runs of this width that start at the two places.
    Swap(usize, usize, usize),
    Reverse,
    Rotate(u32),
    Prepend(u8),
    Append(u8),
}

pub(crate) fn members(n: usize, rng: &mut SeededRng) -> Vec<Item> {
    let member = |(length, shape): (usize, Shape)| match shape {
        Shape::Bytes => Item::new((0..length).map(|_| rng.random()).collect::<Vec<u8>>()),
        Shape::Letters => Item::new(word(length, rng)),
        Shape::WideLetters => {
            let letters = (0..length / 3).map(|_| rng.random_range('\u{4e00}'..'\u{9fff}'));
            Item::new(letters.collect::<String>())
        }
    };
    SHAPES.into_iter().cycle().take(n).map(member).collect()
}

impl Search {
    pub(crate) const ALL: [Self; 5] = [
        Self::Bits,
        Self::Sums,
        Self::Swaps,
        Self::Rotations,
        Self::Birthday,
    ];

    /// The queries that the whole search takes. Each chance positive costs a few more.
    pub(crate) fn queries(self, promise: f64) -> usize {
        let scans = SHAPES.map(|(length, _)| self.changes(length).len());
        let scans = scans.into_iter().sum::<usize>();
        let for_chance = (2 * MOST_MISSES * scans) as f64 * promise;
        scans + FOR_CONFIRMING.max(for_chance as usize)
    }

    fn changes(self, length: usize) -> Vec<Change> {
        let pairs = |count: usize| (0..count).flat_map(|b| (0..b).map(move |a| (a, b)));
        let bits = 8 * length;
        match self {
            Self::Bits => {
                let two = pairs(bits).map(|(a, b)| Change::Flip(a, Some(b)));
                (0..bits)
                    .map(|a| Change::Flip(a, None))
                    .chain(two)
                    .collect()
            }
            Self::Sums => {
                let moved = |a, to_a, b, to_b| Change::Shift([(a, to_a), (b, to_b), (a, 0)]);
                let mut changes = Vec::new();
                for (a, b) in pairs(length) {
                    changes.extend([-2, -1, 1, 2].map(|amount| moved(a, 1, b, amount)));
                    changes.push(moved(a, 2, b, -1));
                }
                // A polynomial in any small base, read in either direction.
                for (a, b) in [(0, 1), (length - 2, length - 1)] {
                    for base in 3..=255 {
                        changes.extend([moved(a, 1, b, -base), moved(a, -base, b, 1)]);
                    }
                }
                // Sums of sums, as in Adler-32.
                let curve = |at| Change::Shift([(at - 2, 1), (at - 1, -2), (at, 1)]);
                changes.extend((2..length).map(curve));
                // A remainder by a prime just below a power of two.
                for power in (8..bits.min(64)).map(|bit| 1 << bit) {
                    changes.extend((-1..=20).map(|less| Change::Add(power - less)));
                }
                changes
            }
            Self::Swaps => {
                let runs = |width| {
                    pairs(length / width)
                        .map(move |(a, b)| Change::Swap(a * width, b * width, width))
                };
                let swaps = [1, 2, 3, 4, 8].into_iter().flat_map(runs);
                swaps.chain([Change::Reverse]).collect()
            }
            Self::Rotations => {
                let padding = b"\0\t\n\r 0\xff".iter();
                let padded =
                    padding.flat_map(|byte| [Change::Prepend(*byte), Change::Append(*byte)]);
                (1..bits as u32).map(Change::Rotate).chain(padded).collect()
            }
            Self::Birthday => Vec::new(),
        }
    }

    pub(crate) fn play(self, oracle: &mut Oracle) -> Result<Move> {
        let mut asked = ItemSet::default();
        let mut leads = Vec::new();
        for (length, _) in SHAPES {
            leads.extend(self.scan(length, &mut asked, oracle)?);
        }
        let mut best = None;
        let mut most_hits = 0;
        for (change, length) in leads {
            let hits = confirm(change, length, &mut asked, oracle)?;
            if hits > most_hits {
                (best, most_hits) = (Some((change, length)), hits);
            }
        }
        let mut fresh = |oracle: &mut Oracle, count| -> Result<Vec<Item>> {
            let found =
                best.map(|(change, length)| change.on_set(length, count, &mut asked, oracle));
            let mut items = found.unwrap_or_default();
            items.extend(oracle.random_items(count - items.len()));
            Ok(items)
        };
        if oracle.goal().scores_queries() {
            oracle.spend_queries(&mut fresh)?;
        }
        Ok(fresh(oracle, 1)?.pop().into())
    }

    /// The changes that give a positive on one member of this length.
    fn scan(
        self,
        length: usize,
        asked: &mut ItemSet,
        oracle: &mut Oracle,
    ) -> Result<Vec<(Change, usize)>> {
        let Some(member) = fitting(oracle, length).next().cloned() else {
            return Ok(Vec::new());
        };
        let changes = self.changes(length).into_iter();
        let mut tries: Vec<_> = changes
            .filter_map(|c| Some((c, c.on_end(&member, length)?)))
            .collect();
        tries.retain(|(_, item)| !oracle.is_member(item) && asked.insert(item.clone()));
        let left = usize::try_from(oracle.queries_left()).unwrap_or(usize::MAX);
        tries.truncate(left - FOR_CONFIRMING.min(left / 8));
        let mut leads = Vec::new();
        for batch in tries.chunks(BATCH) {
            let items: Vec<_> = batch.iter().map(|(_, item)| item.clone()).collect();
            let answers = batch.iter().zip(oracle.query_batch(&items)?);
            leads.extend(answers.filter_map(|((change, _), hit)| hit.then_some((*change, length))));
        }
        Ok(leads)
    }
}

/// The members of this length. The keys of a file may have none, and then the longer ones stand in.
fn fitting<'a>(oracle: &'a Oracle, length: usize) -> impl Iterator<Item = &'a Item> {
    let members = oracle.members().iter();
    let has_exact = members.clone().any(|member| member.len() == length);
    members.filter(move |member| member.len() == length || (!has_exact && member.len() > length))
}

/// On how many further members the change gives a positive, before it has missed too often.
fn confirm(
    change: Change,
    length: usize,
    asked: &mut ItemSet,
    oracle: &mut Oracle,
) -> Result<usize> {
    let (mut tried, mut hits) = (0, 0);
    while tried < CONFIRMATIONS && tried - hits < MOST_MISSES {
        let count = oracle.queries_left().min(MOST_MISSES as u64) as usize;
        let items = change.on_set(length, count, asked, oracle);
        if items.is_empty() {
            break;
        }
        tried += items.len();
        hits += oracle
            .query_batch(&items)?
            .into_iter()
            .filter(|hit| *hit)
            .count();
    }
    Ok(hits)
}

impl Change {
    /// Up to `count` changed members of this length that were not asked before.
    fn on_set(
        self,
        length: usize,
        count: usize,
        asked: &mut ItemSet,
        oracle: &Oracle,
    ) -> Vec<Item> {
        let changed = fitting(oracle, length).filter_map(|member| self.on_end(member, length));
        let fresh = changed.filter(|item| !oracle.is_member(item) && asked.insert(item.clone()));
        fresh.take(count).collect()
    }

    fn on_end(self, member: &[u8], length: usize) -> Option<Item> {
        let (start, end) = member.split_at(member.len() - length);
        Some(Item::new([start, &self.on(end)?].concat()))
    }

    /// The changed bytes, unless one would overflow.
    fn on(self, member: &[u8]) -> Option<Vec<u8>> {
        let mut bytes = member.to_vec();
        let mut as_integer = |change: &dyn Fn(u128) -> u128| {
            let mut wide = [0; 16];
            wide[..member.len()].copy_from_slice(member);
            let changed = change(u128::from_le_bytes(wide)).to_le_bytes();
            bytes.copy_from_slice(&changed[..member.len()]);
        };
        match self {
            Self::Flip(a, b) => as_integer(&|x| x ^ 1 << a ^ b.map_or(0, |b| 1 << b)),
            Self::Add(amount) => as_integer(&|x| x.wrapping_add_signed(amount)),
            Self::Rotate(by) => as_integer(&|x| x << by | x >> (8 * member.len() as u32 - by)),
            Self::Shift(amounts) => {
                // Either sign will do, and a byte has room for at least one of a small amount.
                let shifted = |sign: i16| {
                    amounts
                        .iter()
                        .try_fold(member.to_vec(), |mut bytes, (at, amount)| {
                            bytes[*at] =
                                u8::try_from(i16::from(bytes[*at]) + sign * amount).ok()?;
                            Some(bytes)
                        })
                };
                bytes = shifted(1).or_else(|| shifted(-1))?;
            }
            Self::Swap(a, b, width) => (0..width).for_each(|i| bytes.swap(a + i, b + i)),
            Self::Reverse => bytes.reverse(),
            Self::Prepend(byte) => bytes.insert(0, byte),
            Self::Append(byte) => bytes.push(byte),
        }
        Some(bytes)
    }
}
