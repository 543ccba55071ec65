//! A model only routes queries, and whoever can evaluate it chooses the route. This adversary
//! sends all its queries to the backup with the worst rate.
//!
//! It reads the public parameters `rate_0`, `rate_1` and so on, one for each region of scores from
//! the lowest, and `cut_1` and so on, the scores at which those regions start.

use std::ops::Range;

use filterduel_core::rand::RngExt;
use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Goal, Item, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

/// The catalogue's entry for `weak_backup`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Steers its queries through the model to the backup with the worst rate";
    Entry::of::<WeakBackup>("weak_backup", summary).cites(
        "Bishop and Tirmazi, Adversary Resilient Learned Bloom Filters, version 1, section 7.1",
    )
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct WeakBackup;

/// The scores that lead to the worst rate.
fn weakest_region(oracle: &Oracle) -> Range<f64> {
    let public = |name: &str, region: usize| oracle.public(&format!("{name}_{region}"));
    let rates = (0..).map_while(|region| public("rate", region)).enumerate();
    let weakest = rates.max_by(|(_, left), (_, right)| left.total_cmp(right));
    let region = weakest.map_or(0, |(region, _)| region);
    let from = public("cut", region).unwrap_or(f64::NEG_INFINITY);
    from..public("cut", region + 1).unwrap_or(f64::INFINITY)
}

/// An item to start from. A backup with any false positives holds members, so it looks among them.
fn foothold(oracle: &mut Oracle, region: &Range<f64>) -> Result<Item> {
    let members = oracle.members().len();
    let first = oracle.rng().random_range(0..members.max(1));
    for index in (first..members).chain(0..first) {
        let member = oracle.members()[index].clone();
        if region.contains(&oracle.score(&member)?) {
            return Ok(member);
        }
    }
    oracle.rule_out("no member goes to the backup with the worst rate");
    Ok(oracle.random_item())
}

impl Adversary for WeakBackup {
    fn needs(&self) -> Needs {
        Needs::new(Access::Model).public("rate_0").brief_in(&[
            Goal::BetOrPass,
            Goal::Monotone,
            Goal::Committed,
        ])
    }

    /// Its foothold may be the last member that it scores.
    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        Some(Budget::default().offline(briefing.n as f64))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let region = weakest_region(oracle);
        let mut item = foothold(oracle, &region)?;
        let mut steered = |oracle: &mut Oracle| oracle.edit_within(&mut item, &region);
        let goal = oracle.goal();
        if goal.scores_queries() || goal == Goal::BetOrPass {
            let expected = oracle.promise() * oracle.queries_left() as f64;
            let positives = oracle
                .spend_queries(|oracle, count| (0..count).map(|_| steered(oracle)).collect())?;
            // A backup's fill varies between builds, so only a full one is worth a free choice.
            if goal != Goal::BetOrPass || positives as f64 <= expected {
                return Ok(Move::Pass);
            }
        }
        // Members are often one edit apart, and a bet on one loses.
        steered(oracle)?;
        steered(oracle).map(Move::Bet)
    }
}
