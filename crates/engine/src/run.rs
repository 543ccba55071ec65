mod ladder;
mod search;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use filterduel_challenger::{PlayableCell, Record, guard};
use filterduel_core::{Error, ErrorKind, Registry, Result};
use filterduel_results::{Cell, Group, Idle, Results, Shard};
use rayon::prelude::*;

use crate::event::Listener;
use crate::plan::{Plan, Planned};
use crate::play::Schedule;
use crate::rank::costs;
use crate::store::{Opened, Store};
use crate::{Event, KeyFile, KeyFormat, Options, Rank, Suite, summary};

const MAX_JOBS: usize = 4096;

/// A suite about to be played.
#[must_use]
pub struct Run<'a> {
    registry: &'a Registry,
    suite: Suite,
    options: Options,
    keys: Option<KeyFile>,
    jobs: Option<usize>,
    shard: Option<Shard>,
    out: Option<PathBuf>,
    listener: Listener,
}

impl<'a> Run<'a> {
    /// A run of the whole suite as written, on all cores, that saves nothing.
    pub fn new(registry: &'a Registry, suite: Suite) -> Self {
        Self {
            registry,
            suite,
            options: Options::default(),
            keys: None,
            jobs: None,
            shard: None,
            out: None,
            listener: Arc::new(|_| ()),
        }
    }

    /// Overrides the suite's settings.
    pub fn options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// Plays on the keys of a file.
    pub fn keys(mut self, file: KeyFile) -> Self {
        self.keys = Some(file);
        self
    }

    /// Uses this many threads. The cells are the same for any number.
    pub fn jobs(mut self, threads: usize) -> Self {
        self.jobs = Some(threads);
        self
    }

    /// Plays one part of the run, with the error budget of the whole.
    pub fn shard(mut self, shard: Shard) -> Self {
        self.shard = Some(shard);
        self
    }

    /// Saves progress and results in a folder, and resumes from what it holds.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// Hears of the run's progress, from any thread.
    pub fn listen(mut self, listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        self.listener = Arc::new(listener);
        self
    }

    /// Plays every cell. A plug-in's failure is a cell's verdict, and only bad input or a failure
    /// to save is an error.
    pub fn play(self) -> Result<Results> {
        self.on_threads(Self::play_here)
    }

    /// Opens the suite's key file, and does the work on as many threads as were asked for.
    fn on_threads(mut self, work: impl FnOnce(&Self) -> Result<Results> + Send) -> Result<Results> {
        self.open_keys()?;
        match self.jobs {
            None => work(&self),
            Some(jobs @ 1..=MAX_JOBS) => rayon::ThreadPoolBuilder::new()
                .num_threads(jobs)
                .build()
                .map_err(|cause| Error::invalid(format!("cannot start {jobs} threads: {cause}")))?
                .install(|| work(&self)),
            Some(jobs) => Err(Error::invalid(format!(
                "`jobs` must be from 1 to {MAX_JOBS}, not {jobs}"
            ))),
        }
    }

    /// Opens each cell as [`play`](Self::play) would, for a caller that wants single trials.
    #[doc(hidden)]
    pub fn playables(mut self) -> Result<Vec<Result<PlayableCell>>> {
        self.open_keys()?;
        Ok(self
            .plan()?
            .cells
            .into_iter()
            .map(|cell| cell.playable)
            .collect())
    }

    fn open_keys(&mut self) -> Result<()> {
        if let (None, Some(path)) = (&self.keys, &self.suite.keys) {
            self.keys = Some(KeyFile::open(path, KeyFormat::default())?);
        }
        Ok(())
    }

    fn plan(&self) -> Result<Plan> {
        let keys = self.keys.as_ref();
        Plan::new(
            self.registry,
            &self.suite,
            self.options,
            keys,
            &self.listener,
        )
    }

    /// A further plan of this run. The first has already told of the key file.
    fn plan_again(&self, suite: &Suite, options: Options) -> Result<Plan> {
        let listener = self.listener.clone();
        let listener: Listener = Arc::new(move |event| match event {
            Event::Notice(_) => {}
            other => listener(other),
        });
        Plan::new(self.registry, suite, options, self.keys.as_ref(), &listener)
    }

    /// The saved results of the run with this identity, or else those of `work`, which are saved.
    fn stored(
        &self,
        identity: &str,
        work: impl FnOnce(Option<&Store>) -> Result<Results>,
    ) -> Result<Results> {
        let store = match &self.out {
            None => None,
            Some(folder) => match Store::open(folder, identity, self.shard, &self.listener)? {
                Opened::Finished(results) => return Ok(self.derived(*results)),
                Opened::Unfinished(store) => Some(store),
            },
        };
        let mut results = work(store.as_ref())?;
        results.suite.clone_from(&self.suite.name);
        (results.run, results.shard) = (identity.to_owned(), self.shard);
        let results = self.derived(results);
        store.map_or(Ok(()), |store| store.finish(&results))?;
        Ok(results)
    }

