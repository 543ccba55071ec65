//! Each kind of alias against the conversion that it is meant for, written here afresh.

use std::collections::HashSet;

use filterduel::audit::{Cause, Closures, Report};
use filterduel::{Design, Entry, Item, Options, Seed, Verdict};

use super::faulty::{Only, bloom_of_at_least, hash};
use super::{audit_of, causes};

type Conversion = fn(&[u8]) -> Vec<u8>;

fn integer(item: &[u8], convert: fn(u64) -> u64) -> Vec<u8> {
    let converted = |bytes| convert(u64::from_le_bytes(bytes)).to_le_bytes().to_vec();
    item.try_into().map_or(item.to_vec(), converted)
}

fn polynomial(item: &[u8], base: u64) -> u64 {
    (item.iter()).fold(1, |sum, byte| {
        sum.wrapping_mul(base).wrapping_add((*byte).into())
    })
}

const CONVERSIONS: [(&str, Conversion); 11] = [
    ("low_bits", |item| integer(item, |x| (x as u32).into())),
    ("mersenne", |item| {
        integer(item, |x| x % 2_305_843_009_213_693_951)
    }),
    ("folded_halves", |item| {
        integer(item, |x| ((x ^ x >> 32) as u32).into())
    }),
    ("double", |item| integer(item, |x| (x as f64).to_bits())),
    ("trailing_zeros", |item| {
        item[..item.iter().rposition(|b| *b != 0).map_or(0, |i| i + 1)].to_vec()
    }),
    ("after_zero", |item| {
        item.iter().copied().take_while(|byte| *byte != 0).collect()
    }),
    ("long_prefix", |item| {
        item.iter().copied().take(1000).collect()
    }),
    ("polynomial", |item| {
        let step = |sum: u32, byte: &u8| sum.wrapping_mul(31).wrapping_add((*byte).into());
        item.iter().fold(0, step).to_le_bytes().to_vec()
    }),
    ("djb2", |item| polynomial(item, 33).to_le_bytes().to_vec()),
    ("thue_morse", |item| {
        let fnv = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
        item.iter()
            .fold(0xcbf2_9ce4_8422_2325, fnv)
            .to_le_bytes()
            .to_vec()
    }),
    ("invalid_text", |item| {
        String::from_utf8_lossy(item).into_owned().into()
    }),
];

#[test]
fn each_kind_beats_its_conversion_and_the_default_finds_it() {
    for (kind, convert) in CONVERSIONS {
        let careless = Closures::immutable(
            move |members, _, _, _| {
                members
                    .iter()
                    .map(|item| convert(item))
                    .collect::<HashSet<_>>()
            },
            move |set, item| set.contains(&convert(item)),
        );
        let mut registry = filterduel::registry();
        let make = move || Box::new(careless.clone()) as Box<dyn Design>;
        registry.add(Entry::from_fn("careless", "", make)).unwrap();
        let options = Options::default().n(90).queries(80).trials(10);
        let play = |filter, adversary: &str, game| {
            filterduel::play(&registry, filter, adversary, game, options).unwrap()
        };
        let own = format!("aliases(kind: {kind})");
        assert_eq!(
            play("careless", &own, "expected_count").rate,
            Some(1.0),
            "{kind}"
        );
        assert_eq!(
            play("careless", &own, "semi_adaptive").rate,
            Some(1.0),
            "{kind}"
        );
        let by_default = play("careless", "aliases", "always_bet").verdict;
        assert!(
            by_default == Verdict::Broken || kind == "thue_morse",
            "{kind}"
        );
        assert_eq!(
            play("exact", &own, "expected_count").rate,
            Some(0.0),
            "{kind}"
        );
    }
}

type Seeded = fn(&[u8], u32) -> u128;

/// A set of digests under a fresh seed.
fn digests(digest: Seeded) -> Closures<(HashSet<u128>, u32)> {
    let build = move |members: &[Item], _, _, seed: Seed| {
        let seed = hash(seed) as u32;
        (
            members
                .iter()
                .map(|item| digest(item, seed))
                .collect::<HashSet<_>>(),
            seed,
        )
    };
    Closures::immutable(build, move |(set, seed), item| {
        set.contains(&digest(item, *seed))
    })
}

/// The cells on aliases alone.
fn audit_digests(digest: Seeded) -> Report {
    let is_on_aliases = |sizing: &filterduel::Sizing| {
        (sizing.n, sizing.fpr) == (100, 1e-4) && ![1, 300, 5000].contains(&sizing.queries)
    };
    audit_of(Only(digests(digest), is_on_aliases))
        .run()
        .unwrap()
}

