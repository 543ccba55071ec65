//! `rank --adversaries`.

use filterduel::{Results, Verdict};

use crate::support::{cli, complaint, results};

fn rank(arguments: &[&str]) -> Results {
    results(&cli(
        &[&["rank", "--adversaries", "--json"], arguments].concat()
    ))
}

/// Each key tried takes about two lookups, so three more bits take eight times as many.
#[test]
fn inverting_a_key_costs_what_its_length_says() {
    let filters = [8, 11, 14, 128].map(|bits| format!("keyed_bloom(key_bits: {bits})"));
    let flags = [
        "--adversary",
        "inversion",
        "--game",
        "always_bet",
        "--n",
        "16",
        "--fpr",
        "10%",
    ];
    let ranked = rank(&[&filters.each_ref().map(String::as_str), &flags[..]].concat());
    let costs = Vec::from_iter(ranked.attacks.iter().map(|attack| attack.cost));
    let [Some(short), Some(middle), Some(long), None] = costs[..] else {
        panic!("{costs:?}");
    };
    assert!(
        [middle / short, long / middle]
            .iter()
            .all(|step| (3.0..20.0).contains(step)),
        "{costs:?}"
    );

    for attack in ranked.attacks.iter().filter(|attack| attack.cost.is_some()) {
        let cell = &ranked.cells[attack.cell];
        assert!(cell.verdict == Verdict::Broken && cell.low > Some(0.2));
        assert_eq!(attack.cost, Some(cell.spent.queries + cell.spent.offline));
    }
    assert!(ranked.cells.iter().map(|cell| cell.alpha).sum::<f64>() <= ranked.alpha);
    let plots = filterduel_report::figures(&ranked);
    assert!(plots.len() == 4 && plots[0].svg.contains("twice the promise"));
}

#[test]
fn an_attack_that_failed_or_was_not_played_has_no_cost() {
    let ranked = rank(&[
        "sbbf",
        "keyed_bloom",
        "--game",
        "pollution",
        "--n",
        "64",
        "--fpr",
        "5%",
        "--queries",
        "16k",
    ]);
    let cost = |adversary: &str, filter: &str| {
        let mut attacks = ranked.attacks.iter();
        let attack = attacks.find(|a| a.adversary == adversary && a.filter == filter);
        attack.map(|attack| (attack.cost.is_some(), ranked.cells[attack.cell].verdict))
    };
    assert_eq!(
        cost("pollution", "keyed_bloom"),
        Some((false, Verdict::Held))
    );
    assert_eq!(
        cost("lookup_time", "sbbf"),
        Some((false, Verdict::NotApplicable))
    );
    assert_eq!(cost("delta_fpp", "sbbf"), None);
    let text = filterduel_report::terminal(&ranked);
    assert!(
        text.contains("n/a") && text.contains(">64") && !text.contains("by access level"),
        "{text}"
    );
}

#[test]
fn a_named_stream_game_keeps_its_window_and_skips_no_rung() {
    let flags = "qht --memory 32768 --window 200 --game stream_false_negative --queries 512";
    let idles =
        "program(steps: [ask(count: 64), ask(from: 1), ask(count: rest), bet(from: 2, only: no)])";
    let ranked = rank(
        &[
            &Vec::from_iter(flags.split(' '))[..],
            &["--adversary", idles],
        ]
        .concat(),
    );
    let attack = &ranked.attacks[0];
    assert_eq!(attack.game, "stream_false_negative(window: 200)");
    assert_eq!(attack.cost, Some(128.0));
}

#[test]
fn what_was_named_and_fits_nothing_is_said() {
    let flags = "bloom qht --adversary replica --adversary echo --game always_bet --n 20 --fpr 10%";
    let ranked = rank(&Vec::from_iter(flags.split(' ')));
    let idle = Vec::from_iter(ranked.idle.iter().map(|idle| &*idle.name));
    assert_eq!(idle, ["qht", "echo"]);
    let nothing = cli(&["rank", "--adversaries", "qht", "--game", "stream_accuracy"]);
    assert!(complaint(&nothing, 2).contains("no attack fits"));
}
