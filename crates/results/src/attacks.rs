//! From the rungs of each attack's ladder of budgets to its cost.

use serde::{Deserialize, Serialize};

use crate::{Cell, Spent, Verdict};

/// What it takes one attack to double a filter's promised rate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AttackCost {
    /// The adversary's spec.
    pub adversary: String,
    /// The filter's spec.
    pub filter: String,
    /// The game's spec.
    pub game: String,
    /// The fewest operations in a mean trial at which that was proven, if any budget was enough.
    pub cost: Option<f64>,
    /// The part of the cost that the filter under attack sees, and a defender can limit.
    #[serde(default)]
    pub requests: Option<f64>,
    /// The part that the attacker spends on its own copies.
    #[serde(default)]
    pub offline: Option<f64>,
    /// The index of that cell, or else of the one with the largest budget.
    pub cell: usize,
}

/// The cost of each ladder, whose cells lie together with the smallest budget first.
pub fn attack_costs(cells: &[Cell]) -> Vec<AttackCost> {
    let cells = Vec::from_iter(cells.iter().enumerate());
    let ladders = cells.chunk_by(|(_, a), (_, b)| a.identity() == b.identity());
    let cost = |ladder: &[(usize, &Cell)]| {
        let proven = ladder
            .iter()
            .filter(|(_, cell)| cell.verdict == Verdict::Broken);
        let cheapest = proven.min_by(|(_, a), (_, b)| a.spent.total().total_cmp(&b.spent.total()));
        let (index, cell) = cheapest.or(ladder.last())?;
        Some(AttackCost {
            adversary: cell.adversary.clone(),
            filter: cell.filter.clone(),
            game: cell.game.clone(),
            cost: cheapest.map(|_| cell.spent.total()),
            requests: cheapest.map(|_| cell.spent.requests()),
            offline: cheapest.map(|_| cell.spent.offline),
            cell: *index,
        })
    };
    ladders.filter_map(cost).collect()
}

impl Spent {
    /// All its operations.
    pub fn total(&self) -> f64 {
        self.requests() + self.offline
    }

    /// Those that the filter under test sees.
    pub fn requests(&self) -> f64 {
        self.queries + self.inserts + self.removals + self.calls
    }
}
