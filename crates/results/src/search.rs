use filterduel_core::Access;
use serde::{Deserialize, Serialize};

use crate::Cell;

/// How a search picked the one cell that it then judged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Search {
    /// The seed of the screening trials. The winner is judged on the seed of the results.
    pub seed: u64,
    /// The screening trials allowed.
    pub budget: u64,
    /// The candidates, from the winner down to the first one rejected.
    pub candidates: Vec<Candidate>,
    /// If it bred programs, how many.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub programs: u64,
    /// The games that it bred them in.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub games: Vec<String>,
    /// The winning program's steps, in words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<String>,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

impl Search {
    /// The screening trials played.
    pub fn trials(&self) -> u64 {
        self.candidates.iter().map(|played| played.trials).sum()
    }

    /// The candidates in which a plug-in failed.
    pub fn failures(&self) -> impl Iterator<Item = &Candidate> {
        self.candidates.iter().filter(|c| c.error.is_some())
    }
}

/// An adversary in a game, as the screening saw it. Picking the best of many flatters their
/// figures, so it has no verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The adversary's spec.
    pub adversary: String,
    /// The game's spec.
    pub game: String,
    /// The adversary's access.
    pub access: Access,
    /// The trials that it played.
    pub trials: u64,
    /// The rate that the filter should not exceed in this game.
    pub promise: Option<f64>,
    /// The rate in its trials.
    pub rate: Option<f64>,
    /// How a plug-in failed, if one did.
    pub error: Option<String>,
    /// What it lacked, if its budgets kept the attack short.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub starved: Option<String>,
}

/// A screening of these candidates, the winner first.
pub fn screening(seed: u64, budget: u64, candidates: Vec<Candidate>) -> Search {
    Search {
        seed,
        budget,
        candidates,
        programs: 0,
        games: Vec::new(),
        steps: Vec::new(),
    }
}

/// The adversary and the game of a cell, with its trials so far.
pub fn candidate(cell: &Cell, trials: u64) -> Candidate {
    Candidate {
        adversary: cell.adversary.clone(),
        game: cell.game.clone(),
        access: cell.access,
        trials,
        promise: None,
        rate: None,
        error: None,
        starved: None,
    }
}
