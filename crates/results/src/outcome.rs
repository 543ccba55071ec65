//! Which campaign a document came from. Format 1 has no tag, so this alone tells by its fields.

use crate::{AttackCost, Audited, Cell, Group, Inspection, Results, Search};

/// The name of the suite that `play` makes of several cells.
pub const GRID: &str = "grid";

/// What a campaign came to.
#[derive(Clone, Copy)]
pub enum Outcome<'a> {
    /// The cells of a suite, or a single one.
    Suite,
    /// Every combination of some players and settings.
    Grid(&'a Group),
    /// Filters, ordered by this threat.
    Ranking(&'a str),
    /// Attacks, by their cost.
    Attacks(&'a [AttackCost]),
    /// A screening, and its winner on fresh trials.
    Search(&'a Search, &'a Cell),
    /// A breeding, with its best program and then the best shipped attack.
    Invention(&'a Search, &'a [Cell; 2]),
    /// An audit.
    Audit(&'a Audited),
    /// The rates of saved filters.
    Inspection(&'a Inspection),
}

impl<'a> Outcome<'a> {
    /// What these results are.
    pub fn of(results: &'a Results) -> Self {
        if let Some(audit) = &results.audit {
            Self::Audit(audit)
        } else if let Some(inspection) = &results.inspection {
            Self::Inspection(inspection)
        } else if let (Some(search), Some(winner)) = (&results.search, results.cells.first()) {
            match results.cells.as_array() {
                Some(pair) if search.programs > 0 => Self::Invention(search, pair),
                _ => Self::Search(search, winner),
            }
        } else if let Some(threat) = &results.threat {
            Self::Ranking(threat)
        } else if !results.attacks.is_empty() {
            Self::Attacks(&results.attacks)
        } else if let (GRID, [group], 2..) =
            (&*results.suite, &*results.groups, results.cells.len())
        {
            Self::Grid(group)
        } else {
            Self::Suite
        }
    }
}
