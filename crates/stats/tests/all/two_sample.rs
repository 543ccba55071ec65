use filterduel_stats::ln_evidence_of_change;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

#[test]
fn none_of_six_against_all_of_six_has_the_odds_of_a_polya_urn() {
    // An urn that starts with a quarter of each colour draws one colour six times with this chance.
    let run: f64 = (0..6)
        .map(f64::from)
        .map(|i| (i + 0.25) / (i + 0.5))
        .product();
    let odds = ln_evidence_of_change([(0.0, 6), (1.0, 6)]).exp();
    assert!((odds - run * run * 4096.0).abs() < 1e-6, "{odds}");
}

#[test]
fn runs_that_stop_once_they_seem_to_differ_raise_few_false_alarms() {
    let (alpha, pairs) = (0.05f64, 1000);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for chance in [0.01, 0.1, 0.5] {
        let alarms = (0..pairs).filter(|_| {
            let mut runs = [(0, 0); 2];
            (0..300).any(|_| {
                let (wins, trials) = &mut runs[rng.random_range(0..2)];
                (*wins, *trials) = (*wins + u64::from(rng.random_bool(chance)), *trials + 1);
                let means = runs.map(|(wins, trials)| (wins as f64 / trials.max(1) as f64, trials));
                ln_evidence_of_change(means) >= -alpha.ln()
            })
        });
        assert!(
            alarms.count() as f64 <= alpha * f64::from(pairs),
            "{chance}"
        );
    }
}
