mod draw;
mod mix;

use std::collections::BTreeMap;

use filterduel_core::referee::Mishap;
use filterduel_core::vocabulary::{Detail, Witness};
use filterduel_core::{Ability, Entry, Error, Holds, Kind, Promise, Registry, Result, Spec};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use self::mix::Mix;
use super::script::{Occasion, Script, Slip, SlipKind, Wrong};
use crate::{Details, Game, Matchup, Record, Rules, Terms, Trial};

/// Two that were set aside, and a partner with its saved form and what is loaded from that.
const SPARE_FILTERS: usize = 5;

pub(super) const NAME: &str = "operations";
/// The trials in which each kind of slip followed each occasion.
const SLIPS: Detail<BTreeMap<String, u64>> = Detail::named("slips");
const AFTER: &str = " after ";

/// Plays scripts against an exact model. The items are the referee's own.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Operations {
    mix: Mix,
}

impl Operations {
    /// The game that a spec names, if it is this one.
    pub fn of(spec: &Spec) -> Option<Self> {
        let mut registry = Registry::new();
        registry.add(Entry::<Self>::of::<Self>(NAME, "")).ok()?;
        Some(*registry.make::<Self>(spec).ok()?.plugin)
    }

    /// The script that this trial of the matchup plays.
    pub fn script(&self, matchup: &Matchup, trial: u64) -> Script {
        draw::script(self.mix, matchup, trial)
    }

    /// The slips of a script that this game counts.
    pub fn slips(&self, script: &Script, matchup: &Matchup) -> Result<Vec<Slip>> {
        let mut slips = script.perform(matchup, None)?;
        // Elsewhere a filter is full enough to refuse by chance, and `fill` judges how often.
        let has_no_excuse = matches!(self.mix, Mix::Duplicates | Mix::EdgeItems)
            && !matchup.facts.can(Ability::Refuse);
        slips.retain(|slip| has_no_excuse || !matches!(slip.wrong, Wrong::Refused(_)));
        Ok(slips)
    }
}

// A registry is what reads specs, and it hands out only its own kinds.
impl Kind for Operations {
    const NOUN: &'static str = "game";
}

impl Holds<Self> for Operations {
    fn hold(game: Self, _: &Registry) -> Result<Box<Self>> {
        Ok(Box::new(game))
    }
}

impl Game for Operations {
    fn rules(&self, _: u64) -> Rules {
        let mut rules = super::family::rules(self.mix.ability().as_slice(), self.mix.fill());
        rules.spare_filters = SPARE_FILTERS;
        rules
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        super::family::admit(matchup, self.mix.fill())?;
        let Matchup {
            facts, settings, ..
        } = matchup;
        if self.mix == Mix::Duplicates && !(facts.takes_duplicates || facts.can(Ability::Insert)) {
            return Err(Error::unsupported("the filter is never given duplicates"));
        }
        if self.mix == Mix::Duplicates && settings.n < 2 {
            return Err(Error::unsupported(
                "a capacity of 1 has no room for a duplicate",
            ));
        }
        let promise = Promise::new(0.0, "agreement with an exact set");
        Ok(Terms::new(Metric::Wins, promise))
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let mut script = self.script(trial.matchup(), trial.index());
        let slips = self.slips(&script, trial.matchup())?;
        let later = script
            .then
            .iter_mut()
            .filter_map(|step| Some(step.items()?.len()));
        let items = script.build.len() + later.sum::<usize>();
        trial.handled((items * (script.then.len() + 1)) as u64);
        for Slip { wrong, after, .. } in &slips {
            let (kind, items) = match wrong {
                Wrong::Throws {
                    message,
                    mishap: Mishap::Died,
                    ..
                } => {
                    return Err(Mishap::Died.error(message));
                }
                Wrong::Throws {
                    operation,
                    message,
                    mishap,
                } => {
                    return Err(mishap.error(format!("`{operation}` threw: {message}")));
                }
                Wrong::Absent(item) => (Witness::FalseNegative.name(), std::slice::from_ref(item)),
                Wrong::Lingers(item) => (Witness::FalsePositive.name(), std::slice::from_ref(item)),
                _ => (&*wrong.kind().to_string(), &[][..]),
            };
            trial.count(&format!("{}{AFTER}{after}", wrong.kind()), 1);
            trial.witness(kind, items);
        }
        Ok(u64::from(!slips.is_empty()))
    }

    fn describe(&self, _: &Matchup, record: &Record, details: &mut Details) {
        SLIPS.set(details, record.counts.clone());
    }
}

/// One way in which the scripts of a cell went wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slips {
    /// What was wrong.
    pub kind: SlipKind,
    /// What it followed.
    pub after: Occasion,
    /// The trials that showed it.
    pub trials: u64,
}

impl Slips {
    /// Those among a cell's details, or `None` if it played no scripts.
    pub fn among(details: &Details) -> Option<Vec<Self>> {
        let read = |(name, trials): (String, u64)| {
            let words = name.split_once(AFTER)?;
            let (kind, after) = serde_json::from_value(serde_json::json!(words)).ok()?;
            Some(Self {
                kind,
                after,
                trials,
            })
        };
        Some(SLIPS.get(details)?.into_iter().filter_map(read).collect())
    }
}
