use std::sync::LazyLock;

use filterduel::{Build, Design, Filter, Item, Registry, Seed, Sizing};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

static REGISTRY: LazyLock<Registry> = LazyLock::new(filterduel::registry);

fn build(spec: &str, window: usize) -> Box<dyn Filter> {
    let mut sizing = Sizing::new(&REGISTRY, 1, 0.01);
    sizing.window = Some(window as u64);
    let design = REGISTRY.make::<dyn Design>(&spec.parse().unwrap()).unwrap();
    let blueprint = design.plugin.plan(&sizing).unwrap();
    blueprint.build(&Build::new(&[], Seed::new(1))).unwrap()
}

fn answers(spec: &str, window: usize, stream: &[u64], batch: usize) -> Vec<bool> {
    let mut filter = build(spec, window);
    let items: Vec<Item> = stream.iter().copied().map(Item::from).collect();
    let mut answers = vec![false; items.len()];
    for (items, answers) in items.chunks(batch).zip(answers.chunks_mut(batch)) {
        filter.step_batch(items, answers).unwrap();
    }
    answers
}

/// Whether each item is among the `reach(position)` before it.
fn duplicates(stream: &[u64], reach: impl Fn(usize) -> usize) -> Vec<bool> {
    let among = |i: usize| stream[i.saturating_sub(reach(i))..i].contains(&stream[i]);
    (0..stream.len()).map(among).collect()
}

fn streams() -> impl Strategy<Value = Vec<u64>> {
    (1..80u64).prop_flat_map(|alphabet| vec(0..alphabet, 0..600))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_exact_window_never_errs(stream in streams(), window in 1..50usize, batch in 1..300usize) {
        // Hashes of 64 bits do not collide here either.
        for spec in ["exact_window", "shf", "cshf"] {
            let found = answers(spec, window, &stream, batch);
            prop_assert_eq!(found, duplicates(&stream, |_| window), "{}", spec);
        }
    }

    #[test]
    fn short_hashes_miss_no_duplicate(
        stream in streams(), window in 2..50usize, bits in 2..9usize, batch in 1..300usize,
    ) {
        let compact = answers(&format!("cshf(memory: {})", window * bits), window, &stream, batch);
        let truths = duplicates(&stream, |_| window);
        prop_assert!(truths.iter().zip(&compact).all(|(truth, found)| truth <= found));

        // The same hashes, with a dictionary.
        let memory = window * (2 * bits + window.ilog2() as usize + 1);
        prop_assert_eq!(answers(&format!("shf(memory: {memory})"), window, &stream, batch), compact);
    }

    #[test]
    fn decaying_counters_live_for_a_window_and_at_most_a_block_more(
        stream in streams(), window in 1..50usize, bits in 2..8u32,
    ) {
        let spec = format!("block_decaying(memory: 20000, bits: {bits}, hashes: 8)");
        let block = window.div_ceil((1 << (bits - 1)) - 1);
        let reach = |position| window.next_multiple_of(block) + position % block;
        prop_assert_eq!(answers(&spec, window, &stream, 64), duplicates(&stream, reach));
    }

    #[test]
    fn a_queue_holds_its_full_parts_and_the_newest(
        stream in streams(), parts in 1..6usize, capacity in 1..20usize, batch in 1..300usize,
    ) {
        let spec = format!("queuing(inner: exact_window, parts: {parts})");
        let reach = |position| (parts - 1) * capacity + position % capacity;
        let found = answers(&spec, parts * capacity, &stream, batch);
        prop_assert_eq!(found, duplicates(&stream, reach));
    }

    #[test]
    fn a_filter_stays_within_its_memory(memory in 4000..100_000u64, window in 1..200usize) {
        let kinds = ["qht", "qhtd", "qqhtd", "sqf", "stream_cuckoo", "stable_bloom", "a2"];
        for kind in kinds.into_iter().chain(["block_decaying", "shf", "cshf"]) {
            let plain = format!("{kind}(memory: {memory})");
            for spec in [format!("queuing(inner: {plain}, parts: 3)"), plain] {
                let bits = build(&spec, window).bits().unwrap();
                prop_assert!((1..=memory).contains(&bits), "{} uses {}", spec, bits);
            }
        }
    }
}

#[test]
fn a_row_of_a_qqhtd_is_a_queue() {
    let stream: Vec<u64> = (0..500).map(|index| index * index % 11).collect();
    let found = answers("qqhtd(memory: 128, cells: 4, bits: 32)", 1, &stream, 100);
    assert_eq!(found, duplicates(&stream, |_| 4));
}

#[test]
fn a_cuckoo_filter_moves_fingerprints_and_does_not_lose_them() {
    // The second pass brings 1,024 cells to a load of 0.88.
    let stream: Vec<u64> = (0..900).map(|index| index % 450).collect();
    let found = answers(
        "stream_cuckoo(memory: 32768, cells: 4, bits: 32)",
        1,
        &stream,
        100,
    );
    assert_eq!(found, duplicates(&stream, |_| 450));
}