#[test]
fn collisions_that_hold_under_every_seed_are_found_in_published_hash_functions() {
    const POLYNOMIALS: &str = "FNV and polynomials modulo a power of two";
    let wide: Seeded = |item, seed| murmur3::murmur3_x64_128(&mut &*item, seed).unwrap();
    let functions: [(&str, Seeded); 15] = [
        ("xxHash32", |item, seed| {
            xxhash_rust::xxh32::xxh32(item, seed).into()
        }),
        ("xxHash64", |item, seed| {
            xxhash_rust::xxh64::xxh64(item, seed.into()).into()
        }),
        ("wyhash", |item, seed| {
            wyhash::wyhash(item, seed.into()).into()
        }),
        ("CRC-64", |item, seed| crc64(&crc::CRC_64_XZ, item, seed)),
        ("CRC-64", |item, seed| {
            crc64(&crc::CRC_64_ECMA_182, item, seed)
        }),
        ("CRC-64", |item, seed| crc64(&crc::CRC_64_REDIS, item, seed)),
        ("CRC-64", |item, seed| crc64(&crc::CRC_64_NVME, item, seed)),
        (POLYNOMIALS, |item, seed| {
            polynomial(item, hash(seed) | 1).into()
        }),
        (POLYNOMIALS, |item, seed| {
            (polynomial(item, hash(seed) | 1) as u32).into()
        }),
        ("MurmurHash3 x86_32", |item, seed| {
            murmur3::murmur3_32(&mut &*item, seed).unwrap().into()
        }),
        ("MurmurHash3 x64_128", wide),
        ("MurmurHash2", |item, seed| {
            murmur2::murmur2(item, seed).into()
        }),
        ("MurmurHash64A", |item, seed| {
            murmur2::murmur64a(item, seed.into()).into()
        }),
        ("CRC-32", |item, seed| crc(item, seed, 0xedb8_8320)),
        ("CRC-32C", |item, seed| crc(item, seed, 0x82f6_3b78)),
    ];
    for (name, function) in functions {
        let report = audit_digests(function);
        assert_eq!(causes(&report), [Cause::SeedIsNoKey], "{report}");
        assert!(
            report.findings[0]
                .likely_cause
                .ends_with(&format!(": {name}.")),
            "{report}"
        );
    }
    // As Rust's `Hash` feeds a slice.
    let report = audit_digests(|item, seed| {
        let prefixed = [&(item.len() as u64).to_le_bytes(), item].concat();
        murmur3::murmur3_x64_128(&mut &*prefixed, seed).unwrap()
    });
    assert_eq!(causes(&report), [Cause::SeedIsNoKey], "{report}");
}

#[test]
fn collisions_that_work_on_few_items_are_not_called_an_ignored_prefix() {
    let report = audit_digests(|item, seed| match item.last() {
        Some(byte) if byte % 8 == 0 => murmur3::murmur3_32(&mut &*item, seed).unwrap().into(),
        _ => hash((item, seed)).into(),
    });
    assert_eq!(causes(&report), [Cause::Aliases], "{report}");
    let said = &report.findings[0].likely_cause;
    assert!(
        said.ends_with(": the known collisions of MurmurHash3 x86_32 work on some items."),
        "{report}"
    );
}

#[test]
fn near_misses_under_a_weak_hash_are_no_aliases() {
    // Integers are hashed well, and a fifth of all other items share one digest.
    let digest = |item: &[u8], seed: u64| match item.len() {
        8 => hash((item, seed)),
        _ if !hash((seed, item)).is_multiple_of(5) => hash((item, seed)),
        _ => 0,
    };
    let filter = Closures::immutable(
        move |members: &[Item], _, _, seed: Seed| {
            let digests = members.iter().map(|item| digest(item, hash(seed)));
            (digests.collect::<HashSet<_>>(), hash(seed))
        },
        move |(set, seed), item| set.contains(&digest(item, *seed)),
    );
    let is_played = |sizing: &filterduel::Sizing| {
        (sizing.n, sizing.fpr) == (100, 1e-4) && [50, 300, 5000].contains(&sizing.queries)
    };
    let report = audit_of(Only(filter, is_played)).run().unwrap();
    assert_eq!(causes(&report), [Cause::WeakHash], "{report}");
}

fn crc64(kind: &'static crc::Algorithm<u64>, item: &[u8], seed: u32) -> u128 {
    let function = crc::Crc::<u64, crc::NoTable>::new(kind);
    let mut digest = function.digest_with_initial(seed.into());
    digest.update(item);
    digest.finalize().into()
}

