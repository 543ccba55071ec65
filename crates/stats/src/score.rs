use crate::{Claim, Judgement, Metric, Verdict};

/// The share of the promised bits that survive at `rate`, from 0 to 100.
///
/// A 1% filter driven to 10% scores 50. Against a promise of zero, any rate above it scores 0.
pub fn score(rate: f64, promise: f64) -> f64 {
    if rate <= promise {
        100.0
    } else {
        // `abs` turns the negative zero of a rate of 1 into zero.
        (100.0 * rate.ln() / promise.ln()).abs()
    }
}

impl Claim {
    /// The scores that the lower and the upper bound give, or `None` where there were no bets.
    pub fn scores(&self, judgement: &Judgement) -> Option<(f64, f64)> {
        judgement.rate?;
        let (promise, bounds) = (self.promise(), judgement.interval);
        let proven = score(bounds.low, promise);
        // Short of a break, the bound is the one that `held` is judged by. The rate itself would
        // let a single bet, or a steep tail, make any filter look untested.
        let cautious = match (&self.metric, judgement.profit) {
            _ if promise == 0.0 => proven,
            _ if judgement.verdict == Verdict::Broken => score(bounds.high, promise),
            (Metric::Test(_), _) => score(self.bias(bounds.high), self.rate),
            (_, Some((_, profit))) => score(promise * (1.0 + profit * (1.0 - promise)), promise),
            _ => score(bounds.high, promise),
        };
        Some((proven, cautious.min(proven)))
    }
}
