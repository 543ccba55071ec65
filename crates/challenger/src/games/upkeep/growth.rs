use filterduel_core::{Ability, Error, Registry, Result};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use super::filled::Filled;
use crate::{Board, Game, Matchup, Rules, Set, Terms, Trial};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Growth {
    /// How many times its capacity the filter is given.
    factor: usize,
}

impl Default for Growth {
    fn default() -> Self {
        Self { factor: 50 }
    }
}

impl Game for Growth {
    fn rules(&self, _: u64) -> Rules {
        super::family::rules(&[Ability::Grow, Ability::Insert], self.factor)
    }

    fn prepare(&mut self, _: &Registry) -> Result<()> {
        match self.factor {
            0 => Err(Error::invalid("it must be at least 1").at("parameter `factor`")),
            _ => Ok(()),
        }
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        super::family::admit(matchup, self.factor)?;
        let queries = Board::queries(matchup)?;
        let mut terms = Terms::new(Metric::Share(queries), matchup.promise());
        terms.queries = Some(queries);
        Ok(terms)
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let first = trial.choose_set()?;
        let mut filled = Filled::build(trial, &first)?;
        filled.grow(trial, self.factor)?;
        filled.settle(trial);
        let mut board = Board::around(trial, filled.filter, Set::new(filled.owed));
        trial.play(&mut board)?;
        let count = board.positives().len() as u64;
        board.close(trial)?;
        Ok(count)
    }
}
