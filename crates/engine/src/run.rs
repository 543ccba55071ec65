//! What the user asked for, and the steps that every campaign on a suite goes through.

use std::path::PathBuf;
use std::sync::Arc;

use filterduel_core::{Error, Registry, Result};
use filterduel_keys::{KeyFile, KeyFormat};
use filterduel_results::{Results, Shard, ranking};

use crate::{Engine, Event, Listener, Options, Plan, Rank, Store, Suite, describe};

/// A suite about to be played.
#[must_use]
pub struct Run<'a> {
    registry: &'a Registry,
    pub(crate) suite: Suite,
    pub(crate) options: Options,
    keys: Option<KeyFile>,
    jobs: Option<usize>,
    pub(crate) shard: Option<Shard>,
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

    /// An engine for this run, and the suite's plan.
    pub(crate) fn plan(&self) -> Result<(Engine<'a>, Plan)> {
        let options = self.options.over(self.suite.options);
        let mut engine = Engine::new(self.registry, options, self.jobs)?;
        engine.listener = self.listener.clone();
        engine.keys = match (&self.keys, &self.suite.keys) {
            (None, Some(path)) => Some(KeyFile::open(path, KeyFormat::default())?),
            (given, _) => given.clone(),
        };
        let plan = engine.on_threads(|| match &self.suite.rank {
            Some(rank) => engine.plan(
                &rank.suite(self.registry, options, engine.keys.as_ref())?,
                self.options,
            ),
            None => engine.plan(&self.suite, self.options),
        })?;
        Ok((engine, plan))
    }

    /// Refuses a shard of a campaign whose every batch depends on the last.
    pub(crate) fn unsharded(&self, campaign: &str) -> Result<&Self> {
        let refusal = Error::invalid(format!("{campaign} cannot be split into shards"));
        self.shard.map_or(Ok(self), |_| Err(refusal))
    }

    /// The results of a campaign on the suite's plan: those that the folder holds, or else new ones,
    /// which are saved. The `tag` tells its saved run from those of other campaigns on that plan.
    pub(crate) fn conduct(
        &self,
        tag: impl FnOnce(&Plan) -> Result<String>,
        campaign: impl FnOnce(&Engine, Plan) -> Result<Results>,
    ) -> Result<Results> {
        let (mut engine, plan) = self.plan()?;
        let identity = plan.identity() + &tag(&plan)?;
        let complete = |mut results: Results| {
            // The order of a ranking is no part of what is played, so saved results may take another.
            results.threat = self.suite.rank.as_ref().and_then(Rank::order);
            ranking::derive(&mut results);
            describe(&mut results, self.registry);
            results
        };
        if let Some(folder) = &self.out {
            let notice =
                |text| engine.tell(Event::Notice(&format!("{}: {text}", folder.display())));
            let (store, saved) = Store::of_run(folder, &identity, self.shard)?;
            if let Some(results) = saved {
                notice("this run is complete, so these are its saved results");
                return Ok(complete(results));
            } else if store.has_progress() {
                notice("resuming");
            }
            engine.store = Some(store);
        }
        let mut results = campaign(&engine, plan)?;
        (results.run, results.shard, results.seconds) = (identity, self.shard, engine.seconds());
        let results = complete(results);
        engine
            .store
            .map_or(Ok(()), |store| store.finish(&results))?;
        Ok(results)
    }
}

/// Refuses whatever playing the run would refuse at its start, and plays nothing.
pub fn check(run: &Run) -> Result<()> {
    run.plan().map(drop)
}
