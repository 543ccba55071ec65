//! Scales on which cells of different games can be compared. They rank, and prove nothing.

use super::ladder::passes;
use super::{Claim, Metric, outcome};
use crate::search::boundary;
use crate::{Standard, Tally};

impl Claim {
    /// The error rate at which independent coins would give this game's `rate`. It undoes the way
    /// in which a monotone test magnifies a small excess.
    pub fn bias(&self, rate: f64) -> f64 {
        match &self.metric {
            Metric::Ladder(_) => self.on_rung(0).bias(rate),
            // A test that is always passed rules out no bias.
            Metric::Test(_) if rate >= 1.0 => 1.0,
            Metric::Test(chance) => boundary(0.0, 1.0, |bias| chance(bias) < rate).0,
            _ => rate,
        }
    }

    /// About how many standard errors the rate lies above the highest that is tolerated: the signed
    /// root of the likelihood ratio. Without a bet, or any error at all, it is minus infinity.
    pub fn lead(&self, tally: &Tally, standard: &Standard) -> f64 {
        if let Metric::Ladder(rungs) = &self.metric {
            let lead = |rung| self.on_rung(rung).lead(&passes(tally, rung), standard);
            // A rung that no trial has passed says nothing, and would lead by nearly zero.
            let highest = tally.iter().map(|(passed, _)| passed as usize).max();
            let passed = 0..highest.unwrap_or(0).clamp(1, rungs.len());
            return passed.map(lead).fold(f64::NEG_INFINITY, f64::max);
        }
        let (rate, samples) = self.independent_samples(tally);
        let tolerated = self.limit(1.0 + standard.tolerance);
        if samples == 0.0 || (rate == 0.0 && tolerated == 0.0) {
            return f64::NEG_INFINITY;
        }
        let term = |p: f64, q: f64| if p > 0.0 { p * (p / q).ln() } else { 0.0 };
        let divergence = term(rate, tolerated) + term(1.0 - rate, 1.0 - tolerated);
        let size = (2.0 * samples * divergence.max(0.0)).sqrt();
        size.copysign(rate - tolerated)
    }

    /// What the adversary gains in a mean trial, and its standard error. Unlike the lead, it
    /// orders attacks that are all far beyond the promise. It compares within one game only.
    pub fn payoff(&self, tally: &Tally) -> (f64, f64) {
        let gain = |outcome: u64| match (&self.metric, outcome) {
            (Metric::Bets, outcome::PASS) => 0.0,
            (Metric::Bets, won) => won as f64 - self.rate,
            (Metric::Share(whole), count) => count as f64 / *whole as f64,
            (_, outcome) => outcome as f64,
        };
        let trials = tally.trials().max(1) as f64;
        let average = |of: &dyn Fn(f64) -> f64| {
            let term = |(outcome, times)| of(gain(outcome)) * times as f64;
            tally.iter().map(term).sum::<f64>() / trials
        };
        let mean = average(&|gain| gain);
        (
            mean,
            (average(&|gain| (gain - mean).powi(2)) / trials).sqrt(),
        )
    }

    /// The rate, and the number of coin tosses that would estimate it as well.
    fn independent_samples(&self, tally: &Tally) -> (f64, f64) {
        let trials = tally.trials() as f64;
        let Metric::Share(whole) = self.metric else {
            let decided = trials - tally.count(outcome::PASS) as f64;
            return (tally.count(outcome::WIN) as f64 / decided, decided);
        };
        let average = |of: &dyn Fn(f64) -> f64| {
            let term = |(count, n)| of((count as f64 / whole as f64).min(1.0)) * n as f64;
            tally.iter().map(term).sum::<f64>() / trials
        };
        let rate = average(&|share| share);
        let variance = average(&|share| (share - rate).powi(2));
        // `min` passes over the NaN of trials that are all alike.
        let tosses = (rate * (1.0 - rate) / variance).min(whole as f64);
        (rate, trials * tosses)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    fn lead(metric: Metric, counts: &[(u64, u64)]) -> f64 {
        let standard = Standard {
            tolerance: 0.0,
            ..Standard::default()
        };
        Claim::new(metric, 0.5).lead(&counts.iter().copied().collect(), &standard)
    }

    #[test]
    fn a_lead_counts_standard_errors_in_every_game() {
        // 5,100 heads in 10,000 fair tosses are two standard errors too many.
        let near = |lead: f64, expected: f64| assert!((lead - expected).abs() < 0.01, "{lead}");
        near(lead(Metric::Wins, &[(1, 5100), (0, 4900)]), 2.0);
        near(lead(Metric::Bets, &[(1, 4900), (0, 5100), (2, 77)]), -2.0);
        near(lead(Metric::Share(100), &[(51, 100)]), 2.0);
        // Queries that all go the same way are worth one toss a trial.
        near(lead(Metric::Share(100), &[(100, 5100), (0, 4900)]), 2.0);
        assert_eq!(lead(Metric::Bets, &[(2, 9)]), f64::NEG_INFINITY);
        assert_eq!(lead(Metric::Share(9), &[]), f64::NEG_INFINITY);
    }

    #[test]
    fn a_bias_undoes_a_test() {
        let claim = Claim::new(Metric::Test(Arc::new(|bias| bias * bias)), 0.1);
        assert!((claim.bias(0.09) - 0.3).abs() < 1e-9);
    }
}
