use crate::{Claim, Judgement, Verdict};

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
    /// A monotone rate counts as the bias of the coins that would give it.
    pub fn scores(&self, judgement: &Judgement) -> Option<(f64, f64)> {
        judgement.rate?;
        let (promise, bounds) = (self.rate, judgement.interval);
        let on_rung = |rung: usize, rate: f64| score(self.on_rung(rung).bias(rate), promise);
        let proven = on_rung(judgement.rung, bounds.low);
        // Short of a break, the bound is the one that `held` is judged by. The rate itself would
        // let a single bet make any filter look untested.
        let cautious = match (judgement.ceiling, judgement.profit) {
            _ if promise == 0.0 => proven,
            (Some(ceiling), _) => score(ceiling, promise),
            (_, Some((_, profit))) if judgement.verdict != Verdict::Broken => {
                score(promise * (1.0 + profit * (1.0 - promise)), promise)
            }
            _ => on_rung(judgement.rung, bounds.high),
        };
        Some((proven, cautious.min(proven)))
    }
}
