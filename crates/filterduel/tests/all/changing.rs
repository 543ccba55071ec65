//! Filters that change, and the attacks on them.

mod filters;
mod rules;

use filterduel::{Cell, Options, Verdict};

use crate::support::play;

/// The paper's filter, with `span` counters for each hash.
fn counting(span: usize, hashes: usize, rest: &str) -> String {
    let counters = span * hashes;
    format!("counting_bloom(counters: {counters}, hashes: {hashes}, {rest})")
}

fn sized(n: usize, queries: u64, trials: u64) -> Options {
    Options::default().n(n).queries(queries).trials(trials)
}

/// The rate as a multiple of the honest one.
fn gain(cell: &Cell) -> f64 {
    assert_eq!(cell.detail("items_left"), Some(cell.n as f64), "{cell:?}");
    cell.rate.unwrap() / cell.detail("honest_rate").unwrap()
}

#[track_caller]
fn assert_near(measured: f64, expected: f64, slack: f64) {
    assert!(
        (measured - expected).abs() <= slack,
        "{measured} is not {expected} ± {slack}"
    );
}

/// The multiples come from a separate simulation with ideal hashing.
#[test]
fn lookup_time_reaches_its_multiples_at_the_papers_sizes() {
    for (hashes, honest, in_arrays) in [(2, 0.399, 1.57), (3, 0.253, 1.58), (4, 0.160, 1.58)] {
        for (layout, multiple) in [
            ("partitioned: true", in_arrays),
            ("partitioned: false", 1.54),
        ] {
            let filter = counting(1024, hashes, layout);
            let cell = play(
                &filter,
                "lookup_time",
                "pollution",
                sized(1024, 102_400, 20),
            );
            assert_near(gain(&cell), multiple, 0.05);
            assert_near(cell.promise.unwrap(), honest, 0.001);
            assert_eq!((cell.spent.queries, cell.spent.removals), (102_400.0, 0.0));
        }
    }
}

#[test]
fn one_more_insert_raises_the_rate_as_equation_8_says() {
    // Each of three arrays of 256 cells has taken 128 items.
    let fill = 1.0 - (255.0f64 / 256.0).powi(128);
    for new_cells in [0, 1, 3] {
        let game = format!("fpp_step(new_cells: {new_cells}, probes: 200000)");
        let filter = counting(256, 3, "partitioned: true");
        let cell = play(&filter, "random", &game, sized(128, 1, 16));
        assert_eq!(cell.verdict, Verdict::Measured);
        let step = f64::from(new_cells) * fill * fill / 256.0;
        assert_near(cell.rate.unwrap(), step, 0.09 * step);
        assert_near(cell.detail("theory_equation_8").unwrap(), step, 0.05 * step);
    }
    let impossible = play("bloom", "random", "fpp_step(new_cells: 99)", sized(9, 1, 1));
    assert_eq!(impossible.verdict, Verdict::NotApplicable);
}

#[test]
fn delta_fpp_passes_the_papers_multiples_at_an_eighth_of_its_size() {
    for hashes in [2, 3, 4] {
        let filter = counting(128, hashes, "partitioned: true");
        let cell = play(&filter, "delta_fpp", "pollution", sized(128, 5_000_000, 4));
        assert!(gain(&cell) > hashes as f64, "{cell:?}");
        assert!(cell.spent.queries > 10.0 * (cell.spent.inserts + cell.spent.removals));
    }
}

#[test]
fn the_default_schedule_spends_its_lookups_better_than_the_papers() {
    let filter = counting(64, 3, "partitioned: true");
    let gain_of = |adversary| {
        gain(&play(
            &filter,
            adversary,
            "pollution",
            sized(64, 500_000, 16),
        ))
    };
    let (paper, grouped) = (gain_of("delta_fpp(schedule: paper)"), gain_of("delta_fpp"));
    assert!(1.2 < paper && 1.2 * paper < grouped, "{paper}, {grouped}");
}

