//! The attacks that a filter did not meet.

use std::collections::{BTreeSet, HashSet};

use serde::{Deserialize, Serialize};

use crate::Cell;

/// An attack that other filters of a family met, and that applies to this one, which did not.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gap {
    /// The family of games.
    pub family: String,
    /// The filter's spec.
    pub filter: String,
    /// The adversary's spec.
    pub adversary: String,
    /// The game's spec.
    pub game: String,
}

/// The gaps among these cells. `applies` says whether the first one's attack applies to the
/// second one's filter.
pub fn among<T>(
    played: &[(&Cell, T)],
    applies: impl Fn(&(&Cell, T), &(&Cell, T)) -> bool,
) -> Vec<Gap> {
    let met: HashSet<_> = played.iter().map(|(cell, _)| cell.identity()).collect();
    let firsts = |key: fn(&Cell) -> [&str; 2]| {
        let mut seen = HashSet::new();
        let is_new = move |(cell, _): &&(&Cell, T)| {
            seen.insert((cell.family.clone(), key(cell).map(str::to_owned)))
        };
        played.iter().filter(is_new).collect::<Vec<_>>()
    };
    let attacks = firsts(|cell| [cell.identity()[1], cell.identity()[2]]);
    let mut gaps = BTreeSet::new();
    for filter @ (own, _) in firsts(|cell| [&cell.filter, ""]) {
        for attack @ (other, _) in attacks.iter().filter(|(c, _)| c.family == own.family) {
            let [_, adversary, game] = other.identity();
            if !met.contains(&[own.identity()[0], adversary, game]) && applies(attack, filter) {
                gaps.insert(Gap {
                    family: other.family.clone(),
                    filter: own.filter.clone(),
                    adversary: other.adversary.clone(),
                    game: other.game.clone(),
                });
            }
        }
    }
    gaps.into_iter().collect()
}

/// Results that were saved without their gaps do not say which attacks apply, so all may.
pub(crate) fn presumed(cells: &[Cell]) -> Vec<Gap> {
    let judged = cells.iter().filter(|cell| cell.promise.is_some());
    among(
        &judged.map(|cell| (cell, ())).collect::<Vec<_>>(),
        |_, _| true,
    )
}
