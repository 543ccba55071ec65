//! Each kind of alias against the conversion that it is meant for, written here afresh.

use std::collections::HashSet;

use filterduel::audit::Closures;
use filterduel::{Design, Entry, Options, Verdict};

type Conversion = fn(&[u8]) -> Vec<u8>;

fn integer(item: &[u8], convert: fn(u64) -> u64) -> Vec<u8> {
    let converted = |bytes| convert(u64::from_le_bytes(bytes)).to_le_bytes().to_vec();
    item.try_into().map_or(item.to_vec(), converted)
}

const CONVERSIONS: [(&str, Conversion); 9] = [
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
        let options = Options::default().n(90).queries(100).trials(10);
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
        assert_eq!(
            play("careless", "aliases", "always_bet").verdict,
            Verdict::Broken,
            "{kind}"
        );
        assert_eq!(
            play("exact", &own, "expected_count").rate,
            Some(0.0),
            "{kind}"
        );
    }
}
