use std::sync::Arc;
use std::time::Duration;

use filterduel_core::{Blueprint, Design, Entry, Registry, Result, Sizing, Spec};
use filterduel_engine::{Engine, Event, Listener, Options, Plan};
use filterduel_results::Results;

use crate::probe::Probe;
use crate::{Evidence, Replay, Report, battery};

/// The name of a filter that was given as a value, and so has no spec.
const GIVEN: &str = "your_filter";

type Watcher = Box<dyn Fn(&Report) + Send + Sync>;

/// An audit about to be played.
#[must_use]
pub struct Audit {
    pub(crate) registry: Registry,
    pub(crate) filter: Spec,
    pub(crate) against: Option<Spec>,
    pub(crate) baseline: Option<Results>,
    pub(crate) battery: u32,
    pub(crate) thorough: bool,
    pub(crate) seed: u64,
    pub(crate) alpha: f64,
    pub(crate) tolerance: f64,
    pub(crate) jobs: Option<usize>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) listener: Listener,
    pub(crate) watcher: Option<Watcher>,
}

impl Audit {
    /// An audit of a filter in the registry, which must also hold the built-in plug-ins.
    pub fn new(registry: &Registry, filter: Spec) -> Self {
        Self {
            registry: registry.clone(),
            filter,
            against: None,
            baseline: None,
            battery: battery::LATEST,
            thorough: false,
            seed: 1,
            alpha: 0.01,
            tolerance: 0.1,
            time_limit: None,
            watcher: None,
            jobs: None,
            listener: Arc::new(|_| ()),
        }
    }

    /// An audit of a filter that is in no registry, such as [`Closures`](crate::Closures).
    pub fn of(registry: &Registry, design: impl Design + 'static) -> Self {
        let mut audit = Self::new(registry, Spec::named(GIVEN));
        let design = Arc::new(design);
        let make = move || Box::new(Shared(design.clone())) as Box<dyn Design>;
        let entry = Entry::from_fn(GIVEN, "The filter under audit", make);
        audit.registry.replace(entry).expect("the name is valid");
        audit
    }

    /// Plays eight times the trials, more sizes, and filters of up to two million keys.
    pub fn thorough(mut self) -> Self {
        self.thorough = true;
        self
    }

    /// The seed of all randomness. By default 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The chance that a sound filter gets any finding. By default 0.01.
    pub fn alpha(mut self, alpha: f64) -> Self {
        self.alpha = alpha;
        self
    }

    /// The share by which a rate may exceed its promise without a finding. By default 0.1.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Uses this many threads.
    pub fn jobs(mut self, threads: usize) -> Self {
        self.jobs = Some(threads);
        self
    }

    /// Hears of the battery's progress, from any thread.
    pub fn listen(mut self, listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        self.listener = Arc::new(listener);
        self
    }

    /// Plays this version of the battery. By default the latest, 3.
    pub fn battery(mut self, version: u32) -> Self {
        self.battery = version;
        self
    }

    /// Leaves out any round that would end after this long, and says so in
    /// [`Report::not_tested`]. By default there is no limit. Battery 1 has no rounds.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// The results of an earlier audit. Its findings are then [known](crate::Finding::known), and
    /// fail no assertion.
    pub fn baseline(mut self, earlier: Results) -> Self {
        self.baseline = Some(earlier);
        self
    }

    /// Another version of the same library. What either saves, the other must load with its
    /// members, or refuse.
    pub fn against(mut self, version: Spec) -> Self {
        self.against = Some(version);
        self
    }

    /// Is shown all that is known so far, with its evidence, after each round.
    pub fn watch(mut self, watcher: impl Fn(&Report) + Send + Sync + 'static) -> Self {
        self.watcher = Some(Box::new(watcher));
        self
    }

    /// Whether it makes findings of crashes, and plays controls that the released batteries lack.
    pub(crate) fn seeks_true_causes(&self) -> bool {
        self.battery >= 3
    }

    pub(crate) fn engine(&self) -> Result<Engine<'_>> {
        let options = Options::default().alpha(self.alpha);
        let mut engine = Engine::new(&self.registry, options, self.jobs)?;
        (engine.listener, engine.time_limit) = (self.listener.clone(), self.time_limit);
        Ok(engine)
    }

    /// A job for each probe, with this much of the error budget among them.
    pub(crate) fn open(&self, engine: &Engine, probes: &[Probe], alpha: f64) -> Result<Plan> {
        let pairings = (probes.iter()).map(|probe| probe.against(&self.filter, self.tolerance));
        engine.open(pairings.collect::<Result<_>>()?, self.seed, alpha)
    }

    /// Tries saved evidence on this audit's filter, whichever filter it came from.
    pub fn replay(&self, evidence: &Evidence) -> Result<Replay> {
        evidence.replay(&self.registry, &self.filter)
    }
}

/// One design, which the registry can hand out many times.
struct Shared(Arc<dyn Design>);

impl Design for Shared {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        self.0.plan(sizing)
    }
}
