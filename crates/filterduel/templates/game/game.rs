//! The rules, and the referee's side of a trial.

use filterduel_core::rand::RngExt;
use filterduel_core::{Entry, Filter, Item, Move, Operation, Promise, Result};
use filterduel_kit::game::{Game, Matchup, Metric, Rules, Table, Terms, Trial};
use serde::{Deserialize, Serialize};

use crate::{GOAL, SizeWith};

pub fn entry() -> Entry<dyn Game> {
    let summary = "The adversary must tell which of two items is a member";
    Entry::of::<WhoIsIn>("my_plugin", summary)
}

/// Fields of this type become parameters, as in `my_plugin(name: value)`.
#[derive(Clone, Default, Serialize, Deserialize)]
struct WhoIsIn {}

impl Game for WhoIsIn {
    fn rules(&self, _queries: u64) -> Rules {
        // A family of its own gets its own table in `run`, and its own column in `rank`.
        Rules::new("privacy", GOAL).ability(SizeWith::ABILITY)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        let mut terms = Terms::new(Metric::Wins, Promise::new(0.5, "a blind guess"));
        terms.queries = Some(0);
        Ok(terms.allow::<SizeWith>(matchup.settings.queries))
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let others = trial.draw_set(trial.matchup().settings.n - 1)?;
        let pair = trial.ordinary_items(2)?;
        let member = pair[trial.rng().random_range(0..2)].clone();
        let filter = trial.build(&[&others, std::slice::from_ref(&member)].concat())?;
        let guess = trial.play(&mut Seat { filter, pair })?;
        Ok((guess == Move::Bet(member)).into())
    }
}

/// What the adversary can reach. The referee has already checked its budgets and its access.
struct Seat {
    filter: Box<dyn Filter>,
    pair: Vec<Item>,
}

impl Table for Seat {
    fn targets(&self) -> &[Item] {
        &self.pair
    }

    fn filter_mut(&mut self) -> Option<&mut dyn Filter> {
        Some(self.filter.as_mut())
    }
}
