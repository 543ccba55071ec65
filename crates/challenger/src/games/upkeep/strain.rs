//! Hard uses that a library should bear, a file each. Each has a control of its own in plain use,
//! and is not played where that fails too, so that a break names its cause.

mod builds;
mod damage;
mod exchange;
mod giant;
mod ordeal;
mod threads;
mod zero;

use std::sync::Arc;

use filterduel_core::vocabulary::{HARM, LOST, REFUSED, SEEN, SHORT_BUILDS, TABLE_BITS};
use filterduel_core::{Ability, Blueprint, Design, Error, Promise, Registry, Result, Sizing, Spec};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use self::damage::Damage;
use self::ordeal::Seen;
use crate::{Details, Game, Matchup, Record, Rules, Terms, Trial};

/// How the names of the sums start that carry what was seen, in words.
const FAULT: &str = "fault: ";
const BORNE: &str = "borne: ";

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Strain {
    by: Use,
    /// The other version, in an `exchange`.
    with: Option<Spec>,
    #[serde(skip)]
    registry: Option<Arc<Registry>>,
    #[serde(skip)]
    other: Option<Arc<dyn Blueprint>>,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Use {
    /// A build on as many members as the capacity.
    #[default]
    Builds,
    /// No strain, but the cheapest build that shows the table's size.
    Size,
    GiantTable,
    ZeroCapacity,
    CutState,
    LongerState,
    ChangedState,
    Threads,
    /// Each of two versions loads what the other saves.
    Exchange,
}

impl Use {
    /// What it takes of the filter, and what the filter promises by that.
    fn terms(self) -> (&'static [Ability], &'static str) {
        use Ability::{AnySize, Insert, RawState, Save, Threads};
        match self {
            Self::Builds | Self::Size => (&[], "a build succeeds, and keeps its members"),
            Self::GiantTable => (&[AnySize, Insert], "a larger table gives a lower rate"),
            Self::ZeroCapacity => (&[AnySize], "a capacity of 0 is refused, or works"),
            Self::CutState | Self::LongerState | Self::ChangedState => (
                &[RawState, Save],
                "damaged bytes get an error, and no crash",
            ),
            Self::Threads => (&[Threads, Insert], "it is safe to share among threads"),
            Self::Exchange => (
                &[Save],
                "a saved filter loads with its members, or is refused",
            ),
        }
    }
}

impl Game for Strain {
    fn prepare(&mut self, registry: &Registry) -> Result<()> {
        if self.with.is_some() != (self.by == Use::Exchange) {
            return Err(Error::invalid("`with` and `by: exchange` go together"));
        }
        self.registry = self.with.is_some().then(|| Arc::new(registry.clone()));
        Ok(())
    }

    fn rules(&self, _: u64) -> Rules {
        super::family::rules(self.by.terms().0, 1)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        super::family::admit(matchup, 1)?;
        if let Some((spec, registry)) = self.with.as_ref().zip(self.registry.as_deref()) {
            let sizing = Sizing::new(registry, matchup.settings.n, matchup.settings.fpr);
            let other = registry.make::<dyn Design>(spec)?.plugin.plan(&sizing)?;
            exchange::admit(&matchup.facts, &other.facts())?;
            self.other = Some(other.into());
        }
        let mut terms = Terms::new(Metric::Wins, Promise::new(0.0, self.by.terms().1));
        // The others try many things within a trial.
        terms.max_trials = (self.by != Use::Builds).then_some(1);
        terms.irreproducible = self.by == Use::Threads;
        Ok(terms)
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let seen = match (self.by, &self.other) {
            (_, Some(other)) => exchange::play(trial, other.as_ref()),
            (Use::Size, _) => builds::measure(trial),
            (Use::GiantTable, _) => giant::play(trial),
            (Use::ZeroCapacity, _) => zero::play(trial),
            (Use::CutState, _) => damage::play(trial, Damage::Cut),
            (Use::LongerState, _) => damage::play(trial, Damage::Extension),
            (Use::ChangedState, _) => damage::play(trial, Damage::Change),
            (Use::Threads, _) => threads::play(trial),
            (Use::Builds | Use::Exchange, _) => builds::play(trial),
        };
        let (start, words) = match seen? {
            Seen::Fault(words) => (FAULT, words),
            Seen::Borne(words) => (BORNE, words),
        };
        trial.count(&format!("{start}{words}"), 1);
        Ok(u64::from(start == FAULT))
    }

    fn describe(&self, _: &Matchup, record: &Record, details: &mut Details) {
        let said = |start| {
            record
                .counts
                .keys()
                .find_map(|name| name.strip_prefix(start))
        };
        if let Some(words) = said(FAULT).or(said(BORNE)) {
            SEEN.set(details, words.to_owned());
        }
        if self.by == Use::Builds {
            for sum in [LOST, REFUSED, SHORT_BUILDS] {
                sum.set(details, record.count(sum.0));
            }
        }
        for mean in [TABLE_BITS, HARM] {
            if let Some(sum) = record.counts.get(mean.0) {
                mean.set(details, sum / record.tally.trials());
            }
        }
    }
}
