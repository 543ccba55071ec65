//! A keyed Bloom filter that declares threads, raw state and any size.

use std::f64::consts::LN_2;
use std::hint::black_box;
use std::sync::{Mutex, MutexGuard};
use std::{process, thread};

use crate::plant::runner::{Filter, Result};
use crate::plant::{has, hash, setting};

/// The words of the saved form's header: the version, the key, the hashes, the table's length and the
/// bits that are set.
const HEADER: usize = 6;

pub(crate) struct Bloom {
    key: [u64; 2],
    hashes: u64,
    table: Mutex<Vec<u64>>,
    bits: u64,
    /// What the saved form says, until the next insert.
    seems_empty: bool,
}

impl Filter for Bloom {
    fn hello() -> String {
        r#"{"can":["insert","save","threads","raw_state","any_size"]}"#.to_owned()
    }

    fn new(capacity: usize, rate: f64, seed: [u8; 16], _: &[Vec<u8>]) -> Result<Self> {
        if capacity == 0 && !has("takes_zero") {
            return Err("the capacity must be at least 1".into());
        } else if setting("aborts_from").is_some_and(|least| capacity >= least) {
            process::abort();
        }
        black_box(1 / (capacity + usize::from(!has("divides_by_capacity"))));
        let words = (capacity as f64 * -rate.log2() / LN_2 / 64.0).ceil() as usize;
        let mut table = vec![0; words];
        if has("fills_at_once") {
            black_box(&mut table).fill(0);
        }
        Ok(Self {
            key: [hash((seed, 0)), hash((seed, 1))],
            hashes: (-rate.log2()).round().max(1.0) as u64,
            table: Mutex::new(table),
            bits: 64 * words as u64,
            seems_empty: false,
        })
    }

    fn contains(&self, item: &[u8]) -> bool {
        let table = self.table();
        !self.seems_empty && (self.places(item)).all(|(word, mask)| table[word] & mask != 0)
    }

    fn insert(&mut self, item: &[u8]) -> bool {
        if has("bad_index") && hash((self.key, item)).is_multiple_of(1000) {
            black_box(self.key[black_box(2)]);
        }
        self.seems_empty = false;
        self.inserter()(item)
    }

    fn inserter(&self) -> impl Fn(&[u8]) -> bool + Sync {
        let races = has("races");
        move |item: &[u8]| {
            for (word, mask) in self.places(item) {
                if races {
                    let before = self.table()[word];
                    self.table()[word] = before | mask;
                } else {
                    self.table()[word] |= mask;
                }
            }
            true
        }
    }

    fn save(&self) -> Result<Vec<u8>> {
        let header = [
            version(),
            self.key[0],
            self.key[1],
            self.hashes,
            self.bits / 64,
            ones(&self.table()),
        ];
        let words = header.into_iter().chain(self.table().clone());
        Ok(words.flat_map(u64::to_le_bytes).collect())
    }

    fn load(state: &[u8]) -> Result<Self> {
        let (words, rest) = state.as_chunks();
        let words = Vec::from_iter(words.iter().copied().map(u64::from_le_bytes));
        black_box(has("reads_ahead").then(|| state[0]));
        let (header, table) = words.split_first_chunk::<HEADER>().ok_or("no header")?;
        let (&[saved_by, first, second, hashes, length, set], mut table) = (header, table.to_vec());
        if has("never_loads") || saved_by != version() || !(1..=64).contains(&hashes) {
            return Err("not a saved filter".into());
        } else if has("trusts_length") {
            black_box(vec![1_u64; length.min(1 << 28) as usize]);
        } else if has("pads") && length < 1000 && length > table.len() as u64 {
            table.resize(length as usize, 0);
        }
        while has("waits_for_more") && length > table.len() as u64 {
            thread::park();
        }
        if length == 0 || length != table.len() as u64 || !(rest.is_empty() || has("pads")) {
            return Err("the table is not as long as the header says".into());
        } else if set != ones(&table) && !has("trusts_count") && !has("pads") {
            return Err("the table does not hold what the header says".into());
        }
        Ok(Self {
            key: [first, second],
            hashes,
            table: Mutex::new(table),
            bits: 64 * length,
            seems_empty: set == 0 && has("trusts_count"),
        })
    }
}

fn ones(table: &[u64]) -> u64 {
    table.iter().map(|word| u64::from(word.count_ones())).sum()
}

fn version() -> u64 {
    setting("version").unwrap_or(1) as u64
}

impl Bloom {
    fn table(&self) -> MutexGuard<'_, Vec<u64>> {
        self.table.lock().unwrap()
    }

    fn places(&self, item: &[u8]) -> impl Iterator<Item = (usize, u64)> {
        let whole = hash((self.key, item, has("new_hash")));
        let reach = if has("short_index") {
            u64::from(u32::MAX)
        } else {
            u64::MAX
        };
        (0..self.hashes).map(move |probe| {
            let bit = (hash((whole, probe)) % self.bits) & reach;
            ((bit / 64) as usize, 1 << (bit % 64))
        })
    }
}
