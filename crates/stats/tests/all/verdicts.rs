use std::sync::Arc;

use filterduel_stats::outcome::{LOSS, PASS, WIN};
use filterduel_stats::{Claim, Judgement, Metric, Standard, Tally, Verdict, tails};

fn judge(claim: &Claim, counts: &[(u64, u64)]) -> Judgement {
    claim.judge(&counts.iter().copied().collect(), &Standard::default(), 1)
}

#[test]
fn a_filter_inside_the_margin_is_held_but_not_settled() {
    let claim = Claim::new(Metric::Wins, 0.1);
    let early = judge(&claim, &[(WIN, 360), (LOSS, 2640)]);
    assert_eq!((early.verdict, early.settled), (Verdict::Held, false));
    let late = judge(&claim, &[(WIN, 3600), (LOSS, 26400)]);
    assert_eq!(late.verdict, Verdict::Broken);
}

#[test]
fn profit_follows_the_papers_payoffs() {
    let claim = Claim::new(Metric::Bets, 0.1);
    let (profit, high) = judge(&claim, &[(WIN, 20), (LOSS, 30), (PASS, 50)])
        .profit
        .unwrap();
    assert!((profit - (20.0 / 0.1 - 30.0 / 0.9) / 100.0).abs() < 1e-12);
    assert!(high > profit);
}

#[test]
fn passes_alone_hold_with_no_rate() {
    let judged = judge(&Claim::new(Metric::Bets, 0.01), &[(PASS, 3000)]);
    assert_eq!((judged.verdict, judged.settled), (Verdict::Held, true));
    assert_eq!(
        (judged.rate, judged.interval.low, judged.interval.high),
        (None, 0.0, 1.0)
    );
}

#[test]
fn tolerance_scales_the_bias_of_a_monotone_test() {
    // A 2% excess raises this tail by a quarter, which is no break.
    let chance = |bias| tails::at_least(21, 1000, bias);
    let wins = (chance(0.0102) * 1e9) as u64;
    let claim = Claim::new(Metric::Test(Arc::new(chance)), 0.01);
    let judged = judge(&claim, &[(WIN, wins), (LOSS, 1_000_000_000 - wins)]);
    assert!(judged.interval.low > 1.1 * claim.promise());
    assert_eq!(judged.verdict, Verdict::Held);
}

#[test]
fn trials_on_a_fixed_pool_add_no_evidence() {
    // Four positives among 200 keys are no surprise at 1%.
    let mut claim = Claim::new(Metric::Share(200), 0.01);
    assert_eq!(judge(&claim, &[(4, 1_000_000)]).verdict, Verdict::Broken);
    claim.pool = Some(200);
    let judged = judge(&claim, &[(4, 1_000_000)]);
    assert_eq!(
        (judged.verdict, judged.settled),
        (Verdict::Inconclusive, true)
    );
}

#[test]
fn one_case_breaks_a_promise_of_zero() {
    for metric in [Metric::Wins, Metric::Share(1000)] {
        let claim = Claim::new(metric, 0.0);
        assert_eq!(
            judge(&claim, &[(1, 1), (0, 100_000)]).verdict,
            Verdict::Broken
        );
        assert_eq!(judge(&claim, &[(0, 100)]).verdict, Verdict::Held);
    }
}

#[test]
fn holding_takes_about_ten_trials_over_the_promise() {
    let claim = Claim::new(Metric::Share(1_000_000), 1e-4);
    let tally: Tally = [(100, 10)].into_iter().collect();
    let needed = claim
        .trials_needed(&tally, &Standard::default(), 1)
        .unwrap();
    assert!((100_000..400_000).contains(&needed), "{needed}");
}

#[test]
fn the_cautious_score_follows_the_evidence() {
    let bets = Claim::new(Metric::Bets, 0.01);
    let test = Claim::new(
        Metric::Test(Arc::new(|bias| tails::at_least(15, 1000, bias))),
        0.01,
    );
    let cautious = |claim: &Claim, counts: &[_]| claim.scores(&judge(claim, counts)).unwrap().1;
    // Both are held, so within 1.5 times the promise, which scores 91.2.
    assert!(cautious(&bets, &[(LOSS, 1), (PASS, 3000)]) > 91.2);
    assert!(cautious(&test, &[(WIN, 4), (LOSS, 46)]) > 91.2);
    assert!(cautious(&bets, &[(LOSS, 1), (PASS, 9)]) < 20.0);
    assert_eq!(bets.scores(&judge(&bets, &[(PASS, 9)])), None);
}