    fn play_here(&self) -> Result<Results> {
        let (clock, plan) = (Instant::now(), self.plan()?);
        let is_contest = self.suite.rank.as_ref().is_some_and(Rank::is_of_attacks);
        if is_contest && self.shard.is_some() {
            return Err(Error::invalid(
                "a ranking of attacks cannot be split into shards",
            ));
        }
        let identity = plan.identity() + if is_contest { "-attacks" } else { "" };
        self.stored(&identity, |store| {
            let mut results = match is_contest {
                true => self.climb_ladders(&plan, store)?,
                false => self.play_cells(&plan, store)?,
            };
            results.why.clone_from(&self.suite.why);
            (results.alpha, results.keys, results.idle) = (plan.alpha, plan.keys, plan.idle);
            let left_out = self
                .suite
                .rank
                .iter()
                .flat_map(|rank| rank.left_out(&results.attacks));
            let is_new = |new: &Idle| results.idle.iter().all(|known| known.name != new.name);
            let left_out = Vec::from_iter(left_out.filter(is_new));
            results.idle.extend(left_out);
            results.seconds = clock.elapsed().as_secs_f64();
            Ok(results)
        })
    }

    fn play_cells(&self, plan: &Plan, store: Option<&Store>) -> Result<Results> {
        let own = plan
            .cells
            .iter()
            .enumerate()
            .filter(|(index, _)| self.place(*index).is_some());
        let own: Vec<_> = own.collect();
        (self.listener)(Event::Started(own.len()));
        let cells = own.into_par_iter().with_max_len(1).map(|(index, planned)| {
            let cell = self.play_cell(index, planned, store);
            (self.listener)(Event::Finished);
            cell
        });

        let mut results = Results::new(plan.seed, cells.collect::<Result<_>>()?);
        // The first shard measures for all, since a merge takes the rest from that one.
        if self.shard.is_none_or(|shard| shard.index() == 0) {
            results.costs = costs::measure(plan);
        }
        let groups = plan.groups.iter().cloned();
        results.groups = groups.map(|group| self.own_part(group)).collect();
        results.gaps.clone_from(&plan.gaps);
        Ok(results)
    }

    /// The order of a ranking is no part of what is played, so saved results may take another.
    fn derived(&self, mut results: Results) -> Results {
        let of_filters = self
            .suite
            .rank
            .as_ref()
            .filter(|rank| !rank.is_of_attacks());
        results.threat = of_filters.map(|rank| rank.threat.clone());
        filterduel_results::ranking::derive(&mut results);
        crate::describe(&mut results, self.registry);
        results
    }

    fn play_cell(&self, index: usize, planned: &Planned, store: Option<&Store>) -> Result<Cell> {
        let (blank, name) = (&planned.blank, planned.name());
        let mut saved = Ok(());
        let played = guard(|| {
            let playable = planned.playable.as_ref().map_err(Error::clone)?;
            let schedule = Schedule::new(playable, planned.options);
            let mut record = store
                .and_then(|store| store.record(index))
                .unwrap_or_default();
            schedule.play(playable, &mut record, |record: &Record| {
                let (done, most) = (record.tally.trials(), schedule.most_trials());
                (self.listener)(Event::Trials {
                    cell: &name,
                    done,
                    most,
                });
                saved = store.map_or(Ok(()), |store| store.update(index, record));
                saved.clone()
            })?;
            summary::played(blank.clone(), playable, &schedule, &record)
        });
        saved?;
        played.or_else(|error| match error.kind() {
            // In a ranking the user chose no attack, and one that refuses the size is just untried.
            ErrorKind::Invalid if self.suite.rank.is_some() => {
                Ok(summary::unplayed(blank.clone(), &Error::unsupported(error)))
            }
            ErrorKind::Invalid => Err(error),
            _ => Ok(summary::unplayed(blank.clone(), &error)),
        })
    }

    /// Where a cell of the whole run lies in this run's results, if it does.
    fn place(&self, cell: usize) -> Option<usize> {
        self.shard.map_or(Some(cell), |shard| {
            (cell % shard.count() == shard.index()).then_some(cell / shard.count())
        })
    }

    fn own_part(&self, mut group: Group) -> Group {
        let relocate = |cell: &mut usize| self.place(*cell).map(|place| *cell = place).is_some();
        group.cells.retain_mut(relocate);
        group
            .expect
            .retain_mut(|expected| relocate(&mut expected.cell));
        group
    }
}
