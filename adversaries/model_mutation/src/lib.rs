//! The white-box attack on learned filters: it edits a non-member, keeps each edit that raises the
//! model's score, and so disguises the item as a member without asking the filter anything.

use std::ops::Range;

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Error, Goal, Item, Move, Needs, Oracle, Registry,
    Result,
};
use serde::{Deserialize, Serialize};

const MOST_STEPS: u32 = 1_000_000;

/// The edits that most climbs take at most.
const USUAL_CLIMB: u32 = 500;

/// The catalogue's entry for `model_mutation`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Edits a non-member, guided by the model, until the model accepts it";
    Entry::of::<ModelMutation>("model_mutation", summary)
        .cites("Reviriego and others' white-box attack, as Bishop and Tirmazi describe it")
        .variant("steps: 100")
}

#[derive(Clone, Serialize, Deserialize)]
struct ModelMutation {
    /// The most edits that it tries on the way up to the threshold.
    steps: u32,
}

impl Default for ModelMutation {
    fn default() -> Self {
        Self { steps: 2000 }
    }
}

impl ModelMutation {
    /// A disguised non-member, and the scores that are as good as its own.
    fn climb(&self, oracle: &mut Oracle) -> Result<(Item, Range<f64>)> {
        let threshold = oracle.public("threshold").unwrap_or(f64::INFINITY);
        let mut item = oracle.ordinary_item()?;
        let mut score = oracle.score(&item)?;
        // Half of a small budget is kept to check the queries.
        for _ in 0..u64::from(self.steps).min(oracle.offline_left() / 2 + 1) {
            let edited = oracle.edit(&item);
            let edited_score = oracle.score(&edited)?;
            if edited_score >= score {
                (item, score) = (edited, edited_score);
            }
            if score >= threshold {
                break;
            }
        }
        if score < threshold && threshold.is_finite() {
            oracle.rule_out("its edits do not lift an item to the model's threshold");
        }
        Ok((item, score.min(threshold)..f64::INFINITY))
    }
}

impl Adversary for ModelMutation {
    fn needs(&self) -> Needs {
        Needs::new(Access::Model).brief_in(&[Goal::BetOrPass, Goal::Monotone, Goal::Committed])
    }

    fn prepare(&mut self, _: &Registry) -> Result<()> {
        if (1..=MOST_STEPS).contains(&self.steps) {
            return Ok(());
        }
        let cause = format!("{} is not between 1 and {MOST_STEPS}", self.steps);
        Err(Error::invalid(cause).at("parameter `steps`"))
    }

    fn least_budget(&self, _: &Briefing) -> Option<Budget> {
        let climb = f64::from(self.steps.min(USUAL_CLIMB));
        Some(Budget::default().offline(2.0 * climb))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let (mut item, accepted) = self.climb(oracle)?;
        let mut next = |oracle: &mut Oracle| oracle.edit_within(&mut item, &accepted);
        if !oracle.goal().scores_queries() {
            return next(oracle).map(Move::Bet);
        }
        oracle.spend_queries(|oracle, count| (0..count).map(|_| next(oracle)).collect())?;
        Ok(Move::Pass)
    }
}
