//! Raises each attack's budget until it is proven to double the promised rate.

use std::collections::BTreeMap;

use filterduel_challenger::PlayableCell;
use filterduel_core::{Access, Error, Result};
use filterduel_results::{Cell, Results, Verdict};
use filterduel_stats::Metric;
use rayon::prelude::*;

use crate::plan::{Plan, Planned};
use crate::store::Store;
use crate::{Event, Options, Run, Suite, summary};

/// Rung r has a budget of 2^r. Each ladder's share of `alpha` is split over all that it may have.
const RUNGS: u32 = 40;
const USUAL_TOP: u32 = 24;
/// A ladder climbs this many rungs at a time, and fills the rest in once one is enough.
const STRIDE: u32 = 3;
/// It ends at this many times what the attack says it needs, or at this many false positives.
const BEYOND_NEED: f64 = 64.0;
const POSITIVES: f64 = 64.0;
/// A cell's cap on work. One with a break in sight goes on for longer.
const WORK: u64 = 1_000_000;

struct Ladder<'p> {
    base: &'p Planned,
    playable: &'p PlayableCell,
    top: u32,
    cells: BTreeMap<u32, Cell>,
}

impl<'p> Ladder<'p> {
    fn new(base: &'p Planned, playable: &'p PlayableCell, flags: Options) -> Self {
        let need = playable.least_budget().unwrap_or_default();
        let usual = (BEYOND_NEED * need.queries.max(need.offline) as f64)
            .max(POSITIVES / base.blank.fpr)
            .min(f64::from(USUAL_TOP).exp2());
        let given = flags
            .queries
            .max(flags.offline.filter(|_| works_offline(playable)));
        let top = given.map_or(usual.log2().ceil() as u32, |most| most.max(1).ilog2());
        Self {
            base,
            playable,
            top: top.min(RUNGS - 1),
            cells: BTreeMap::new(),
        }
    }

    /// The rungs to play now. There are none once its cost is known.
    fn next(&self) -> Vec<u32> {
        let has = |verdict| {
            self.cells
                .iter()
                .find(move |(_, cell)| cell.verdict == verdict)
        };
        if has(Verdict::Error).is_some() {
            return Vec::new();
        } else if let Some((enough, _)) = has(Verdict::Broken) {
            return (0..*enough)
                .filter(|rung| !self.cells.contains_key(rung))
                .collect();
        }
        // A longer stream can undo what a shorter one achieved, so there no rung is skipped.
        let stride = if self.playable.briefing().window.is_some() {
            1
        } else {
            STRIDE
        };
        match self.cells.last_key_value() {
            None => vec![0],
            Some((last, _)) if *last < self.top => vec![self.top.min(last + stride)],
            Some(_) => Vec::new(),
        }
    }

    /// The budget goes to queries, or to offline work with as few queries as the attack needs.
    fn options(&self, rung: u32) -> Options {
        let (budget, mut options) = (1 << rung, self.base.options);
        (options.queries, options.offline) = match self.playable.least_budget() {
            Some(need) if works_offline(self.playable) => {
                (Some(need.queries.clamp(1, budget)), Some(budget))
            }
            _ => (Some(budget), None),
        };
        let max_work = options.max_work.unwrap_or(WORK);
        options.tolerance(1.0).margin(2.0).max_work(max_work)
    }
}

fn works_offline(playable: &PlayableCell) -> bool {
    playable.matchup().needs.access.grants(Access::Replica)
}

impl Run<'_> {
    pub(super) fn climb_ladders(&self, plan: &Plan, store: Option<&Store>) -> Result<Results> {
        let open =
            (plan.cells.iter()).filter_map(|cell| Some((cell, cell.playable.as_ref().ok()?)));
        let open =
            open.filter(|(_, playable)| !matches!(playable.terms().metric, Metric::Measured));
        let mut ladders =
            Vec::from_iter(open.map(|(cell, playable)| Ladder::new(cell, playable, self.options)));
        let share = plan.alpha / (ladders.len().max(1) as f64 * f64::from(RUNGS));
        (self.listener)(Event::Started(ladders.len()));
        loop {
            let rungs = ladders.iter().enumerate();
            let rungs = rungs.flat_map(|(index, ladder)| {
                ladder.next().into_iter().map(move |rung| (index, rung))
            });
            let rungs = Vec::from_iter(rungs);
            if rungs.is_empty() {
                break;
            }
            let mut suite = Suite::default();
            for (index, rung) in &rungs {
                let (ladder, cell) = (&ladders[*index], &ladders[*index].base.blank);
                let (filter, adversary) = (cell.filter.parse()?, cell.adversary.parse()?);
                suite = suite.cell(filter, adversary, cell.game.parse()?, ladder.options(*rung));
            }
            let mut round = self.plan_again(&suite, Options::default().seed(plan.seed))?;
            let played = (round.cells.par_iter_mut().zip(&rungs).with_max_len(1)).map(
                |(cell, (index, rung))| {
                    (cell.options.alpha, cell.blank.alpha) = (Some(share), share);
                    self.play_cell(index * RUNGS as usize + *rung as usize, cell, store)
                },
            );
            for (cell, (index, rung)) in played.collect::<Result<Vec<_>>>()?.into_iter().zip(rungs)
            {
                ladders[index].cells.insert(rung, cell);
                if ladders[index].next().is_empty() {
                    (self.listener)(Event::Finished);
                }
            }
        }
        // What only an adapter kept from playing stays in sight.
        let unplayed = plan.cells.iter().filter_map(|cell| {
            Some(summary::unplayed(
                cell.blank.clone(),
                cell.playable.as_ref().err()?,
            ))
        });
        let cells = ladders
            .into_iter()
            .flat_map(|ladder| ladder.cells.into_values());
        let mut results = Results::new(plan.seed, cells.chain(unplayed).collect());
        if results.cells.is_empty() {
            let cause = "no attack fits any of these filters in a game with a promise";
            return Err(Error::invalid(cause));
        }
        results.attacks = filterduel_results::attack_costs(&results.cells);
        Ok(results)
    }
}
