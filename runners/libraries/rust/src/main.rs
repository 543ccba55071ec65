//! Serves the crate that the one argument names.

use std::collections::HashMap;
use std::error::Error;

use bloom::ASMS;
use serde_json::{Value, json};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Create = fn(usize, f64) -> Box<dyn Filter>;

trait Filter {
    /// Carries out a query, an insert or a removal.
    fn apply(&mut self, op: &str, item: &[u8]) -> bool;
}

impl Filter for bloom::BloomFilter {
    fn apply(&mut self, op: &str, item: &[u8]) -> bool {
        if op == "insert" {
            self.insert(&item);
            return true;
        }
        self.contains(&item)
    }
}

macro_rules! scalable_cuckoo {
    ($version:ident) => {
        impl Filter for $version::ScalableCuckooFilter<[u8]> {
            fn apply(&mut self, op: &str, item: &[u8]) -> bool {
                match op {
                    "insert" => self.insert(item),
                    "remove" => _ = self.remove(item),
                    _ => return self.contains(item),
                }
                true
            }
        }
    };
}

scalable_cuckoo!(cuckoo_0_2);
scalable_cuckoo!(cuckoo_0_3);

fn main() -> Result<()> {
    let name = std::env::args().nth(1).unwrap_or_default();
    let scalable = &["insert", "remove", "grow"][..];
    let (can, create): (_, Create) = match name.as_str() {
        "bloom-0.3.2" => (&["insert"][..], |n, fpr| {
            Box::new(bloom::BloomFilter::with_rate(fpr as f32, n as u32))
        }),
        "scalable_cuckoo_filter-0.2.4" => (scalable, |n, fpr| {
            Box::new(cuckoo_0_2::ScalableCuckooFilter::<[u8]>::new(n, fpr))
        }),
        "scalable_cuckoo_filter-0.3.0" => (scalable, |n, fpr| {
            Box::new(cuckoo_0_3::ScalableCuckooFilter::<[u8]>::new(n, fpr))
        }),
        _ => return Err(format!("unknown crate `{name}`").into()),
    };
    let mut filters = HashMap::new();
    for line in std::io::stdin().lines() {
        let request: Value = serde_json::from_str(&line?)?;
        let reply = match request["op"].as_str() {
            Some("hello") => {
                json!({"name": name.replace('-', " "), "can": can, "reproducible": false})
            }
            _ => answer(&request, create, &mut filters).ok_or("a malformed request")?,
        };
        println!("{reply}");
    }
    Ok(())
}

fn answer(
    request: &Value,
    create: Create,
    filters: &mut HashMap<u64, Box<dyn Filter>>,
) -> Option<Value> {
    let (id, mut op) = (request["id"].as_u64()?, request["op"].as_str()?);
    if op == "drop" {
        return filters.remove(&id).map(|_| json!({}));
    }
    if op == "build" {
        filters.insert(
            id,
            create(request["n"].as_u64()? as usize, request["fpr"].as_f64()?),
        );
        op = "insert";
    }
    let filter = filters.get_mut(&id)?;
    let apply = |item: &Value| Some(filter.apply(op, &hex::decode(item.as_str()?).ok()?));
    let answers: Option<Vec<bool>> = request["items"].as_array()?.iter().map(apply).collect();
    Some(json!({"answers": answers?}))
}
