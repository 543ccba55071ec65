//! How a short format knows what it may leave out.

use crate::numbers::counted;

/// A longer table or list starts folded, where a format can fold.
pub(crate) const OPEN_ROWS: usize = 16;

/// How far a format goes. Each depth has all that the ones before it have.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    /// The answer with its tables, findings, caveats and errors.
    #[default]
    Summary,
    /// Long tables, and what a reader needs who did not type the command.
    Tables,
    /// Plots and heat maps.
    Figures,
    /// What is looked up and not read: every cell, every name, each filter on its own.
    Reference,
}

/// Cuts a list or a table short.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub(crate) shown: usize,
    /// What a row is, such as `cell`.
    pub(crate) noun: &'static str,
    /// From this depth on, nothing is cut.
    pub(crate) lifted_at: Depth,
}

impl Limit {
    pub(crate) const fn new(shown: usize, noun: &'static str, lifted_at: Depth) -> Self {
        Self {
            shown,
            noun,
            lifted_at,
        }
    }

    /// Says how many rows it cut, if any.
    pub(super) fn cut<T>(self, rows: &mut Vec<T>, depth: Depth) -> Option<String> {
        (depth < self.lifted_at && rows.len() > self.shown).then(|| {
            let more = counted(rows.len() - self.shown, &format!("more {}", self.noun));
            rows.truncate(self.shown);
            format!("and {more}; `filterduel report --format html` has them all")
        })
    }
}
