//! What "better than random" means for a reward in UCB. The thesis gives these chances no value,
//! so they are measured: the best guess of someone who knows the algorithm, the prior and one clue.

use std::collections::BTreeMap;

use filterduel::Seed;

use crate::ucb::State;

/// Each run gives a sample for each arm.
const RUNS: usize = 20_000;

/// What a guesser is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Clue {
    /// Nothing.
    Nothing,
    /// How often the arm in question was pulled.
    Pulls,
    /// How often another arm was pulled.
    OtherPulls,
    /// One arm's sum.
    Sum,
    /// The cumulative reward.
    Total,
}

/// A guess at a reward, in so far as it does not depend on the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Question {
    /// K.
    pub(crate) arms: usize,
    /// The round after which the reward is taken.
    pub(crate) round: usize,
    /// Whether it is the cumulative reward, and not one arm's sum.
    pub(crate) of_total: bool,
    /// What is told.
    pub(crate) clue: Clue,
}

/// The best guess for each value of a clue.
pub(crate) struct Forecast {
    guesses: BTreeMap<u32, u32>,
    /// How often they are right in the runs that they were fitted to, which errs on the high side.
    pub(crate) chance: f64,
}

impl Forecast {
    /// Simulates plain UCB.
    pub(crate) fn new(question: Question, seed: Seed) -> Self {
        let Question { arms, round, .. } = question;
        let (mut rng, mut seen) = (seed.rng(), BTreeMap::<_, BTreeMap<_, usize>>::new());
        for _ in 0..RUNS {
            let state = State::imagine(arms, round, &[], &mut rng);
            let total = state.total();
            for (arm, score) in state.scores.iter().enumerate() {
                let clue = match question.clue {
                    Clue::Nothing => 0,
                    Clue::Pulls => score.pulls,
                    Clue::OtherPulls => state.scores[(arm + 1) % arms].pulls,
                    Clue::Sum => score.sum,
                    Clue::Total => total,
                };
                let reward = if question.of_total { total } else { score.sum };
                *seen.entry(clue).or_default().entry(reward).or_default() += 1;
            }
        }
        let (mut guesses, mut hits) = (BTreeMap::new(), 0);
        for (clue, rewards) in seen {
            let (reward, times) = (rewards.into_iter().max_by_key(|(_, n)| *n)).unwrap_or_default();
            guesses.insert(clue, reward);
            hits += times;
        }
        let chance = hits as f64 / (RUNS * arms) as f64;
        Self { guesses, chance }
    }

    /// The likeliest reward, given this value of the clue.
    pub(crate) fn guess(&self, clue: u32) -> u32 {
        self.guesses.get(&clue).copied().unwrap_or_default()
    }
}
