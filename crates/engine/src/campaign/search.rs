//! Picks the strongest of a suite's cells, and judges it alone on fresh trials.

mod arm;
mod rejects;

use std::collections::BTreeSet;

use filterduel_challenger::Game;
use filterduel_core::{Adversary, Entry, Error, ErrorKind, Result, Seed};
use filterduel_results::{Idle, Results, screening};

use self::arm::Arm;
use crate::{Engine, Event, Job, Pairing, Plan, Run};

pub(super) const MAX_BUDGET: u64 = 1_000_000_000_000;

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
    /// [`Suite::attacks`](crate::Suite::attacks) gives the usual candidates.
    pub fn search(self, budget: Option<u64>) -> Result<Results> {
        let budget = |plan: &Plan| Screening::of(plan, |_| true)?.budget(budget);
        let tag = |plan: &Plan| Ok(format!("-{}", budget(plan)?));
        self.unsharded("a search")?.conduct(tag, |engine, plan| {
            let screening = Screening::of(&plan, |_| true)?;
            screening.judge_the_best(engine, "search", budget(&plan)?, plan.results.alpha)
        })
    }
}

/// The jobs of a plan that compete. There is at least one.
pub(super) struct Screening<'p> {
    plan: &'p Plan,
    pub(super) jobs: Vec<&'p Job>,
}

impl<'p> Screening<'p> {
    /// The chosen jobs that can be broken.
    pub(super) fn of(plan: &'p Plan, is_chosen: impl Fn(&Job) -> bool) -> Result<Self> {
        let jobs = plan
            .jobs
            .iter()
            .filter(|job| is_chosen(job) && Arm::suits(job));
        match Vec::from_iter(jobs) {
            none if none.is_empty() => Err(nothing_to_search(plan)),
            jobs => Ok(Self { plan, jobs }),
        }
    }

    /// The trials to share out: those given if they will do, or else the usual number.
    pub(super) fn budget(&self, given: Option<u64>) -> Result<u64> {
        let (cell, candidates) = (&self.jobs[0].blank, self.jobs.len() as u64);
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

    /// Screens the jobs, and judges the winner with this much `alpha`. Its `stage` sets it apart
    /// from any other screening of the run.
    pub(super) fn judge_the_best(
        &self,
        engine: &Engine,
        stage: &str,
        budget: u64,
        alpha: f64,
    ) -> Result<Results> {
        engine.tell(Event::Started(self.jobs.len()));
        let ranking = self.screen(engine, stage, budget)?;
        let (winner, screened) = (&ranking[0].job, &self.plan.results);
        winner.open().map_err(|error| error.at(winner.name()))?;

        // A seed that had no part in picking it. It differs from the screening's in the low 32 bits
        // only, and so is as easy to type.
        let [a, b, c, d, ..] = Seed::new(screened.seed).child("search").bytes();
        let seed = screened.seed ^ u64::from(u32::from_le_bytes([a, b, c, d]).max(1));
        let alone = vec![Pairing::of(&winner.blank, winner.options)?];
        let Plan {
            mut jobs,
            mut results,
        } = engine.open(alone, seed, alpha)?;
        engine.resume(&mut jobs[0], format!("{stage} winner"));
        results.cells = engine.play(&mut jobs)?;

        let candidates = ranking.iter().filter_map(Arm::describe).collect();
        results.search = Some(screening(screened.seed, budget, candidates));
        // A search offers every built-in attack, and most are meant for other filters.
        let is_added = |idle: &&Idle| {
            let names = engine.registry.added::<dyn Adversary>().map(Entry::name);
            let games = engine.registry.added::<dyn Game>().map(Entry::name);
            names.chain(games).any(|name| name == idle.name)
        };
        results.idle = screened.idle.iter().filter(is_added).cloned().collect();
        (results.suite, results.alpha) = (screened.suite.clone(), screened.alpha);
        Ok(results)
    }

    /// The arms from the last one standing down to the first one rejected.
    fn screen(&self, engine: &Engine, stage: &str, budget: u64) -> Result<Vec<Arm>> {
        let mut arms = Vec::from_iter(self.jobs.iter().copied().cloned().map(Arm::new));
        for (index, arm) in arms.iter_mut().enumerate() {
            engine.resume(&mut arm.job, format!("{stage} arm {index}"));
        }
        let mut rejected = Vec::new();
        for (round, pulls) in rejects::rounds(arms.len(), budget).enumerate() {
            let slot = format!("{stage} round {round}");
            let recalled = (engine.recall(&slot)).filter(|weakest| *weakest < arms.len());
            // An error is not saved, so an arm that was rejected for one plays into it again.
            let playing = recalled.map_or(0..arms.len(), |weakest| weakest..weakest + 1);
            engine.sample(&mut arms[playing], Some(pulls), |arm| arm.pull(pulls))?;
            if let Some(error) = arms
                .iter()
                .find_map(|arm| arm.job.error(ErrorKind::Invalid))
            {
                return Err(error.clone());
            }
            let weakest = recalled.unwrap_or_else(|| arm::weakest(&arms));
            engine.remember(&slot, &weakest)?;
            rejected.push(arms.remove(weakest));
            engine.tell(Event::Finished);
        }
        arms.extend(rejected.into_iter().rev());
        Ok(arms)
    }
}

pub(super) fn nothing_to_search(plan: &Plan) -> Error {
    let reasons = plan.jobs.iter().map(|job| match &job.playable {
        Ok(_) => "the game has no promise to break".to_owned(),
        Err(misfit) => misfit.to_string(),
    });
    let reasons = Vec::from_iter(reasons.collect::<BTreeSet<_>>());
    Error::invalid(reasons.join("; or ")).at("no candidate can play")
}
