//! What one insert may cost.

use filterduel_core::Oracle;

/// What the choice of one item may spend: an even share of all that is left.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub(super) lookups: usize,
    /// Trial inserts, each with its removal.
    pub(super) trials: usize,
}

impl Allowance {
    pub(super) fn of(oracle: &Oracle, to_come: u64) -> Self {
        let spare_inserts = oracle.inserts_left().saturating_sub(to_come);
        let share = |left: u64| usize::try_from(left / to_come).unwrap_or(usize::MAX);
        Self {
            lookups: share(oracle.queries_left()),
            trials: share(spare_inserts.min(oracle.removals_left())),
        }
    }
}