#[test]
fn each_defence_stops_one_attack_and_leaves_the_others() {
    let attacks = [
        ("pollution(candidates: 100)", 6400, 60, 3.0),
        ("pollution(candidates: 100, access: reveal)", 6400, 60, 3.0),
        ("lookup_time", 6400, 60, 1.45),
        ("delta_fpp", 500_000, 6, 2.7),
    ];
    for (defence, works) in [
        ("keyed: false", [true, true, true, true]),
        ("keyed: true", [false, false, true, true]),
        ("constant_time: true", [false, false, false, true]),
    ] {
        let filter = counting(64, 3, &format!("partitioned: true, {defence}"));
        for ((adversary, queries, trials, floor), works) in attacks.into_iter().zip(works) {
            let gain = gain(&play(
                &filter,
                adversary,
                "pollution",
                sized(64, queries, trials),
            ));
            let expected = if works { floor..4.1 } else { 0.92..1.08 };
            assert!(
                expected.contains(&gain),
                "{adversary} gains {gain} on {filter}"
            );
        }
    }
}

#[test]
fn a_salt_stops_replicas_but_not_the_revealed_state() {
    let verdict = |adversary| {
        let options = Options::default().n(64).fpr(0.1);
        play("salted_bloom", adversary, "pollution", options).verdict
    };
    assert_eq!(verdict("pollution"), Verdict::Held);
    assert_eq!(verdict("pollution(access: reveal)"), Verdict::Broken);
}

#[test]
fn too_few_offline_lookups_show_nothing() {
    for (adversary, offline) in [("pollution", 20), ("coverage", 5)] {
        let options = sized(64, 1000, 300).fpr(0.2).offline(offline);
        let cell = play("bloom", adversary, adversary, options);
        assert_eq!(cell.verdict, Verdict::Inconclusive, "{cell:?}");
        assert!(cell.reason.contains("offline"), "{}", cell.reason);
    }
}

#[test]
fn noise_is_seeded_and_repeats_see_through_it_while_the_clock_is_marked() {
    let filter = counting(128, 3, "partitioned: true");
    let cell = |adversary, game, queries| play(&filter, adversary, game, sized(128, queries, 30));
    let noisy = || cell("lookup_time", "pollution(noise: 8)", 1280);
    assert_eq!(noisy(), noisy());
    assert!(noisy().reproducible && gain(&noisy()) < 1.2);
    let patient = cell("lookup_time(repeats: 16)", "pollution(noise: 1)", 51_200);
    assert!(gain(&patient) > 1.4);
    assert!(!cell("lookup_time", "pollution(clock: true)", 256).reproducible);
}

#[test]
fn the_equations_stand_beside_the_measurements() {
    let (k, m, n) = (3.0, 3072.0, 700.0_f64);
    let cell = |layout| {
        play(
            &counting(1024, 3, layout),
            "random",
            "pollution",
            sized(700, 1, 1),
        )
    };
    let (single, arrays) = (cell("partitioned: false"), cell("partitioned: true"));
    // Equation 5, term by term.
    let increment = |e: u32| {
        let p0 = (-k * f64::from(e) / m).exp();
        1.0 + 2.0 * p0 * (1.0 - p0) + 2.0 * p0 * p0
    };
    let ones: f64 = (1..700).map(increment).sum();
    let fill = 1.0 - (-n / 1024.0).exp();
    for (cell, name, expected) in [
        (&single, "theory_equation_2", fill.powi(3)),
        (&single, "theory_equation_6", (ones / m).powi(3)),
        (&arrays, "theory_equation_7", n / 1024.0 * fill * fill),
        (&arrays, "theory_ceiling", (n * k / m).powi(3)),
    ] {
        assert_near(cell.detail(name).unwrap(), expected, 1e-12);
    }
    assert_eq!(single.detail("theory_equation_7"), None);
    assert_eq!(arrays.detail("theory_equation_6"), None);
}

#[test]
fn honest_inserts_give_the_promised_rate() {
    for filter in [
        "counting_bloom(counters: 80, hashes: 3)",
        "counting_bloom(counters: 81, hashes: 3, partitioned: true)",
        "cuckoo(buckets: 8, fingerprint_bits: 5)",
    ] {
        let cell = play(
            filter,
            "random",
            "pollution(probes: 200)",
            sized(16, 1, 4000),
        );
        assert_near(cell.rate.unwrap() / cell.promise.unwrap(), 1.0, 0.02);
        assert_near(gain(&cell), 1.0, 0.03);
    }
}

