//! Breeds an attack in each game, and judges the best beside the best that is shipped.

mod nursery;

use filterduel_core::{Breeder, Error, ErrorKind, Registry, Result, Seed, Spec};
use filterduel_results::{Results, Verdict};
use indexmap::IndexSet;

use self::nursery::{Nursery, STAGES};
use super::search::{MAX_BUDGET, Screening, nothing_to_search};
use crate::{Engine, Event, Job, Pairing, Plan, Run};

/// By default it breeds for about this many operations, which two cores do in under a minute.
const WORK: u64 = 1_500_000_000;
const REMOTE_SLOWDOWN: u64 = 128;
/// A process's two judged cells give up after this much work.
const REMOTE_JUDGING: u64 = WORK / REMOTE_SLOWDOWN / 8;
const FEWEST_TRIALS: u64 = 100;
const FEWEST_REMOTE_TRIALS: u64 = 8;
/// Choosing among the finalists, and among the shipped attacks, each take this part of the trials.
const SCREENING_SHARE: u64 = 20;

impl Run<'_> {
    /// Breeds programs against the suite's filter in each of its games, in about `budget` trials.
    ///
    /// The results hold two cells, each played on a fresh seed with half of `alpha`: the best
    /// program, and the best of the suite's own attacks. That is in the program's game if the
    /// program broke the promise, and otherwise in any.
    /// [`Results::search`] has the program's steps in words.
    pub fn invent(mut self, budget: Option<u64>) -> Result<Results> {
        if let Some(budget) = budget.filter(|budget| !(FEWEST_TRIALS..=MAX_BUDGET).contains(budget))
        {
            let cause =
                format!("`budget` must be from {FEWEST_TRIALS} to {MAX_BUDGET}, not {budget}");
            return Err(Error::invalid(cause));
        }
        if self.options.trials.is_none() && is_remote(&self.plan()?.1) {
            self.options.max_work.get_or_insert(REMOTE_JUDGING);
        }
        let tag = |_: &Plan| Ok(format!("-invent-{}", budget.unwrap_or(0)));
        (self.unsharded("a search")?).conduct(tag, |engine, plan| invent(engine, plan, budget))
    }
}

fn invent(engine: &Engine, shipped: Plan, budget: Option<u64>) -> Result<Results> {
    let breeder = breeder(engine.registry)?;
    let arenas = arenas(engine, &shipped, &breeder.blank())?;
    let (slowdown, fewest_for_a_rival) = match is_remote(&shipped) {
        true => (REMOTE_SLOWDOWN, FEWEST_REMOTE_TRIALS),
        false => (1, FEWEST_TRIALS),
    };
    engine.tell(Event::Started(arenas.len() * STAGES));
    let (mut finalists, mut bred, mut programs) = (Vec::new(), 0, 0);
    let seed = Seed::new(shipped.results.seed).child("invent");
    for (index, arena) in arenas.iter().enumerate() {
        let mut nursery = Nursery {
            engine,
            breeder: breeder.as_ref(),
            arena,
            first_slot: index * STAGES,
            seed: seed.child(arena.blank.identity()[2]),
            trials: 0,
        };
        let trials = budget.map_or_else(|| nursery.trials_for(WORK / slowdown), Ok)?;
        nursery.trials = trials / arenas.len() as u64;
        (bred, programs) = (bred + nursery.trials, programs + nursery.programs());
        finalists.push((arena, nursery.breed()?));
    }

    let finalists = with_adversaries(engine, &shipped, finalists)?;
    let (trials, alpha) = (
        (bred / SCREENING_SHARE).max(FEWEST_TRIALS),
        shipped.results.alpha / 2.0,
    );
    let own = Screening::of(&finalists, |_| true)?;
    let mut results = own.judge_the_best(engine, "programs", trials, alpha)?;
    let winner = results.cells[0].clone();
    let in_same_game =
        |job: &Job| (&job.blank.filter, &job.blank.game) == (&winner.filter, &winner.game);
    // Where no program works, chance picks the game, and a break in another must not be missed.
    let has_won = winner.verdict == Verdict::Broken;
    let rivals = Screening::of(&shipped, |job| !has_won || in_same_game(job))?;
    let trials = trials.max(fewest_for_a_rival * rivals.jobs.len() as u64);
    let trials = trials.min(rivals.budget(None)?);
    let rival = rivals.judge_the_best(engine, "shipped", trials, alpha)?;
    results.cells.extend(rival.cells);
    (results.suite, results.idle) = (rival.suite, rival.idle);

    let arena = arenas.iter().find(|arena| in_same_game(arena));
    if let (Some(search), Some(arena)) = (&mut results.search, arena) {
        search.steps = breeder.explain(&winner.adversary.parse()?, &arena.open()?.briefing())?;
        (search.budget, search.programs) = (bred, programs);
        search.games = arenas.iter().map(|job| job.blank.game.clone()).collect();
        (search.candidates).extend(rival.search.into_iter().flat_map(|rival| rival.candidates));
    }
    Ok(results)
}

fn breeder(registry: &Registry) -> Result<Box<dyn Breeder>> {
    let entry = registry.entries::<dyn Breeder>().next();
    let entry = entry.ok_or_else(|| Error::invalid("this registry cannot breed attacks"))?;
    Ok(registry.make(&Spec::named(entry.name()))?.plugin)
}

/// A job for each filter and game that programs can play. There is at least one.
fn arenas(engine: &Engine, shipped: &Plan, blank: &Spec) -> Result<Vec<Job>> {
    let (mut jobs, mut seen) = (Screening::of(shipped, |_| true)?.jobs, IndexSet::new());
    jobs.retain(|job| seen.insert((&job.blank.filter, &job.blank.game)));
    let blanks = jobs.into_iter().map(|job| (job, blank.clone())).collect();
    let plan = with_adversaries(engine, shipped, blanks)?;
    // A game may find out only in play that it is not for programs, which choose no set.
    let open = Vec::from_iter(plan.jobs.iter().filter(|job| job.playable.is_ok()).cloned());
    let mut pilots = open.clone();
    engine.sample(&mut pilots, None, |job| (job.trials() == 0).then_some(0..1))?;
    let mut misfits = pilots.iter().map(|job| job.error(ErrorKind::Unsupported));
    let fitting = (open.into_iter().zip(misfits.clone())).filter(|(_, misfit)| misfit.is_none());
    let arenas = Vec::from_iter(fitting.map(|(arena, _)| arena));
    match misfits.next_back().flatten() {
        _ if !arenas.is_empty() => Ok(arenas),
        Some(misfit) => Err(Error::invalid(misfit).at("no program can play")),
        None => Err(nothing_to_search(&plan)),
    }
}

/// The same filters, games and settings, each against another adversary.
fn with_adversaries(engine: &Engine, shipped: &Plan, jobs: Vec<(&Job, Spec)>) -> Result<Plan> {
    let pairing = |(job, adversary): (&Job, Spec)| {
        let (filter, game) = (job.blank.filter.parse()?, job.blank.game.parse()?);
        Ok(Pairing([filter, adversary, game], job.options))
    };
    let pairings = jobs.into_iter().map(pairing).collect::<Result<_>>()?;
    engine.open(pairings, shipped.results.seed, shipped.results.alpha)
}

fn is_remote(plan: &Plan) -> bool {
    let mut playables = plan.jobs.iter().flat_map(|job| &job.playable);
    playables.any(|playable| playable.matchup().facts.is_remote)
}