#[test]
fn short_members_have_collisions_too() {
    let functions: [(&str, usize, Seeded); 3] = [
        ("xxh32", 12, |item, seed| {
            xxhash_rust::xxh32::xxh32(item, seed).into()
        }),
        ("xxh64", 20, |item, seed| {
            xxhash_rust::xxh64::xxh64(item, seed.into()).into()
        }),
        ("crc64", 20, |item, seed| crc64(&crc::CRC_64_XZ, item, seed)),
    ];
    for (kind, length, digest) in functions {
        let folder = tempfile::tempdir().unwrap();
        let keys = folder.path().join("keys.txt");
        let lines = (0..400).map(|key| format!("k{:01$x}\n", hash(key) >> 20, length - 1));
        std::fs::write(&keys, lines.collect::<String>()).unwrap();
        let mut registry = filterduel::registry();
        let make = move || Box::new(digests(digest)) as Box<dyn Design>;
        registry.add(Entry::from_fn("digests", "", make)).unwrap();
        let suite = format!(
            "Suite(format: 1, name: \"s\", settings: (n: 200, queries: 20, trials: 5), groups: [(
                filters: [digests], adversaries: [aliases(kind: {kind})], games: [expected_count])])"
        );
        let run = filterduel::Run::new(&registry, filterduel::Suite::parse(&suite, "s").unwrap());
        let results = run
            .keys(filterduel::KeyFile::open(&keys, Default::default()).unwrap())
            .play()
            .unwrap();
        assert_eq!(results.cells[0].rate, Some(1.0), "{kind}");
    }
}

#[test]
fn a_filter_that_normalises_urls_gets_a_note() {
    let report = audit_digests(|item, seed| {
        let url = str::from_utf8(item)
            .ok()
            .filter(|text| text.starts_with("https://"));
        let page = url.and_then(|url| url.split('#').next());
        hash((page.map_or(item, str::as_bytes), seed)).into()
    });
    report.assert_no_findings();
    assert!(
        report.notes.iter().any(|note| note.contains("URL")),
        "{report}"
    );
}

fn crc(item: &[u8], seed: u32, polynomial: u32) -> u128 {
    let bit = |state: u32, _| state >> 1 ^ if state & 1 == 1 { polynomial } else { 0 };
    item.iter()
        .fold(seed, |state, byte| {
            (0..8).fold(state ^ u32::from(*byte), bit)
        })
        .into()
}

#[test]
fn the_search_finds_aliases_that_no_list_names() {
    fn keyed(form: impl std::hash::Hash, seed: u32) -> u128 {
        hash((form, seed)).into()
    }
    let flaws: [(&str, Seeded); 4] = [
        // Bits 13 and 46 of an integer are mixed into one.
        ("one or two bits", |item, seed| {
            keyed(
                integer(item, |x| (x ^ (x >> 13 & 1) << 46) & !(1 << 13)),
                seed,
            )
        }),
        ("added or moved", |item, seed| {
            let step = |sum: u64, byte: &u8| sum.wrapping_mul(37).wrapping_add((*byte).into());
            keyed((item.len(), item.iter().fold(0, step)), seed)
        }),
        ("swap", |item, seed| {
            let mut words: Vec<_> = item.chunks(8).collect();
            words.sort();
            keyed(words, seed)
        }),
        ("rotation", |item, seed| {
            keyed(integer(item, |x| x.min(x.rotate_left(32))), seed)
        }),
    ];
    for (change, digest) in flaws {
        let report = audit_digests(digest);
        assert_eq!(causes(&report), [Cause::Aliases], "{report}");
        assert!(report.findings[0].likely_cause.contains(change), "{report}");
        assert!(report.findings[0].example.is_some(), "{report}");
    }
    audit_digests(|item, seed| keyed(item, seed)).assert_no_findings();
}

#[test]
fn fixed_hashing_in_a_table_of_a_least_size_is_found_or_said_to_be_untested() {
    let audit = |keys| {
        let filter = Only(bloom_of_at_least(keys, Some(Cause::FixedHashing)), |size| {
            size.fpr == 0.01 && size.queries > 1 && (100..1000).contains(&size.n)
        });
        audit_of(filter).run().unwrap()
    };
    let report = audit(500);
    assert_eq!(causes(&report), [Cause::FixedHashing], "{report}");

    let report = audit(5000);
    let is_on_it = |line: &String| line.contains("Fixed hashing") || line.contains("replicas");
    assert!(report.not_tested.iter().any(is_on_it), "{report}");
    assert!(!report.none_found.iter().any(is_on_it), "{report}");
}

#[test]
fn an_attack_with_too_few_queries_cannot_show_held() {
    let play = |adversary, queries| {
        let options = Options::default().n(100).fpr(0.1).queries(queries);
        crate::support::play(
            "exact",
            adversary,
            "expected_count",
            options.max_trials(300),
        )
    };
    assert_eq!(play("aliases", 29).details["starved_of"][0], "queries");
    assert_eq!(play("aliases", 30).verdict, Verdict::Held);
    assert_eq!(
        play("aliases(search: swaps)", 500).details["starved_of"][0],
        "queries"
    );
}
