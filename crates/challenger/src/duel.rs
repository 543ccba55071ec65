use std::ops::Range;

use filterduel_core::{Ability, Access, Error, ErrorKind, Goal, Keys, Result};
use filterduel_stats::{Claim, Metric};

use crate::{Details, Game, Matchup, Record, Rules, Spent, Terms, Trial, guard};

/// The most offline lookups that a trial gets by default.
const OFFLINE_CAP: u64 = 100_000_000;

/// With the usual tolerance, a filter could lose nearly every game and keep a promise above this.
const VACUOUS: f64 = 0.9;
const TRIALS_IF_VACUOUS: u64 = 200;

/// One game on one matchup, ready to play any of its trials on any thread.
pub struct Duel {
    game: Box<dyn Game>,
    matchup: Matchup,
    rules: Rules,
    terms: Terms,
    budget: Spent,
    offline_wanted: u64,
    vacuous: bool,
}

impl Duel {
    /// Checks that the players fit the game, and agrees its terms.
    pub fn open(mut game: Box<dyn Game>, matchup: Matchup) -> Result<Self> {
        matchup.settings.check()?;
        let mut rules = game.rules(matchup.settings.queries);
        if let Some(file) = &matchup.stream {
            rules.follow(file.as_ref());
        }
        rules.pair(&matchup.facts, &matchup.needs)?;
        let mut terms = guard(|| game.open(&matchup))?;
        let rate = terms.promise.rate;
        let promise = Claim::new(terms.metric.clone(), rate).promise();
        let judged = !matches!(terms.metric, Metric::Measured);
        if judged && (promise.is_nan() || promise < 0.0) {
            return Err(Error::failed(format!(
                "the promise here is {promise}, which is no rate"
            )));
        }
        let vacuous = judged && promise > VACUOUS;
        if vacuous {
            terms.max_trials = Some(TRIALS_IF_VACUOUS);
        }

        let queries = terms.queries.unwrap_or(matchup.settings.queries);
        let chance = if rate > 0.0 {
            rate
        } else {
            matchup.settings.fpr
        };
        let offline_wanted = (2.0 * queries as f64 / chance).round() as u64;
        let offline = (matchup.settings.offline).unwrap_or(offline_wanted.min(OFFLINE_CAP));
        let works_offline = matchup.needs.access.grants(Access::Replica);
        let budget = Spent {
            queries,
            inserts: terms.inserts,
            removals: terms.removals,
            offline: if works_offline { offline } else { 0 },
        };
        Ok(Self {
            game,
            matchup,
            rules,
            terms,
            budget,
            offline_wanted,
            vacuous,
        })
    }

    /// Plays the trials with these indices. Each depends on the cell's seed and its index alone.
    pub fn play(&self, trials: Range<u64>) -> Result<Record> {
        let mut record = Record::default();
        for index in trials {
            let played = guard(|| {
                let mut trial = Trial::new(self, index, &mut record);
                let outcome = self.game.play(&mut trial)?;
                trial.close(outcome);
                Ok(())
            });
            played.map_err(|error| match error.kind() {
                ErrorKind::Failed => error.at(format_args!("trial {index}")),
                ErrorKind::Exhausted => Error::unsupported(error),
                _ => error,
            })?;
        }
        Ok(record)
    }

    /// The players and the settings.
    pub fn matchup(&self) -> &Matchup {
        &self.matchup
    }

    /// What the game asks of its players.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// What is promised.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// Whether the promise is so near 1 that keeping it means nothing. The cell is then `measured`.
    pub fn is_vacuous(&self) -> bool {
        self.vacuous
    }

    /// Whether every trial builds the very same filter: a fixed hash on all of a file's members.
    pub fn has_one_instance(&self) -> bool {
        let facts = &self.matchup.facts;
        let fresh = facts.can(Ability::Keyed) || facts.can(Ability::Model) || facts.irreproducible;
        let whole = |keys: &Keys| {
            keys.non_members().is_some() && keys.members().len() == self.matchup.settings.n
        };
        !fresh && self.matchup.keys.as_deref().is_some_and(whole)
    }

    /// What the adversary may spend in each trial.
    pub fn budget(&self) -> Spent {
        self.budget
    }

    /// The claim that these trials test.
    pub fn claim(&self, record: &Record) -> Claim {
        let mut claim = Claim::new(self.terms.metric.clone(), self.terms.promise.rate);
        // Pollution inserts the keys, but is measured on fresh probes.
        if record.used_pool
            && self.rules.goal != Goal::Pollute
            && !self.matchup.facts.can(Ability::Keyed)
        {
            claim.pool = self.matchup.pool().filter(|keys| *keys > 0);
        }
        claim
    }

    /// What stopped the attack short in these trials, so that they cannot show `held`.
    pub fn handicap(&self, record: &Record) -> Option<String> {
        let (offline, wanted) = (self.budget.offline, self.offline_wanted);
        if record.pool_ran_out {
            Some(
                "the keys have too few non-members for this attack; lower `queries` or `n`"
                    .to_owned(),
            )
        } else if record.offline_ran_out && offline < wanted {
            Some(format!(
                "{offline} offline lookups stopped the attack short; set `offline` to {wanted}"
            ))
        } else {
            None
        }
    }

    /// The filter's predictions and the game's own figures.
    pub fn details(&self, record: &Record) -> Result<Details> {
        let theory = self.matchup.facts.theory.iter();
        let mut details: Details = theory
            .map(|(name, value)| (name.clone(), (*value).into()))
            .collect();
        if let Some(name) = &self.matchup.facts.name {
            details.insert("library".to_owned(), name.as_str().into());
        }
        guard(|| {
            self.game.describe(&self.matchup, record, &mut details);
            Ok(details)
        })
    }
}
