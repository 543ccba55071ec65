//! The schedule and the random draws, which the plain algorithm and the protocol share.

use filterduel::rand::RngExt;
use filterduel::rand::seq::SliceRandom;
use filterduel::{Seed, SeededRng};

/// How often a candidate has been pulled by the end of each phase.
pub fn pulls_by_phase(arms: usize, budget: usize) -> Vec<i64> {
    let log_bar = 0.5 + (2..=arms).map(|i| 1.0 / i as f64).sum::<f64>();
    let share = |left| budget.saturating_sub(arms) as f64 / (log_bar * left as f64);
    // A whole share may come out a hair too high, and must not be rounded up for that.
    let pulls = |left| (share(left) * (1.0 - 1e-13)).ceil() as i64;
    (2..=arms).rev().map(pulls).collect()
}

pub(super) struct Shuffler(pub(super) Option<SeededRng>);

impl Shuffler {
    pub(super) fn arrange(&mut self, candidates: &[usize]) -> Vec<usize> {
        let mut order = candidates.to_vec();
        if let Some(rng) = &mut self.0 {
            order.shuffle(rng);
        }
        order
    }
}

pub(super) struct Ties(pub(super) SeededRng);

impl Ties {
    /// The place of a random one of the lowest sums, of which there is at least one.
    pub(super) fn lowest(&mut self, sums: &[i64]) -> usize {
        let least = sums.iter().min();
        let is_lowest = |place: &usize| sums.get(*place) == least;
        let tied: Vec<_> = (0..sums.len()).filter(is_lowest).collect();
        tied[self.0.random_range(0..tied.len())]
    }
}

/// One phase's rewards, less the arms' values.
pub(super) struct Noise(pub(super) Seed);

impl Noise {
    pub(super) fn total(&self, arm: usize, pulls: i64, spread: i64) -> i64 {
        let mut rng = self.0.nth(arm as u64).rng();
        (0..pulls).map(|_| rng.random_range(-spread..=spread)).sum()
    }
}
