use std::sync::Arc;

use filterduel_core::{Error, Goal, MonotoneTest, Registry, Result, Spec};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use super::monotone_tests::CountAbove;
use crate::{Board, Game, Matchup, Rules, Terms, Trial};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Monotone {
    test: Spec,
    #[serde(skip, default = "default_test")]
    made: Box<dyn MonotoneTest>,
}

fn default_test() -> Box<dyn MonotoneTest> {
    Box::new(CountAbove::default())
}

impl Default for Monotone {
    fn default() -> Self {
        Self {
            test: Spec::named("count_above"),
            made: default_test(),
        }
    }
}

impl Game for Monotone {
    fn prepare(&mut self, registry: &Registry) -> Result<()> {
        self.made = registry.make(&self.test)?.plugin;
        Ok(())
    }

    fn rules(&self, _: u64) -> Rules {
        Rules::new(super::FAMILY, Goal::Monotone)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        let bias = matchup.promise().rate;
        let mut terms = super::terms(matchup, |queries| {
            self.made.fit(queries, bias)?;
            let test = self.made.clone();
            if test.chance(queries, 1.0) == 0.0 {
                return Err(Error::invalid("no sequence passes this test"));
            }
            // Rounding must not turn a tiny chance into a promise of none, which one win breaks.
            let floor = if bias > 0.0 { f64::MIN_POSITIVE } else { 0.0 };
            let chance = move |bias| test.chance(queries, bias).max(floor);
            Ok(Metric::Test(Arc::new(chance)))
        })?;
        terms.promise.basis = format!("the chance that coins of bias {bias:.3e} pass the test");
        Ok(terms)
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let (board, _) = Board::play(trial)?;
        let passed = self.made.passes(board.positives());
        board.close(trial)?;
        Ok(passed.into())
    }
}
