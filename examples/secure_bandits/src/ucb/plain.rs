//! UCB without protection (Algorithm 2).

use filterduel::SeededRng;
use filterduel::rand::RngExt;
use filterduel::rand::seq::SliceRandom;

/// What one arm has paid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// Its rewards.
    pub sum: u32,
    /// Its pulls.
    pub pulls: u32,
}

impl Score {
    /// Counts a pull.
    pub fn add(&mut self, reward: bool) {
        self.sum += u32::from(reward);
        self.pulls += 1;
    }

    /// B, the upper confidence bound, given the round's [`log_time`].
    pub fn bound(self, log_time: f64) -> f64 {
        let pulls = f64::from(self.pulls);
        f64::from(self.sum) / pulls + (2.0 * log_time / pulls).sqrt()
    }
}

/// The logarithm of all the pulls made by the end of a round.
pub fn log_time(arms: usize, round: usize) -> f64 {
    ((arms + round - 1) as f64).ln()
}

/// The algorithm at the end of a round.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    /// Each arm's score.
    pub scores: Vec<Score>,
    /// The arm that was pulled, or `None` in the first round, which pulls all.
    pub pulled: Option<usize>,
    /// The arm that the next round pulls.
    pub next: usize,
}

impl State {
    /// Plays this many rounds. In each, `arrange` orders the arms, and a tie goes to the earliest.
    pub fn after(
        arms: usize,
        rounds: usize,
        mut pull: impl FnMut(usize) -> bool,
        mut arrange: impl FnMut(usize, &mut [usize]),
    ) -> Self {
        let (mut scores, mut pulled, mut next) = (vec![Score::default(); arms], None, 0);
        let mut ring: Vec<_> = (0..arms).collect();
        for round in 1..=rounds {
            pulled = (round > 1).then_some(next);
            for arm in pulled.map_or(0..arms, |arm| arm..arm + 1) {
                scores[arm].add(pull(arm));
            }
            arrange(round, &mut ring);
            next = Self::winner(&scores, &ring, log_time(arms, round));
        }
        Self {
            scores,
            pulled,
            next,
        }
    }

    /// A run on arms whose means are drawn evenly, with random rings where `rings` has none.
    pub fn imagine(arms: usize, rounds: usize, rings: &[Vec<usize>], rng: &mut SeededRng) -> Self {
        let means: Vec<f64> = (0..arms).map(|_| rng.random()).collect();
        let rng = std::cell::RefCell::new(rng);
        let pull = |arm: usize| rng.borrow_mut().random::<f64>() < means[arm];
        Self::after(arms, rounds, pull, |round, ring| {
            match rings.get(round - 1) {
                Some(known) => ring.copy_from_slice(known),
                None => ring.shuffle(&mut **rng.borrow_mut()),
            }
        })
    }

    /// The earliest arm in the ring that has the highest bound.
    pub fn winner(scores: &[Score], ring: &[usize], log_time: f64) -> usize {
        let bounds = ring.iter().map(|arm| (*arm, scores[*arm].bound(log_time)));
        let lead = bounds.reduce(|lead, rival| if lead.1 < rival.1 { rival } else { lead });
        lead.map_or(0, |(arm, _)| arm)
    }

    /// The cumulative reward.
    pub fn total(&self) -> u32 {
        self.scores.iter().map(|score| score.sum).sum()
    }
}
