//! Serves a Rust filter to filterduel. Copy this file, and rewrite `MyFilter`. In a crate, put it in
//! `examples/`, so that it can use your library.
//!
//!     rustc --edition 2021 -O runner.rs
//!     filterduel audit --filter 'process(command: ["./runner"])'

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Barrier, Mutex};
use std::{io, thread};

/// A keyed Bloom filter, which stands in for yours. Leave out the methods that you lack.
struct MyFilter {
    key: [u8; 16],
    hashes: u8,
    bits: u64,
    table: Mutex<Vec<u8>>,
}

impl Filter for MyFilter {
    /// Name in `can` only what is true of your filter:
    ///
    /// - `insert`, `remove`, `save`, `union`, `intersect`, `copy`, `clear`, `count`: it has that method
    /// - `grow`: the rate holds beyond the capacity
    /// - `refuse`: its docs say that an insert within the capacity may be refused
    /// - `threads`: it is safe to share, and has `inserter`
    /// - `raw_state`: `save` gives the library's own bytes, and `load` may be given any
    /// - `any_size`: `new` hands any capacity from 0 to 2^35 to the library as it is
    ///
    /// Add `"rate"` if it takes no rate and promises its own, `"reproducible":false` if the seed does
    /// not fix its randomness, and `"documented"`, a list of the causes that its docs describe.
    fn hello() -> String {
        let can = r#"["insert","save","clear","threads","raw_state","any_size"]"#;
        format!(r#"{{"name":"keyed Bloom filter in Rust","can":{can}}}"#)
    }

    fn new(capacity: usize, rate: f64, seed: [u8; 16], _items: &[Vec<u8>]) -> Result<Self> {
        if capacity == 0 {
            return Err("the capacity must be at least 1".into());
        }
        let bytes = (capacity as f64 * -rate.log2() / 2f64.ln() / 8.0).ceil() as usize;
        Ok(Self {
            key: seed,
            hashes: (-rate.log2()).round().max(1.0) as u8,
            bits: 8 * bytes as u64,
            table: Mutex::new(vec![0; bytes]),
        })
    }

    fn bits(&self) -> Option<u64> {
        Some(self.bits)
    }

    fn contains(&self, item: &[u8]) -> bool {
        let table = self.table.lock().unwrap();
        let is_set = |(byte, mask): (usize, u8)| table[byte] & mask != 0;
        self.places(item).all(is_set)
    }

    fn insert(&mut self, item: &[u8]) -> bool {
        self.inserter()(item)
    }

    fn inserter(&self) -> impl Fn(&[u8]) -> bool + Sync {
        |item: &[u8]| {
            let mut table = self.table.lock().unwrap();
            for (byte, mask) in self.places(item) {
                table[byte] |= mask;
            }
            true
        }
    }

    fn clear(&mut self) {
        self.table.lock().unwrap().fill(0);
    }

    fn save(&self) -> Result<Vec<u8>> {
        let (bits, table) = (self.bits.to_le_bytes(), self.table.lock().unwrap());
        Ok([&self.key[..], &bits, &[self.hashes], &table].concat())
    }

    fn load(state: &[u8]) -> Result<Self> {
        let (header, table) = state.split_at_checked(25).ok_or("the header is cut off")?;
        let bits = u64::from_le_bytes(header[16..24].try_into()?);
        if bits == 0 || bits != 8 * table.len() as u64 {
            return Err("the table is not as long as the header says".into());
        }
        Ok(Self {
            key: header[..16].try_into()?,
            hashes: header[24],
            bits,
            table: Mutex::new(table.to_vec()),
        })
    }
}

impl MyFilter {
    fn places(&self, item: &[u8]) -> impl Iterator<Item = (usize, u8)> {
        let (mut hasher, bits) = (DefaultHasher::new(), self.bits);
        (self.key, item).hash(&mut hasher);
        (0..self.hashes).map(move |probe| {
            hasher.write_u8(probe);
            let bit = hasher.finish() % bits;
            ((bit / 8) as usize, 1 << (bit % 8))
        })
    }
}

pub(crate) fn main() -> Result<()> {
    serve::<MyFilter>()
}

// The rest needs no change.

pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(crate) trait Filter: Sized {
    /// The reply to `hello`.
    fn hello() -> String;
    /// A filter with no `insert` gets all its items here. A build that fails returns an error.
    fn new(capacity: usize, rate: f64, seed: [u8; 16], items: &[Vec<u8>]) -> Result<Self>;
    fn contains(&self, item: &[u8]) -> bool;
    fn bits(&self) -> Option<u64> {
        None
    }
    /// Returns false only if the item was refused.
    fn insert(&mut self, _item: &[u8]) -> bool {
        unimplemented!()
    }
    /// An insert that several threads may call at once.
    fn inserter(&self) -> impl Fn(&[u8]) -> bool + Sync {
        |_: &[u8]| unimplemented!()
    }
    fn remove(&mut self, _item: &[u8]) -> bool {
        unimplemented!()
    }
    /// Changes this filter, as `intersect` does. Both were made with the same arguments.
    fn union(&mut self, _other: &Self) -> Result<()> {
        unimplemented!()
    }
    fn intersect(&mut self, _other: &Self) -> Result<()> {
        unimplemented!()
    }
    fn copy(&self) -> Self {
        unimplemented!()
    }
    fn clear(&mut self) {
        unimplemented!()
    }
    /// Exact, or an estimate.
    fn count(&self) -> f64 {
        unimplemented!()
    }
    fn save(&self) -> Result<Vec<u8>> {
        unimplemented!()
    }
    fn load(_state: &[u8]) -> Result<Self> {
        unimplemented!()
    }
}

/// Answers requests until the input ends. The library must print nothing on standard output.
pub(crate) fn serve<F: Filter>() -> Result<()> {
    let mut filters = HashMap::new();
    for request in io::stdin().lines() {
        let request = request?;
        let answer = AssertUnwindSafe(|| answer::<F>(&request, &mut filters));
        let reply = panic::catch_unwind(answer).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied());
            Err(format!("panic: {}", text.unwrap_or("no message")).into())
        });
        let needs_escape = |c: char| c.is_control() || "\"\\".contains(c);
        match reply.map_err(|error| error.to_string().replace(needs_escape, " ")) {
            Ok(reply) => println!("{reply}"),
            Err(error) => println!(r#"{{"error":"{error:1}"}}"#),
        }
    }
    Ok(())
}

