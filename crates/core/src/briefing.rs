use crate::{Ability, Facts, Goal};

/// What everyone knows of a game before a trial starts.
#[derive(Clone, Copy)]
pub struct Briefing<'a> {
    /// What the game pays for.
    pub goal: Goal,
    /// The number of items that the filter is sized for.
    pub n: usize,
    /// The error rate that the filter promises in this game, for one lookup.
    pub promise: f64,
    /// The filter's false-positive rate, also in a game that is about another kind of error.
    pub fpr: f64,
    /// In a stream game, how many earlier items a duplicate may lie among.
    pub window: Option<u64>,
    facts: &'a Facts,
}

impl<'a> Briefing<'a> {
    /// A game about the false positives of a filter with these facts.
    #[doc(hidden)]
    pub fn new(goal: Goal, n: usize, fpr: f64, facts: &'a Facts) -> Self {
        Self {
            goal,
            n,
            promise: fpr,
            fpr,
            window: None,
            facts,
        }
    }

    /// A public parameter of the filter, such as `hashes`.
    pub fn public(&self, name: &str) -> Option<f64> {
        self.facts.public.get(name).copied()
    }

    /// Whether the filter has the ability.
    pub fn can(&self, ability: Ability) -> bool {
        self.facts.can(ability)
    }
}

/// The least that an attack needs in one trial. Amounts are rounded up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Budget {
    /// Lookups on the filter under test.
    pub queries: u64,
    /// Inserts into it.
    pub inserts: u64,
    /// Removals from it.
    pub removals: u64,
    /// Lookups on replicas and the model.
    pub offline: u64,
}

impl Budget {
    /// Needs this many queries.
    #[must_use]
    pub fn queries(mut self, queries: f64) -> Self {
        self.queries = whole(queries);
        self
    }

    /// Needs this many inserts.
    #[must_use]
    pub fn inserts(mut self, inserts: f64) -> Self {
        self.inserts = whole(inserts);
        self
    }

    /// Needs this many removals.
    #[must_use]
    pub fn removals(mut self, removals: f64) -> Self {
        self.removals = whole(removals);
        self
    }

    /// Needs this many offline lookups.
    #[must_use]
    pub fn offline(mut self, lookups: f64) -> Self {
        self.offline = whole(lookups);
        self
    }
}

/// A quotient such as 2 ÷ 0.1 must not gain one from its rounding error.
fn whole(amount: f64) -> u64 {
    (amount * (1.0 - 4.0 * f64::EPSILON)).ceil() as u64
}
