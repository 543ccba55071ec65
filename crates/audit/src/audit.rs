use std::sync::Arc;

use filterduel_core::{Blueprint, Design, Entry, Error, Registry, Result, Sizing, Spec};
use filterduel_results::Verdict;
use filterduel_runner::{Event, Options, Run};

use crate::diagnosis::{Diagnosis, Played};
use crate::{Evidence, Replay, Report, battery, explain, summary};

/// The name of a filter that was given as a value, and so has no spec.
const GIVEN: &str = "your_filter";

type Listener = Arc<dyn Fn(Event) + Send + Sync>;

/// An audit about to be played.
#[must_use]
pub struct Audit {
    registry: Registry,
    filter: Spec,
    thorough: bool,
    options: Options,
    jobs: Option<usize>,
    listener: Option<Listener>,
}

impl Audit {
    /// An audit of a filter in the registry, which must also hold the built-in plug-ins.
    pub fn new(registry: &Registry, filter: Spec) -> Self {
        Self {
            registry: registry.clone(),
            filter,
            thorough: false,
            options: Options::default(),
            jobs: None,
            listener: None,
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

    /// Plays eight times the trials, and filters of up to two million keys.
    pub fn thorough(mut self) -> Self {
        self.thorough = true;
        self
    }

    /// The seed of all randomness. By default 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = Some(seed);
        self
    }

    /// The chance that a sound filter gets any finding. By default 0.01.
    pub fn alpha(mut self, alpha: f64) -> Self {
        self.options.alpha = Some(alpha);
        self
    }

    /// The share by which a rate may exceed its promise without a finding. By default 0.1.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.options.tolerance = Some(tolerance);
        self
    }

    /// Uses this many threads.
    pub fn jobs(mut self, threads: usize) -> Self {
        self.jobs = Some(threads);
        self
    }

    /// Hears of the battery's progress, from any thread.
    pub fn listen(mut self, listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// Plays the battery, then gathers and shrinks the evidence.
    pub fn run(mut self) -> Result<Report> {
        let checks = battery::checks(self.thorough);
        let suite = battery::suite(&self.filter, &checks)?;
        let mut run = Run::new(&self.registry, suite).options(self.options);
        if let Some(jobs) = self.jobs {
            run = run.jobs(jobs);
        }
        if let Some(listener) = self.listener.take() {
            run = run.listen(move |event| listener(event));
        }
        let mut results = run.play()?;
        if results.count(Verdict::NotApplicable) == results.cells.len() {
            let cause = format!("no cell of the audit applies: {}", results.cells[0].reason);
            return Err(Error::invalid(cause).at(format_args!("filter `{}`", self.filter)));
        }
        // A group for each cell would say nothing.
        results.groups.clear();

        let cells = checks.iter().zip(&results.cells).enumerate();
        let cells: Vec<_> = cells
            .map(|(index, (check, cell))| Played {
                index,
                role: check.role,
                cell,
            })
            .collect();
        let diagnosis = Diagnosis::new(&self.registry, &cells);
        let mut findings: Vec<_> = (diagnosis.faults.iter())
            .map(|(cause, faults)| explain::finding(&self.registry, results.seed, *cause, faults))
            .collect::<Result<_>>()?;
        findings.sort_by(|a, b| b.bug.cmp(&a.bug).then(a.score.total_cmp(&b.score)));
        Ok(Report {
            battery: battery::VERSION,
            thorough: self.thorough,
            findings,
            notes: summary::notes(&cells, &diagnosis),
            none_found: summary::none_found(&cells),
            results,
        })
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
