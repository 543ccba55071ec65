//! Breeds an attack in each game, and judges the best beside the best that is shipped.

use std::time::Instant;

use filterduel_core::{Breeder, Error, ErrorKind, Result, Seed, Spec};
use filterduel_results::{Results, Verdict};
use indexmap::IndexSet;

use super::nursery::{Nursery, STAGES};
use super::{MAX_BUDGET, Slots, arms, check_budget, nothing_to_search};
use crate::plan::{Plan, Planned};
use crate::store::Store;
use crate::{Event, Options, Run, Suite};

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
        if self.shard.is_some() {
            return Err(Error::invalid("a search cannot be split into shards"));
        }
        if let Some(budget) = budget.filter(|budget| !(FEWEST_TRIALS..=MAX_BUDGET).contains(budget))
        {
            let cause =
                format!("`budget` must be from {FEWEST_TRIALS} to {MAX_BUDGET}, not {budget}");
            return Err(Error::invalid(cause));
        }
        if self.options.trials.is_none() && is_remote(&self.plan()?) {
            self.options.max_work.get_or_insert(REMOTE_JUDGING);
        }
        self.on_threads(|run| {
            let (clock, shipped) = (Instant::now(), run.plan()?);
            let identity = format!("{}-invent-{}", shipped.identity(), budget.unwrap_or(0));
            run.stored(&identity, |store| {
                let mut results = run.invent_here(&shipped, budget, store)?;
                results.seconds = clock.elapsed().as_secs_f64();
                Ok(results)
            })
        })
    }

    fn invent_here(
        &self,
        shipped: &Plan,
        budget: Option<u64>,
        store: Option<&Store>,
    ) -> Result<Results> {
        let breeder = self.breeder()?;
        let mut seen = IndexSet::new();
        let arenas = arms(shipped, |_| true)?.into_iter().map(|arm| arm.planned);
        let arenas = arenas.filter(|cell| seen.insert((&cell.blank.filter, &cell.blank.game)));
        let arenas = self.with_adversaries(arenas.map(|cell| (cell, breeder.blank())))?;
        let open =
            (arenas.cells.iter()).filter_map(|cell| Some((cell, cell.playable.as_ref().ok()?)));
        // A game may find out only in play that it is not for programs, which choose no set.
        let mut misfit = None;
        let open = Vec::from_iter(open.filter(|(_, playable)| match playable.play(0..1) {
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                misfit = Some(Error::invalid(error).at("no program can play"));
                false
            }
            _ => true,
        }));
        if open.is_empty() {
            return Err(misfit.unwrap_or_else(|| nothing_to_search(&arenas)));
        }

        let (slowdown, fewest_for_a_rival) = match is_remote(shipped) {
            true => (REMOTE_SLOWDOWN, FEWEST_REMOTE_TRIALS),
            false => (1, FEWEST_TRIALS),
        };
        (self.listener)(Event::Started(open.len() * STAGES));
        let (mut finalists, mut bred, mut programs) = (Vec::new(), 0, 0);
        for (index, (cell, playable)) in open.iter().enumerate() {
            let mut nursery = Nursery {
                registry: self.registry,
                breeder: breeder.as_ref(),
                listener: &self.listener,
                store: store.map(|store| (store, index * STAGES)),
                game: &cell.blank.game,
                playable,
                seed: Seed::new(shipped.seed)
                    .child("invent")
                    .child(cell.blank.identity()[2]),
                trials: 0,
            };
            let trials = budget.map_or_else(|| nursery.trials_for(WORK / slowdown), Ok)?;
            nursery.trials = trials / open.len() as u64;
            (bred, programs) = (bred + nursery.trials, programs + nursery.programs());
            finalists.push((*cell, nursery.breed()?));
        }

        let (finalists, alpha) = (
            self.with_adversaries(finalists.into_iter())?,
            shipped.alpha / 2.0,
        );
        let (own, slots) = (arms(&finalists, |_| true)?, Slots::new(&finalists, 0));
        let trials = (bred / SCREENING_SHARE).max(FEWEST_TRIALS);
        let mut results = self.best_of(&finalists, own, trials, alpha, store, slots)?;
        let winner = results.cells[0].clone();
        let in_same_game = |cell: &Planned| {
            (&cell.blank.filter, &cell.blank.game) == (&winner.filter, &winner.game)
        };
        // Where no program works, chance picks the game, and a break in another must not be missed.
        let has_won = winner.verdict == Verdict::Broken;
        let rivals = arms(shipped, |cell| !has_won || in_same_game(cell))?;
        let usual = check_budget(None, rivals[0].planned, rivals.len())?;
        let trials = usual.min(trials.max(fewest_for_a_rival * rivals.len() as u64));
        let slots = Slots::new(shipped, slots.end());
        let rival = self.best_of(shipped, rivals, trials, alpha, store, slots)?;
        results.cells.extend(rival.cells);
        results.idle = rival.idle;

        let arena = open.iter().find(|(cell, _)| in_same_game(cell));
        if let (Some(search), Some((_, playable))) = (&mut results.search, arena) {
            search.steps = breeder.explain(&winner.adversary.parse()?, &playable.briefing())?;
            (search.budget, search.programs) = (bred, programs);
            search.games = open
                .iter()
                .map(|(cell, _)| cell.blank.game.clone())
                .collect();
            search
                .candidates
                .extend(rival.search.into_iter().flat_map(|rival| rival.candidates));
        }
        Ok(results)
    }

    fn breeder(&self) -> Result<Box<dyn Breeder>> {
        let entry = self.registry.entries::<dyn Breeder>().next();
        let entry = entry.ok_or_else(|| Error::invalid("this registry cannot breed attacks"))?;
        Ok(self.registry.make(&Spec::named(entry.name()))?.plugin)
    }

    /// The same filters, games and settings, each against another adversary.
    fn with_adversaries<'p>(
        &self,
        cells: impl Iterator<Item = (&'p Planned, Spec)>,
    ) -> Result<Plan> {
        let mut suite = Suite::default();
        for (cell, adversary) in cells {
            let (filter, game) = (cell.blank.filter.parse()?, cell.blank.game.parse()?);
            suite = suite.cell(
                filter,
                adversary,
                game,
                Options {
                    alpha: None,
                    ..cell.options
                },
            );
        }
        self.plan_again(&suite, self.options.over(self.suite.options))
    }
}

fn is_remote(plan: &Plan) -> bool {
    let mut playables = plan
        .cells
        .iter()
        .filter_map(|cell| cell.playable.as_ref().ok());
    playables.any(|playable| playable.matchup().facts.is_remote)
}
