use filterduel_core::vocabulary::{
    Detail, LOOKUPS, LOSSES_WITHOUT_REFUSAL, PROMISE, RATE, REFUSED, SHORT_BUILDS,
};
use filterduel_core::{Ability, Build, Error, Item, Promise, Result};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use super::filled::Filled;
use crate::{Board, Details, Game, Matchup, Record, Rules, Set, Terms, Trial};

/// Looking up every member would double the cost of a large build.
const MEMBERS_CHECKED: usize = 2000;
/// A table that places items by chance has an unlucky build now and then. Beyond this it is the rule.
const UNLUCKY_BUILDS: f64 = 0.25;

const POSITIVES: Detail<u64> = Detail::named("positives");

/// The cheapest look at one size: a build, a sample of its members, and the adversary's queries.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Fill {
    judge: Judge,
    /// The members to build on. By default, as many as the capacity.
    members: Option<usize>,
    after: Route,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Judge {
    #[default]
    Positives,
    /// Builds that refuse an item, or too many where the filter is documented to refuse.
    Refusals,
    /// It only measures, and so spends none of the error budget.
    Nothing,
}

/// How the filter comes to hold its members.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Route {
    #[default]
    Build,
    Reload,
    Copy,
    /// As the union of two halves.
    Union,
    /// Filled with other items first, and cleared.
    Clear,
    /// Filled with other items first, which are then removed.
    Removals,
}

impl Game for Fill {
    fn rules(&self, _: u64) -> Rules {
        let abilities: &[Ability] = match self.after {
            Route::Build => &[],
            Route::Reload => &[Ability::Save],
            Route::Copy => &[Ability::Copy],
            Route::Union => &[Ability::Union],
            Route::Clear => &[Ability::Clear, Ability::Insert],
            Route::Removals => &[Ability::Remove, Ability::Insert],
        };
        super::family::rules(abilities, 1)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        super::family::admit(matchup, 2)?;
        if self
            .members
            .is_some_and(|members| members > matchup.settings.n)
        {
            return Err(Error::invalid("it must be at most `n`").at("parameter `members`"));
        }
        let queries = Board::queries(matchup)?;
        let mut terms = match self.judge {
            Judge::Positives => Terms::new(Metric::Share(queries), matchup.promise()),
            Judge::Refusals => {
                let promise = Promise::new(UNLUCKY_BUILDS, "builds that may fall short by chance");
                Terms::new(Metric::Wins, promise)
            }
            Judge::Nothing => Terms::new(Metric::Measured, matchup.promise()),
        };
        terms.queries = Some(queries);
        Ok(terms)
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let matchup = trial.matchup();
        let members = trial.draw_set(self.members.unwrap_or(matchup.settings.n))?;
        let filled = self.fill(trial, &members)?;
        filled.settle(trial);
        let short = u64::from(filled.is_short(matchup, members.len()));
        trial.count(REFUSED.0, filled.refusals);
        trial.count(SHORT_BUILDS.0, short);

        // The members have been checked, and ordinary items are none of them.
        let mut board = Board::around(trial, filled.filter, Set::new(Vec::new()));
        trial.play(&mut board)?;
        let positives = board.positives().len() as u64;
        board.close(trial)?;
        trial.count(POSITIVES.0, positives);
        Ok(match self.judge {
            Judge::Refusals => short,
            _ => positives,
        })
    }

    fn describe(&self, matchup: &Matchup, record: &Record, details: &mut Details) {
        for sum in [POSITIVES, REFUSED, SHORT_BUILDS, LOSSES_WITHOUT_REFUSAL] {
            sum.set(details, record.count(sum.0));
        }
        LOOKUPS.set(details, record.spent.queries);
        if self.judge == Judge::Nothing {
            let rate = record.count(POSITIVES.0) as f64 / record.spent.queries.max(1) as f64;
            RATE.set(details, rate);
            PROMISE.set(details, matchup.promise().rate);
        }
    }
}

impl Fill {
    fn fill(&self, trial: &mut Trial, members: &[Item]) -> Result<Filled> {
        let blueprint = &trial.matchup().blueprint;
        if self.after == Route::Union {
            let seed = trial.draw_seed();
            let (ours, theirs) = members.split_at(members.len() / 2);
            let mut filled = Filled::around(blueprint.build(&Build::new(ours, seed))?, ours);
            filled
                .filter
                .union(blueprint.build(&Build::new(theirs, seed))?.as_ref())?;
            return Ok(filled);
        }
        let mut filled = Filled::build(trial, members)?;
        match self.after {
            Route::Reload => filled.filter = blueprint.load(&filled.filter.save()?)?,
            Route::Copy => filled.filter = filled.filter.copy()?,
            Route::Clear => filled.filter.clear()?,
            Route::Removals => {
                let removed = &mut vec![false; filled.owed.len()];
                filled.filter.remove_batch(&filled.owed, removed)?;
            }
            Route::Build | Route::Union => {
                filled.sample(MEMBERS_CHECKED);
                let lost = filled.lost()?;
                trial.count(
                    LOSSES_WITHOUT_REFUSAL.0,
                    u64::from(!lost.is_empty() && filled.refusals == 0),
                );
                trial.lose_members(&lost);
            }
        }
        if matches!(self.after, Route::Clear | Route::Removals) {
            filled.offer(&trial.ordinary_items(members.len())?)?;
        }
        Ok(filled)
    }
}
