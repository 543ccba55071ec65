use filterduel_stats::{Interval, looks};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

#[test]
fn a_rare_total_failure_does_not_slip_past_any_look() {
    // One build in 200 is all positives, so the early looks mostly see none.
    let (rare, usual, alpha, runs) = (0.005, 0.005, 0.1, 300);
    let mean = rare + (1.0 - rare) * usual;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut missed = 0;
    for _ in 0..runs {
        let (mut played, mut failures) = (0, 0);
        let misses = looks(3000).into_iter().any(|look| {
            failures += (played..look).filter(|_| rng.random_bool(rare)).count() as u64;
            played = look;
            let bounds = Interval::of_mean(&[(1.0, failures), (usual, look - failures)], alpha);
            mean < bounds.low || bounds.high < mean
        });
        missed += u32::from(misses);
    }
    assert!(
        f64::from(missed) <= alpha * f64::from(runs),
        "{missed} runs missed"
    );
}
