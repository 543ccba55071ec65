use std::sync::{Arc, OnceLock};

use filterduel_core::referee::MAX_N;
use filterduel_core::{
    Ability, Adversary, Blueprint, Error, Facts, Item, Keys, Memo, Needs, Promise, Result, Seed,
};

use crate::Set;

const MAX_QUERIES: u64 = 1_000_000_000_000;
const MIN_FPR: f64 = 1e-18;

/// The size of a game.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The size of the set.
    pub n: usize,
    /// The false-positive rate asked for.
    pub fpr: f64,
    /// The queries allowed in a trial.
    pub queries: u64,
    /// The lookups allowed on replicas, where not the default.
    pub offline: Option<u64>,
    /// The false-positive rate to judge against, in place of the filter's own promise.
    pub promise: Option<f64>,
    /// Whether `reveal` access reads the filter's saved form, with any key that is in it.
    pub saved_form: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            n: 1000,
            fpr: 0.01,
            queries: 1000,
            offline: None,
            promise: None,
            saved_form: false,
        }
    }
}

impl Settings {
    /// Refuses a value that is out of range.
    pub fn check(&self) -> Result<()> {
        let Self {
            n, fpr, queries, ..
        } = *self;
        Err(Error::invalid(if n == 0 {
            "`n` must be at least 1".to_owned()
        } else if n > MAX_N {
            format!("`n` is {n}, and a set of more than {MAX_N} items does not fit in memory")
        } else if !(fpr > 0.0 && fpr < 1.0) {
            format!("`fpr` must be a rate strictly between 0 and 1, not {fpr}")
        } else if fpr < MIN_FPR {
            format!("`fpr` is {fpr:e}, and the smallest rate allowed is {MIN_FPR:e}")
        } else if let Some(rate) = self.promise.filter(|rate| !(MIN_FPR..1.0).contains(rate)) {
            format!("`promise` must be a rate from {MIN_FPR:e} to below 1, not {rate}")
        } else if !(1..=MAX_QUERIES).contains(&queries) {
            format!("`queries` must be from 1 to {MAX_QUERIES}, not {queries}")
        } else {
            return Ok(());
        }))
    }
}

/// A key file read in order, repeats and all, without being held in memory.
pub trait KeyStream: Send + Sync {
    /// The number of items.
    fn length(&self) -> u64;

    /// Reads from the start.
    fn open(&self) -> Result<Box<dyn Iterator<Item = Result<Item>> + '_>>;
}

/// Hears how much of a long trial is done, and how much there is.
pub type Progress = Arc<dyn Fn(u64, u64) + Send + Sync>;

/// The players of a cell and the ground that they play on.
#[derive(Clone)]
#[non_exhaustive]
pub struct Matchup {
    /// Builds the filter.
    pub blueprint: Arc<dyn Blueprint>,
    /// What the filter declares.
    pub facts: Facts,
    /// The adversary, of which each trial plays a clone.
    pub adversary: Box<dyn Adversary>,
    /// What the adversary declares.
    pub needs: Needs,
    /// The size of the game.
    pub settings: Settings,
    /// The keys to play on, if not random items.
    pub keys: Option<Arc<Keys>>,
    /// The key file, for a game that reads it as a stream.
    pub stream: Option<Arc<dyn KeyStream>>,
    /// Where a long trial reports its progress.
    pub progress: Progress,
    /// The cell's seed.
    pub seed: Seed,
    /// The memory of one built filter, as far as it declared it.
    pub(crate) filter_bytes: u64,
    /// The filter at the adversary's own sizing, with that capacity.
    pub(crate) resized: Option<(Arc<dyn Blueprint>, usize)>,
    /// What games have measured on honest builds, which cells of one blueprint share.
    pub(crate) measured: Memo,
    /// The set of all labelled members, which trials share.
    pub(crate) whole_set: OnceLock<Set>,
}

/// Gives the adversary the filter at its own sizing, which `plan` makes of a capacity and a rate.
/// Where the filter cannot be made at that size, the adversary does without.
pub fn resize(matchup: &mut Matchup, plan: impl FnOnce(usize, f64) -> Option<Arc<dyn Blueprint>>) {
    let sizing = matchup.adversary.own_sizing();
    matchup.resized = sizing.and_then(|(n, fpr)| Some((plan(n, fpr)?, n)));
}

impl Matchup {
    /// A matchup on the filter's own keys if it has any, and else on `keys`.
    #[doc(hidden)]
    pub fn new(
        (blueprint, filter_bytes, measured): (Arc<dyn Blueprint>, u64, Memo),
        adversary: Box<dyn Adversary>,
        settings: Settings,
        keys: Option<Arc<Keys>>,
        seed: Seed,
    ) -> Self {
        let mut matchup = Self {
            facts: blueprint.facts(),
            needs: adversary.needs(),
            keys: blueprint.keys().or(keys),
            blueprint,
            adversary,
            settings,
            stream: None,
            progress: Arc::new(|_, _| ()),
            seed,
            filter_bytes,
            resized: None,
            measured,
            whole_set: OnceLock::new(),
        };
        if matchup.leaks_saved_form() {
            matchup.facts.abilities.insert(Ability::Reveal);
        }
        matchup
    }

    pub(crate) fn leaks_saved_form(&self) -> bool {
        self.settings.saved_form && self.facts.can(Ability::Save) && !self.facts.key_apart
    }

    /// The false-positive rate that the filter is judged against on a set of `n`.
    pub fn promise(&self) -> Promise {
        (self.settings.promise).map_or_else(|| self.own_promise(), Promise::asked)
    }

    pub(crate) fn own_promise(&self) -> Promise {
        let asked = || Promise::asked(self.settings.fpr);
        self.facts.promise.clone().unwrap_or_else(asked)
    }

    /// How many of the keys are non-members in a trial.
    pub fn pool(&self) -> Option<u64> {
        let keys = self.keys.as_ref()?;
        let left_over = keys.members().len().saturating_sub(self.settings.n);
        Some(keys.non_members().map_or(left_over, <[Item]>::len) as u64)
    }
}
