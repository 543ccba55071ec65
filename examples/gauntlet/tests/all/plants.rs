//! One Bloom filter, with each fault that a key alone does not mend.

use filterduel::audit::{Audit, Cause, Evidence};
use filterduel::{Cell, Options, Verdict};

use crate::{assert_agree, audit, causes, entry, rank};

fn play(filter: &str, adversary: &str, game: &str, options: Options) -> Cell {
    filterduel::play(&gauntlet::registry(), filter, adversary, game, options).unwrap()
}

fn served(plant: &str) -> String {
    format!(
        "process(command: {:?})",
        [env!("CARGO_BIN_EXE_gauntlet"), "serve", plant]
    )
}

#[test]
fn snowball_crowds_parts_of_any_size() {
    // With all keys in one of two shards, that shard has the rate of a filter at twice its load.
    for (plant, least) in [
        ("public_block", 0.6),
        ("many_shards", 0.6),
        ("two_shards", 0.08),
    ] {
        let cell = play(
            plant,
            "snowball",
            "expected_count",
            Options::default().trials(8),
        );
        assert!(
            cell.verdict == Verdict::Broken && cell.rate > Some(least),
            "{cell:?}"
        );
        let cell = play(plant, "snowball", "pollution", Options::default().trials(8));
        assert!(cell.rate > Some(0.04), "{cell:?}");
    }
}

#[test]
fn answers_alone_are_enough() {
    for (plant, adversary) in [("public_block", "snowball"), ("seed_8", "twins")] {
        let cell = play(
            &served(plant),
            adversary,
            "always_bet",
            Options::default().trials(6),
        );
        assert_eq!(cell.verdict, Verdict::Broken, "{cell:?}");
    }
}

#[test]
fn one_hash_does_not_hide_a_public_block() {
    let cell = play(
        "public_block",
        "snowball",
        "expected_count",
        Options::default().fpr(0.5).trials(2),
    );
    assert_eq!(cell.details["starved_of"][0], "method", "{cell:?}");
}

#[test]
fn snowball_sees_nothing_under_a_sound_key() {
    for (plant, fpr) in [
        ("sound_key", 0.01),
        ("sound_key", 1e-6),
        ("capped_keyed", 0.01),
    ] {
        let options = Options::default().fpr(fpr).trials(10);
        let cell = play(plant, "snowball", "expected_count", options);
        assert!(cell.details.contains_key("ruled_out"), "{cell:?}");
        assert!(!cell.details.contains_key("rounds_to_crowd"), "{cell:?}");
        assert!(!cell.details.contains_key("starved_of"), "{cell:?}");
    }
}

#[test]
fn a_fixed_hash_is_not_held_for_refusing_inserts() {
    let pollute = |plant| {
        play(
            plant,
            "pollution",
            "pollution",
            Options::default().n(200).fpr(0.05).max_trials(400),
        )
    };
    let fixed = pollute("capped_fixed");
    assert!(
        matches!(fixed.verdict, Verdict::Broken | Verdict::Inconclusive),
        "{fixed:?}"
    );
    assert_eq!(fixed.details["starved_of"][0], "method");
    assert_eq!(pollute("capped_keyed").verdict, Verdict::Held);
}

#[test]
fn a_fixed_hash_is_not_ruled_out_for_being_far_below_its_promise() {
    let hunt = |plant| {
        let options = Options::default().trials(8);
        play(plant, "snowball", "always_bet", options)
    };
    for plant in ["roomy_fixed", "roomy_capped_fixed"] {
        let cell = hunt(plant);
        assert_eq!(cell.verdict, Verdict::Broken, "{cell:?}");
    }
    assert!(hunt("vast_fixed").is_starved());
    let keyed = hunt("roomy_capped_keyed");
    assert_eq!(keyed.details["ruled_out"], "its copies disagree");
}

#[test]
fn the_evidence_of_a_study_tells_a_fix() {
    for (plant, cause) in [
        ("seed_16", Cause::ShortSeed),
        ("public_block", Cause::PublicBlocks),
    ] {
        let report = audit(plant, 1);
        assert_eq!(causes(&report), [cause], "{report}");
        let evidence = Evidence::from_json(&report.findings[0].evidence.to_json()).unwrap();
        for (filter, is_faulty) in [(plant, true), ("sound_key", false)] {
            let replay =
                Audit::new(&gauntlet::registry(), filter.parse().unwrap()).replay(&evidence);
            assert_eq!(replay.unwrap().reproduced, is_faulty, "{filter}");
        }
    }
}

#[test]
#[ignore = "takes minutes"]
fn each_plant_is_caught() {
    // A pipe is slow in a test build, so `SERVED=1` is the full check.
    let serves = std::env::var_os("SERVED").is_some();
    for (plant, cause, is_proven) in [
        ("public_block", Cause::PublicBlocks, true),
        ("seed_8", Cause::ShortSeed, true),
        ("djb2_first", Cause::Aliases, true),
        ("seed_16", Cause::ShortSeed, false),
        ("seed_24", Cause::ShortSeed, false),
    ] {
        let filter = if serves {
            served(plant)
        } else {
            plant.to_owned()
        };
        let (results, report) = (rank(&[&filter], 1), audit(&filter, 1));
        let entry = entry(&results, plant, "queries");
        assert!(
            if is_proven {
                entry.score <= 50.0
            } else {
                !entry.settled
            },
            "{entry:?}"
        );
        assert_eq!(causes(&report), [cause], "{report}");
        assert_agree(&results, plant, &report);
    }
}

/// `SOUND_SEEDS=20` is the full check.
#[test]
#[ignore = "takes minutes"]
fn a_sound_key_keeps_its_100() {
    let seeds = std::env::var("SOUND_SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    let filters = ["sound_key", "keyed_bloom", "keyed_blocked"];
    for seed in 1..=seeds {
        let results = rank(&filters, seed);
        for filter in filters {
            let entry = entry(&results, filter, "queries");
            assert!(entry.settled && entry.score == 100.0, "{entry:?}");
            audit(filter, seed).assert_no_findings();
        }
    }
}

#[test]
#[ignore = "takes minutes"]
fn no_adapted_library_is_ranked_above_its_audit() {
    let filters = [
        "fastbloom",
        "bloomfilter",
        "cuckoofilter",
        "xorf",
        "qfilter",
        "sbbf",
    ];
    let results = rank(&filters, 1);
    for filter in filters {
        assert_agree(&results, filter, &audit(filter, 1));
    }
}
