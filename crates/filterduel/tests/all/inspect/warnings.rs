//! Which filters get each warning, and whether its advice helps.

use filterduel::Seed;
use filterduel::inspect::Inspect;
use filterduel::inspect::Warning::{Overfull, Oversized, Uneven};
use filterduel::rand::{Rng, RngExt};

use super::writers::{Classic, LIBRARIES, Library, Split, item, parquet};
use super::{inspect, only};

#[test]
fn a_few_crowded_blocks_are_uneven_and_have_their_true_rate() {
    let mut rng = Seed::new(1).rng().bulk();
    // Full blocks in an empty filter, full blocks in a filter in use, and a mild lean to one half.
    for (honest, chosen, shift) in [(0, 4000, 5), (4000, 1000, 6), (3000, 2000, 1)] {
        let hashes =
            (0..honest + chosen).map(|at| rng.next_u64() >> if at < chosen { shift } else { 0 });
        let plain = Split::of(256, hashes);
        let hits = (0..400_000)
            .filter(|_| plain.contains(rng.next_u64()))
            .count() as f64;
        let filter = only(inspect(&parquet(&[vec![(
            "url",
            honest + chosen,
            Some(plain),
        )]])));
        assert!(
            filter.warnings.contains(&Uneven) && !filter.warnings.contains(&Oversized),
            "{filter:?}"
        );
        assert!((hits - 4e5 * filter.rate).abs() < 4.0 * hits.sqrt());
    }
}

/// Each is a call of its own, with the whole chance of 0.001.
#[test]
fn honest_filters_of_any_size_and_load_are_not_accused() {
    let mut rng = Seed::new(2).rng().bulk();
    for case in 0..1500 {
        let size = 1 << rng.random_range(0..9);
        let items = (size as f64 * 1.7_f64.powi(rng.random_range(-6..12))).ceil() as usize;
        let saved = match LIBRARIES.get(case % 21) {
            Some(library) => {
                let items = (0..items.div_ceil(4)).map(|_| item(&mut rng));
                Classic::new(*library, size + case % 3, 1 + case as u32 % 13)
                    .with(items)
                    .saved()
            }
            None => parquet(&[vec![(
                "key",
                items,
                Some(Split::of(size, (0..items).map(|_| rng.next_u64()))),
            )]]),
        };
        let filter = only(inspect(&saved));
        assert!(
            !filter.advice.contains("chosen") && !filter.warnings.contains(&Uneven),
            "{filter:?}"
        );
    }
}

#[test]
fn even_pollution_is_told_from_overfill_only_by_a_count() {
    let mut rng = Seed::new(3).rng().bulk();
    let mut plain = Classic::new(Library::Redis64, 150, 7);
    for _ in 0..1000 {
        let fresh = |item: &[u64; 2]| plain.bits(*item).filter(|bit| !plain.is_set(*bit)).count();
        let best = (0..100).map(|_| item(&mut rng)).max_by_key(fresh);
        plain = plain.with(best);
    }
    let counted = only(inspect(&plain.saved()));
    assert_eq!(counted.warnings, [Overfull]);
    assert!(
        counted.advice.contains("than the 1000 items") && counted.advice.contains("chosen keys")
    );
    plain.library = Library::Guava64;
    let uncounted = only(inspect(&plain.saved()));
    assert!(uncounted.warnings == [Overfull] && !uncounted.advice.contains("chosen"));
}

#[test]
fn a_filter_built_as_advised_keeps_its_rate() {
    let mut rng = Seed::new(4).rng().bulk();
    let mut guava = |capacity: f64, rate: f64, items| {
        let (bits, hashes) = (capacity * -rate.log2() / 2f64.ln(), (-rate.log2()).round());
        let plain = Classic::new(
            Library::Guava64,
            (bits / 64.0).ceil() as usize,
            hashes as u32,
        );
        let saved = plain.with((0..items).map(|_| item(&mut rng))).saved();
        only(Inspect::default().fpr(rate).bytes("file", &saved).unwrap())
    };
    for (capacity, rate, items, warning) in [
        (1e3, 0.01, 3000, Overfull),
        (30.0, 1e-6, 30, Overfull),
        (1e5, 0.01, 3000, Oversized),
    ] {
        let before = guava(capacity, rate, items);
        assert_eq!(before.warnings, [warning]);
        let advised = before
            .advice
            .split("(funnel, ")
            .nth(1)
            .unwrap()
            .split(',')
            .next()
            .unwrap();
        let after = guava(advised.parse().unwrap(), rate, items);
        assert!(
            after.rate <= rate && after.warnings.is_empty(),
            "{before:?} {after:?}"
        );
    }
}

/// Its writers take the least power of two whose fill^8 is within `fpp`.
#[test]
fn a_parquet_filter_written_as_advised_keeps_its_rate() {
    let mut rng = Seed::new(6).rng().bulk();
    for (rate, items) in [1e-2, 1e-4, 1e-6]
        .into_iter()
        .flat_map(|rate| (20..40).map(move |at| (rate, 500 * at)))
    {
        let inspect = |plain: Split| {
            only(
                Inspect::default()
                    .fpr(rate)
                    .bytes("file", &plain.bare())
                    .unwrap(),
            )
        };
        let before = inspect(Split::of(256, (0..items).map(|_| rng.next_u64())));
        let fpp: f64 = before
            .advice
            .split("an fpp of ")
            .nth(1)
            .unwrap()
            .split(". ")
            .next()
            .unwrap()
            .parse()
            .unwrap();
        let bits = -8.0 * f64::from(items) / (1.0 - fpp.powf(0.125)).ln();
        let after = inspect(Split::of(
            (bits as usize).next_power_of_two() / 256,
            (0..items).map(|_| rng.next_u64()),
        ));
        assert!(
            after.rate <= 1.1 * rate && after.warnings.is_empty(),
            "{fpp} {after:?}"
        );
    }
}

#[test]
fn a_column_is_sized_by_its_fullest_row_group() {
    let mut rng = Seed::new(5).rng().bulk();
    let mut chunk = |name, items| {
        (
            name,
            items,
            Some(Split::of(256, (0..items).map(|_| rng.next_u64()))),
        )
    };
    let first = vec![
        chunk("right", 6000),
        chunk("roomy", 100),
        chunk("tight", 11_000),
    ];
    let last = vec![
        chunk("right", 20),
        chunk("roomy", 20),
        chunk("tight", 1_000_000),
    ];
    let inspection = Inspect::default()
        .fpr(0.01)
        .bytes("file", &parquet(&[first, last]))
        .unwrap();
    let warnings = Vec::from_iter(
        inspection
            .saved_filters
            .iter()
            .map(|own| own.warnings.clone()),
    );
    assert_eq!(
        warnings,
        [
            vec![],
            vec![Oversized],
            vec![Overfull],
            vec![],
            vec![Oversized],
            vec![Overfull]
        ]
    );
    let advice = &inspection.saved_filters[2].advice;
    assert!(
        advice.contains(r#"bloom_filter_options={"tight": {"ndv": 1100000, "fpp": 0.00"#),
        "{advice}"
    );
}
