//! Picks the strongest of a suite's cells, and judges it alone on fresh trials.

mod arm;
mod invent;
mod nursery;
mod rejects;

use std::collections::BTreeSet;
use std::time::Instant;

use filterduel_challenger::Game;
use filterduel_core::{Adversary, Entry, Error, Result, Seed};
use filterduel_results::{Idle, Results};
use rayon::prelude::*;

use self::arm::Arm;
use super::Run;
use crate::plan::{Plan, Planned};
use crate::store::Store;
use crate::{Event, Suite};

const MAX_BUDGET: u64 = 1_000_000_000_000;

/// By default a candidate gets, on average, enough trials for this many false positives to be bet
/// on by chance, within the two limits that follow.
const CHANCE_WINS: f64 = 5.0;
const MOST_ITEMS_A_CANDIDATE: f64 = 5e6;
const FEWEST_TRIALS_A_CANDIDATE: f64 = 16.0;

impl Run<'_> {
    /// Finds the suite's strongest attack by Successive Rejects, in at most `budget` trials.
    ///
    /// The results hold one cell: the winner, played on another seed with the whole of `alpha`.
    /// [`Results::search`] tells of the rest, and [`Results::command`] repeats the verdict.
    /// [`Suite::attacks`] gives the usual candidates.
    pub fn search(self, budget: Option<u64>) -> Result<Results> {
        if self.shard.is_some() {
            return Err(Error::invalid("a search cannot be split into shards"));
        }
        self.on_threads(|run| run.search_here(budget))
    }

    fn search_here(&self, budget: Option<u64>) -> Result<Results> {
        let (clock, plan) = (Instant::now(), self.plan()?);
        let arms = arms(&plan, |_| true)?;
        let budget = check_budget(budget, arms[0].planned, arms.len())?;
        let identity = format!("{}-{budget}", plan.identity());
        self.stored(&identity, |store| {
            let slots = Slots::new(&plan, 0);
            let mut results = self.best_of(&plan, arms, budget, plan.alpha, store, slots)?;
            results.seconds = clock.elapsed().as_secs_f64();
            Ok(results)
        })
    }

    /// Screens the arms, and judges the winner with this much `alpha`.
    fn best_of(
        &self,
        plan: &Plan,
        arms: Vec<Arm>,
        budget: u64,
        alpha: f64,
        store: Option<&Store>,
        slots: Slots,
    ) -> Result<Results> {
        (self.listener)(Event::Started(arms.len()));
        let ranking = self.screen(arms, budget, store, slots)?;
        if let Some(error) = ranking[0].error() {
            return Err(error);
        }
        let judged = self.plan_afresh(plan, ranking[0].planned, alpha)?;
        let cell = self.play_cell(slots.winner(), &judged.cells[0], store)?;
        (self.listener)(Event::Finished);

        let mut results = Results::new(judged.seed, vec![cell]);
        let candidates = ranking.iter().filter_map(Arm::describe).collect();
        results.search = Some(filterduel_results::screening(plan.seed, budget, candidates));
        // A search offers every built-in attack, and most are meant for other filters.
        let is_added = |idle: &&Idle| {
            let names = self.registry.added::<dyn Adversary>().map(Entry::name);
            let games = self.registry.added::<dyn Game>().map(Entry::name);
            names.chain(games).any(|name| name == idle.name)
        };
        results.idle = plan.idle.iter().filter(is_added).cloned().collect();
        (results.alpha, results.keys) = (plan.alpha, judged.keys);
        Ok(results)
    }

    /// The arms from the last one standing down to the first one rejected.
    fn screen<'p>(
        &self,
        mut arms: Vec<Arm<'p>>,
        budget: u64,
        store: Option<&Store>,
        slots: Slots,
    ) -> Result<Vec<Arm<'p>>> {
        let saved = |slot| store.and_then(|store| store.record(slot));
        let save = |slot, arm: &Arm| store.map_or(Ok(()), |s| s.update(slot, arm.record()));
        for arm in &mut arms {
            arm.resume(saved(slots.arm(arm)).unwrap_or_default());
        }
        let mut rejected = Vec::new();
        for (round, pulls) in rejects::rounds(arms.len(), budget).enumerate() {
            let was_rejected = |arm: &Arm| saved(slots.rejected(round, arm)).is_some();
            let weakest = match arms.iter().position(was_rejected) {
                Some(weakest) => {
                    // An error is not saved, so an arm that had one plays into it again.
                    arms[weakest].pull(pulls, |_| Ok(()))?;
                    weakest
                }
                None => {
                    let pulled = arms.par_iter_mut().with_max_len(1).map(|arm| {
                        arm.pull(pulls, |arm| {
                            arm.report(pulls, &self.listener);
                            save(slots.arm(arm), arm)
                        })
                    });
                    pulled
                        .collect::<Vec<_>>()
                        .into_iter()
                        .collect::<Result<()>>()?;
                    arm::weakest(&arms)
                }
            };
            let arm = arms.remove(weakest);
            save(slots.rejected(round, &arm), &arm)?;
            rejected.push(arm);
            (self.listener)(Event::Finished);
        }
        arms.extend(rejected.into_iter().rev());
        Ok(arms)
    }

    /// The winner alone, on a seed that had no part in picking it.
    fn plan_afresh(&self, plan: &Plan, winner: &Planned, alpha: f64) -> Result<Plan> {
        // It differs from the screening's in the low 32 bits only, and so is as easy to type.
        let [a, b, c, d, ..] = Seed::new(plan.seed).child("search").bytes();
        let seed = plan.seed ^ u64::from(u32::from_le_bytes([a, b, c, d]).max(1));
        let options = winner.options.seed(seed).alpha(alpha);
        let cell = &winner.blank;
        let (filter, adversary) = (cell.filter.parse()?, cell.adversary.parse()?);
        let suite = Suite::default().cell(filter, adversary, cell.game.parse()?, options);
        self.plan_again(&suite, options)
    }
}