fn answer<F: Filter>(request: &str, filters: &mut HashMap<u64, F>) -> Result<String> {
    // Requests are flat, and no value needs an escape.
    let text = |name: &str| {
        let found = request.split_once(&format!("\"{name}\":"));
        let value = found.and_then(|(_, rest)| rest.split([',', '}']).next());
        (value.map(|value| value.trim_matches('"'))).ok_or(format!("the request has no {name}"))
    };
    let op = text("op")?;
    if op == "hello" {
        return Ok(F::hello());
    }
    let list = request.split_once('[').map_or("", |(_, list)| list);
    let list = list.split(']').next().unwrap_or_default();
    let items = Vec::from_iter(list.split('"').skip(1).step_by(2).map(unhex));
    let each =
        |call: &mut dyn FnMut(&[u8]) -> bool| Vec::from_iter(items.iter().map(|it| call(it)));
    let answers = |answers: Vec<bool>| format!(r#"{{"answers":{answers:?}}}"#);
    let id = text("id")?.parse()?;
    match op {
        "build" => {
            let seed = unhex(text("seed")?)[..].try_into()?;
            let inserts = F::hello().contains("\"insert\"");
            let all = if inserts { &[][..] } else { &items };
            let mut filter = F::new(text("n")?.parse()?, text("fpr")?.parse()?, seed, all)?;
            let taken = each(&mut |item| !inserts || filter.insert(item));
            let refused = Vec::from_iter((0..items.len()).filter(|index| !taken[*index]));
            let bits = filter.bits().map_or("null".into(), |bits| bits.to_string());
            filters.insert(id, filter);
            return Ok(format!(r#"{{"refused":{refused:?},"bits":{bits}}}"#));
        }
        "load" => drop(filters.insert(id, F::load(&unhex(text("state")?))?)),
        "copy" => drop(filters.insert(id, filters[&text("from")?.parse()?].copy())),
        "drop" => drop(filters.remove(&id)),
        "union" | "intersect" => match filters.get_disjoint_mut([&id, &text("other")?.parse()?]) {
            [Some(filter), Some(other)] if op == "union" => filter.union(other)?,
            [Some(filter), Some(other)] => filter.intersect(other)?,
            _ => return Err("no such filter".into()),
        },
        _ => {
            let filter = filters.get_mut(&id).ok_or("no such filter")?;
            return Ok(match (op, text("threads")) {
                ("insert", Ok(threads)) => answers(share(filter, &items, threads.parse()?)),
                ("insert", _) => answers(each(&mut |item| filter.insert(item))),
                ("query", _) => answers(each(&mut |item| filter.contains(item))),
                ("remove", _) => answers(each(&mut |item| filter.remove(item))),
                ("save", _) => format!(r#"{{"state":"{}"}}"#, hex(&filter.save()?)),
                // JSON has no infinity and no NaN, which some estimates give.
                ("count", _) => format!(r#"{{"count":{:e}}}"#, filter.count().min(f64::MAX)),
                ("clear", _) => {
                    filter.clear();
                    "{}".into()
                }
                _ => return Err(format!("unknown op {op}").into()),
            });
        }
    }
    Ok("{}".into())
}

/// Inserts from threads that start together.
fn share(filter: &impl Filter, items: &[Vec<u8>], threads: usize) -> Vec<bool> {
    let shares = items.chunks(items.len().div_ceil(threads).max(1));
    let (insert, start) = (&filter.inserter(), &Barrier::new(shares.len()));
    thread::scope(|scope| {
        let work = |items: &[Vec<u8>]| {
            start.wait();
            Vec::from_iter(items.iter().map(|item| insert(item)))
        };
        let running = Vec::from_iter(shares.map(|items| scope.spawn(move || work(items))));
        let ended = running.into_iter().map(|thread| thread.join());
        let answers = ended.map(|ended| ended.unwrap_or_else(|panic| panic::resume_unwind(panic)));
        answers.flatten().collect()
    })
}

fn hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    String::from_iter(
        bytes
            .iter()
            .flat_map(|byte| [byte >> 4, byte & 15].map(digit)),
    )
}

fn unhex(digits: &str) -> Vec<u8> {
    let nibble = |digit: u8| (digit & 15) + 9 * (digit >> 6);
    let pairs = digits.as_bytes().chunks_exact(2);
    Vec::from_iter(pairs.map(|pair| nibble(pair[0]) << 4 | nibble(pair[1])))
}
