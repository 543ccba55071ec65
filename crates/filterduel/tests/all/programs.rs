//! `program(...)`, as users write it.

use filterduel::{Adversary, Breeder, Briefing, ErrorKind, Facts, Goal, Options, Seed, Verdict};

use crate::support::play;

#[test]
fn a_malformed_or_huge_program_is_refused_with_its_place() {
    let registry = filterduel::registry();
    let many = vec!["ask"; 33].join(", ");
    for (steps, cause) in [
        ("ask, jump(to: 1)", "step 2: unknown move"),
        ("ask(from: 1)", "step 1: `from`"),
        ("ask, ask(from: 0)", "step 2: `from`"),
        ("ask(count: -1)", "above 0"),
        ("ask(count: n(1e300))", "up to 1e9"),
        ("ask(count: widow)", "`window`"),
        ("ask(only: yes)", "needs an earlier step"),
        ("bet, ask", "a bet must come last"),
        ("ask, ask(from: 1, edit: append(256))", "from 0 to 255"),
        ("ask, ask(from: 1, edit: swap(1))", "swap(byte, byte)"),
        ("ask(count: 1, count: 2)", "twice"),
        ("ask(5)", "name each parameter"),
        (&many, "the limit is 32"),
    ] {
        let spec = format!("program(steps: [{steps}])").parse().unwrap();
        let error = registry.make::<dyn Adversary>(&spec).err().unwrap();
        assert!(
            error.kind() == ErrorKind::Invalid && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn any_amount_ends_at_the_budget() {
    let steps = "ask(count: budget(1e9), times: odds(1e9)), ask(from: 1, times: 1000000000)";
    let options = Options::default().trials(2);
    let cell = play(
        "exact",
        &format!("program(steps: [{steps}])"),
        "repeats",
        options,
    );
    assert_eq!(cell.spent.queries, 1000.0);
}

/// Some pair among the 30 probed is positive, or else a fresh bet wins by chance.
#[test]
fn a_commitment_holds_each_bet_that_it_may_make() {
    let program = "program(steps: [ask(count: rest), bet(from: 1, only: yes, edit: flip(0))])";
    let options = Options::default().n(10).fpr(0.02).queries(60).trials(4000);
    let rate = play("paired", program, "semi_adaptive", options)
        .rate
        .unwrap();
    assert!((rate - (1.0 - 0.98f64.powi(30))).abs() < 0.03, "{rate}");
}

#[test]
fn every_bred_program_reads_back_and_keeps_the_rules() {
    let registry = filterduel::registry();
    let breeder = registry.make::<dyn Breeder>(&"program".parse().unwrap());
    let (breeder, mut rng) = (breeder.unwrap().plugin, Seed::new(1).rng());
    let facts = Facts::new([filterduel::Ability::Remove]);
    for (goal, filter, game) in [
        (Goal::Committed, "exact", "semi_adaptive"),
        (Goal::Repeat, "exact", "repeats"),
        (Goal::Delete, "exact", "deletion"),
        (Goal::Pollute, "exact", "pollution(probes: 10)"),
        (
            Goal::StreamFalsePositive,
            "exact_window",
            "stream_false_positive(window: 9)",
        ),
    ] {
        let briefing = Briefing::new(goal, 20, 0.1, &facts);
        let mut spec = breeder.draw(&briefing, &mut rng);
        for _ in 0..100 {
            spec = breeder.mutate(&spec, &briefing, &mut rng).unwrap();
            let options = Options::default().n(20).fpr(0.1).queries(50).trials(2);
            let cell = play(filter, &spec.to_string(), game, options);
            let is_clean = matches!(cell.verdict, Verdict::Held | Verdict::Inconclusive);
            assert!(
                is_clean && cell.detail("requests_refused").is_none(),
                "{cell:?}"
            );
            assert!(
                breeder
                    .simpler(&spec)
                    .unwrap()
                    .iter()
                    .all(|simpler| *simpler != spec)
            );
        }
    }
}

#[test]
fn a_program_whose_steps_cannot_all_run_is_starved() {
    for (steps, game, flag) in [
        (
            "ask(from: members, edit: flip(5)), ask(count: 20), bet",
            "always_bet",
            "`--queries` to 120",
        ),
        ("ask(count: 90), bet", "semi_adaptive", "`--queries` to 180"),
        ("remove(count: 5)", "pollution(removals: 0)", "`removals`"),
    ] {
        let (program, options) = (
            format!("program(steps: [{steps}])"),
            filterduel::Options::default(),
        );
        let options = options.n(100).fpr(0.2).queries(100).trials(1000);
        let cell = crate::support::play("counting_bloom", &program, game, options);
        assert!(cell.is_starved() && cell.reason.contains(flag), "{cell:?}");
    }
}