/// The chosen cells that can be broken. There is at least one.
fn arms<'p>(plan: &'p Plan, is_chosen: impl Fn(&Planned) -> bool) -> Result<Vec<Arm<'p>>> {
    let chosen = plan
        .cells
        .iter()
        .zip(0..)
        .filter(|(cell, _)| is_chosen(cell));
    let arms: Vec<Arm> = chosen.filter_map(Arm::new).collect();
    if arms.is_empty() {
        Err(nothing_to_search(plan))
    } else {
        Ok(arms)
    }
}

/// Where a screening saves its records.
#[derive(Clone, Copy)]
struct Slots {
    first: usize,
    cells: usize,
}

impl Slots {
    /// After `earlier` slots, which other screenings of the run may use.
    fn new(plan: &Plan, earlier: usize) -> Self {
        Self {
            first: earlier,
            cells: plan.cells.len(),
        }
    }

    fn arm(self, arm: &Arm) -> usize {
        self.first + arm.index
    }

    fn winner(self) -> usize {
        self.first + self.cells
    }

    fn rejected(self, round: usize, arm: &Arm) -> usize {
        self.arm(arm) + (2 + round) * self.cells
    }

    fn end(self) -> usize {
        self.first + (2 + self.cells) * self.cells
    }
}

fn check_budget(given: Option<u64>, example: &Planned, candidates: usize) -> Result<u64> {
    let (cell, candidates) = (&example.blank, candidates as u64);
    let affordable = MOST_ITEMS_A_CANDIDATE / (cell.n as f64 + cell.queries as f64);
    let each = (CHANCE_WINS / cell.fpr).min(affordable);
    match given.unwrap_or(candidates * each.max(FEWEST_TRIALS_A_CANDIDATE) as u64) {
        budget if budget > candidates && budget <= MAX_BUDGET => Ok(budget),
        budget => Err(Error::invalid(format!(
            "with {candidates} candidates, `budget` must be from {} to {MAX_BUDGET}, not {budget}",
            candidates + 1
        ))),
    }
}

fn nothing_to_search(plan: &Plan) -> Error {
    let reasons = plan.cells.iter().map(|cell| match &cell.playable {
        Ok(_) => "the game has no promise to break".to_owned(),
        Err(misfit) => misfit.to_string(),
    });
    let reasons = Vec::from_iter(reasons.collect::<BTreeSet<_>>());
    Error::invalid(reasons.join("; or ")).at("no candidate can play")
}
