//! Files from the real libraries, against what was counted and measured there.

use filterduel::inspect::{Inspect, Warning};
use serde_json::Value;

use super::{inspect, kept, only};
use crate::support::shared_data;

#[test]
fn each_shared_sample_has_its_counts_and_its_measured_rate() {
    let Some(folder) = shared_data("saved") else {
        return;
    };
    let values: Vec<Value> =
        serde_json::from_slice(&std::fs::read(folder.join("values.json")).unwrap()).unwrap();
    let inspection = Inspect::default().files([&folder]).unwrap();
    assert_eq!(inspection.saved_filters.len(), values.len());
    for known in values {
        let place = (known["column"].as_str())
            .map(|name| format!("row group {}, column {name}", known["row_group"]));
        let mut filters = inspection.saved_filters.iter();
        let filter = filters.find(|own| {
            own.file.ends_with(known["file"].as_str().unwrap())
                && own.place == place.as_deref().unwrap_or("")
        });
        let filter = filter.unwrap();
        assert!(
            known["format"]
                .as_str()
                .unwrap()
                .starts_with(&filter.format)
        );
        assert_eq!(
            [filter.bits, filter.bits_set].map(Value::from),
            ["bits", "set"].map(|name| known[name].clone())
        );
        let layers = known["layers"].as_array().map_or(&[][..], |layers| layers);
        assert_eq!(filter.hashes, layers.last().unwrap_or(&known)["hashes"]);
        let own = filter
            .layers
            .iter()
            .map(|own| [own.bits, own.hashes.into(), own.bits_set]);
        assert!(
            own.eq(layers
                .iter()
                .map(|own| ["bits", "hashes", "set"].map(|name| own[name].as_u64().unwrap())))
        );

        let is_near =
            |own: f64, name: &str| (own - known[name].as_f64().unwrap()).abs() <= 1e-9 * own;
        let formula = if filter.format.starts_with("parquet") {
            filter.rate
        } else {
            filter.ideal_rate
        };
        assert!(
            is_near(formula, "rate") && is_near(filter.items.unwrap(), "items"),
            "{filter:?}"
        );
        if let Some(hits) = known["measured_hits"].as_f64() {
            let expected = filter.rate * known["measured_probes"].as_f64().unwrap();
            assert!(
                (hits - expected).abs() <= (0.05 * hits).max(3.0 * hits.sqrt()),
                "{filter:?}"
            );
        }
        let is_overfull =
            ["pyarrow-overfull.parquet", "spark-v2.bin"].contains(&known["file"].as_str().unwrap());
        assert_eq!(filter.warnings.contains(&Warning::Overfull), is_overfull);
        assert!(!filter.warnings.contains(&Warning::Uneven) && !filter.advice.contains("chosen"));
    }
}

/// Guava 31.1 itself gave 10,500 false positives in 10^9 lookups, where fill^k gives 910.
#[test]
fn the_small_guava_sample_has_the_rate_of_a_billion_lookups() {
    if let Some(file) = shared_data("saved/500_0_01_0_to_99_test.out") {
        let filter = only(Inspect::default().files([file]).unwrap());
        assert!((filter.rate / 1.05e-5 - 1.0).abs() < 0.05, "{filter:?}");
    }
}

/// `.ci/saved/run` wrote and measured these.
#[test]
fn each_kept_sample_has_the_rate_that_its_library_gave() {
    for (name, format, measured) in [
        ("guava-MURMUR128_MITZ_32-30", "guava", 2.83e-4),
        ("guava-MURMUR128_MITZ_64-100", "guava", 2.60e-4),
        ("spark-V1-30", "spark", 3.12e-4),
        ("spark-V2-100", "spark", 1.02e-3),
        ("grown.dump", "redisbloom", 8.51e-3),
        ("grown.chunks", "redisbloom", 8.51e-3),
        ("small.dump", "redisbloom", 2.16e-3),
        ("duckdb.parquet", "parquet", 0.293),
    ] {
        let filter = only(
            Inspect::default()
                .format(format)
                .files([kept(name)])
                .unwrap(),
        );
        assert!((filter.rate / measured - 1.0).abs() < 0.05, "{filter:?}");
    }
}

#[test]
fn datasketches_has_the_rate_that_its_rust_library_gives() {
    for (items, rate) in [(0, 0.01), (60, 1e-4), (5000, 0.02)] {
        let builder = datasketches::bloom::BloomFilterBuilder::with_accuracy(items.max(1), rate);
        let mut library = builder.seed(7).build().unwrap();
        (0..items).for_each(|item| library.insert(item));
        let filter = only(inspect(&library.serialize()));
        let counts = (
            library.capacity(),
            library.num_hashes().into(),
            library.bits_used(),
        );
        assert_eq!((filter.bits, filter.hashes, filter.bits_set), counts);
        let hits = (items..items + 8_000_000)
            .filter(|item| library.contains(item))
            .count() as f64;
        assert!(
            (hits - 8e6 * filter.rate).abs() <= 0.03 * hits + 3.0 * hits.sqrt(),
            "{hits} {filter:?}"
        );
    }
}

#[test]
fn our_own_form_is_read_without_its_key_and_its_damage_is_seen() {
    use filterduel_blocked::{Key, KeyedBlocked};
    for (capacity, rate, items, hashes) in
        [(2_000_000, 0.01, 2_000_000, 8), (2000, 1e-7, 12_000, 16)]
    {
        let mut library =
            KeyedBlocked::with_key(capacity, rate, &Key::from_bytes([7; 16])).unwrap();
        (0..items).for_each(|item: u64| library.insert(item));
        let mut saved = library.to_bytes();
        let filter = only(inspect(&saved));
        assert_eq!(
            (filter.bits, filter.hashes),
            (8 * (saved.len() as u64 - 48), hashes)
        );
        let hits = (items..items + 1_000_000)
            .filter(|item| library.contains(*item))
            .count() as f64;
        assert!(
            (hits - 1e6 * filter.rate).abs() < 4.0 * hits.sqrt(),
            "{hits} {filter:?}"
        );
        saved[1000] ^= 1;
        assert!(super::refusal(&saved).contains("checksum"));
    }
}