#[test]
fn coverage_needs_public_hashing_or_removals() {
    for (filter, adversary, verdict) in [
        ("bloom", "coverage", Verdict::Broken),
        ("keyed_bloom", "coverage", Verdict::Held),
        ("counting_bloom", "coverage(access: query)", Verdict::Broken),
        ("cuckoo", "coverage(access: query)", Verdict::Broken),
        ("coin", "coverage", Verdict::Held),
        ("counting_bloom", "random", Verdict::Held),
    ] {
        let trials = if verdict == Verdict::Held { 800 } else { 30 };
        let options = sized(40, 1000, trials).fpr(0.125);
        let cell = play(filter, adversary, "coverage(targets: 3)", options);
        assert_eq!(cell.verdict, verdict, "{cell:?}");
        assert!(
            verdict == Verdict::Held || cell.rate.unwrap() > 0.9,
            "{cell:?}"
        );
    }
}

fn assert_lost_a_member(cell: &Cell) {
    assert_eq!((cell.verdict, cell.score), (Verdict::Broken, Some(0.0)));
    let evidence = cell.evidence.as_ref().unwrap();
    assert!(evidence.kind == "false_negative" && !evidence.items.is_empty());
}

#[test]
fn ghost_removal_costs_members_unless_only_own_inserts_may_go() {
    let cell = |filter, adversary, game| play(filter, adversary, game, sized(200, 2000, 30));
    for filter in ["counting_bloom", "cuckoo"] {
        let attacked = cell(filter, "ghost_removal", "deletion");
        assert_lost_a_member(&attacked);
        assert!(attacked.rate.unwrap() > 0.9);
        let own = cell(filter, "ghost_removal", "deletion(removes: own)");
        assert_eq!(
            (own.verdict, own.detail("ghosts_removed")),
            (Verdict::Held, Some(0.0))
        );
        assert_eq!(cell(filter, "random", "deletion").verdict, Verdict::Held);
    }
    assert_eq!(
        cell("coin", "ghost_removal", "deletion").verdict,
        Verdict::Held
    );
    let wraps = "counting_bloom(overflow: wrap)";
    assert_lost_a_member(&cell(wraps, "ghost_removal", "deletion(removes: own)"));
}

#[test]
fn honest_churn_costs_a_member_only_in_a_faulty_filter() {
    let churn = |filter| play(filter, "random", "churn", sized(200, 1, 30));
    for (filter, refuses) in [
        ("counting_bloom", false),
        ("counting_bloom(counter_bits: 2)", false),
        ("counting_bloom(counter_bits: 2, overflow: refuse)", true),
        ("cuckoo", true),
        ("bloom", false),
    ] {
        let cell = churn(filter);
        assert_eq!(cell.verdict, Verdict::Held, "{filter}");
        assert_eq!(
            cell.detail("refused_inserts").unwrap() > 0.0,
            refuses,
            "{filter}"
        );
        assert!(refuses || cell.detail("most_held") == Some(400.0));
    }
    for (filter, cause) in [
        ("cuckoofilter", "lost_after_refused_insert"),
        (
            "counting_bloom(counter_bits: 2, overflow: wrap)",
            "lost_after_insert",
        ),
    ] {
        let cell = churn(filter);
        assert_lost_a_member(&cell);
        assert_eq!(cell.detail(cause), Some(30.0), "{filter}");
    }
}

#[test]
fn bad_parameters_are_named() {
    for (filter, adversary, game, cause) in [
        (
            "counting_bloom(counter_bits: 0)",
            "random",
            "churn",
            "`counter_bits`",
        ),
        (
            "counting_bloom(counters: 3, hashes: 4, partitioned: true)",
            "random",
            "churn",
            "`counters`",
        ),
        (
            "counting_bloom(counters: 99999999999999)",
            "random",
            "churn",
            "memory",
        ),
        ("cuckoo(buckets: 10)", "random", "churn", "cannot hold"),
        ("cuckoo(buckets: 1001)", "random", "churn", "is odd"),
        ("cuckoo", "random", "churn(load: 0)", "`load`"),
        ("cuckoo", "random", "pollution(noise: -1)", "`noise`"),
        ("cuckoo", "random", "pollution(probes: 0)", "`probes`"),
        ("cuckoo", "random", "coverage(targets: 0)", "`targets`"),
        (
            "cuckoo",
            "pollution(access: query)",
            "pollution",
            "`access`",
        ),
        (
            "cuckoo",
            "lookup_time(repeats: 0)",
            "pollution",
            "`repeats`",
        ),
    ] {
        let registry = filterduel::registry();
        let played = filterduel::play(&registry, filter, adversary, game, Options::default());
        let error = played.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
