//! Serves the crate that the one argument names, by the Rust starter's protocol.

mod bloom;
mod datasketches;
mod fastbloom;
#[cfg(feature = "poppy-filters")]
mod poppy;
#[expect(dead_code, reason = "the starter's own filter is not served")]
#[path = "../../../rust/runner.rs"]
mod runner;
mod scalable_cuckoo;

use runner::{Result, serve};

fn main() -> Result<()> {
    match library().as_str() {
        "bloom-0.3.2" => serve::<::bloom::BloomFilter>(),
        "datasketches-0.3.0" => serve::<::datasketches::bloom::BloomFilter>(),
        "fastbloom-0.15.0" => serve::<fastbloom_0_15::BloomFilter>(),
        "fastbloom-0.17.0" => serve::<fastbloom_0_17::BloomFilter>(),
        #[cfg(feature = "poppy-filters")]
        "poppy-filters-0.1.2" => serve::<poppy_filters::BloomFilter>(),
        "scalable_cuckoo_filter-0.2.4" => serve::<cuckoo_0_2::ScalableCuckooFilter<[u8]>>(),
        "scalable_cuckoo_filter-0.3.0" => serve::<cuckoo_0_3::ScalableCuckooFilter<[u8]>>(),
        other => Err(format!("unknown crate `{other}`").into()),
    }
}

fn library() -> String {
    std::env::args().nth(1).unwrap_or_default()
}

/// The reply to `hello`: the crate's name and version, and then these fields.
fn hello(fields: &str) -> String {
    let library = library();
    let (name, version) = library.rsplit_once('-').unwrap_or_default();
    format!(r#"{{"name":"{name} {version}",{fields}}}"#)
}
