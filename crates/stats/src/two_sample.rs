//! Whether two runs of trials have different means.

use statrs::function::beta::ln_beta;

/// Both parameters of the beta distribution over which each mean is averaged. It leans to 0 and 1,
/// since this test is for gross changes in few trials. Intervals show the finer ones.
const PRIOR: f64 = 0.25;

/// The natural logarithm of an e-value against the two having the same mean. Each is given as its
/// mean and its trials, whose outcomes lie in `[0, 1]`.
///
/// If the runs are independent, a claim that either mean is the higher, made once this reaches
/// ln(1 ÷ alpha), is wrong with a chance of at most alpha, wherever each run stopped. Each run's
/// averaged likelihood over that of its true mean is a supermartingale, by convexity for outcomes
/// between 0 and 1 too, and the best common mean in the divisor only makes the ratio smaller.
pub fn ln_evidence_of_change(runs: [(f64, u64); 2]) -> f64 {
    let counts = runs.map(|(mean, trials)| {
        let wins = mean.clamp(0.0, 1.0) * trials as f64;
        (wins, trials as f64 - wins)
    });
    let averaged = |(wins, losses)| ln_beta(wins + PRIOR, losses + PRIOR) - ln_beta(PRIOR, PRIOR);
    let (wins, losses) = (counts[0].0 + counts[1].0, counts[0].1 + counts[1].1);
    let term = |count: f64| match count > 0.0 {
        true => count * (count / (wins + losses)).ln(),
        false => 0.0,
    };
    counts.map(averaged).iter().sum::<f64>() - term(wins) - term(losses)
}
