use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use clap::Args;
use filterduel_audit::{Audit, Finding, Report};
use filterduel_core::{Error, Registry, Result, Spec};
use filterduel_engine::{RESULTS, Store, load_results};
use filterduel_results::Results;

use super::flags::{count, rate};
use super::interrupt;
use super::output::{Status, notice, print, screen};
use super::progress::Progress;

const EVIDENCE_WITHOUT_OUT: &str = "filterduel-evidence";
/// In seconds. A round that has begun is finished, so this leaves room within three minutes.
const TIME_LIMIT: u64 = 160;

/// Play a battery of checks against one filter, and explain what breaks
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  filterduel audit --filter cuckoofilter
  filterduel audit --filter 'process(command: [\"python3\", \"runner.py\"])' --bugs-only
  filterduel audit --filter cuckoofilter --baseline baseline.json --strict

Exit status: 0 no new finding, 1 a new finding, 2 bad input, 3 none but a cell ended in error
(and see --strict), 130 interrupted, with what was known printed and saved"
)]
pub(super) struct Command {
    /// The filter, as a name with optional parameters; see `list filters`
    #[arg(long, value_name = "SPEC")]
    filter: Spec,
    /// Play eight times the trials, more sizes, and filters of up to two million keys
    #[arg(long)]
    thorough: bool,
    /// Version of the battery. 1 is quicker, and misses much
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=3))]
    battery: u32,
    /// Leave out rounds that would end later than this, and say so; 0 for no limit [default: 160,
    /// and none with --thorough]
    #[arg(long, value_name = "SECONDS", value_parser = count)]
    time_limit: Option<u64>,
    /// Exit with status 1 for plain bugs only, and not for weakness to an attacker
    #[arg(long)]
    bugs_only: bool,
    /// An earlier audit, as its folder or its results.json. Only findings that it lacks set the
    /// exit status
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Exit with status 3 if a round was left out, a cell ended in error, or less was tested than
    /// in the baseline, whatever was found
    #[arg(long)]
    strict: bool,
    /// Another version of the library. What either saves, the other must load with its members, or
    /// refuse
    #[arg(long, value_name = "SPEC")]
    against: Option<Spec>,
    /// Seed of all randomness
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count)]
    seed: u64,
    /// Chance that a sound filter gets any finding
    #[arg(long, value_name = "CHANCE", default_value_t = 0.01, value_parser = rate)]
    alpha: f64,
    /// Share by which a rate may exceed its promise without a finding
    #[arg(long, value_name = "SHARE", default_value_t = 0.1, value_parser = rate)]
    tolerance: f64,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = count)]
    jobs: Option<u64>,
    /// Save results.json and evidence/ here [default: evidence alone, in ./filterduel-evidence]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the results and the findings as JSON
    #[arg(long)]
    json: bool,
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let baseline = self
            .baseline
            .as_deref()
            .map(|path| self.read_baseline(path))
            .transpose()?;
        let keeper = Arc::new(Mutex::new(Keeper {
            store: self.out.as_deref().map(Store::of_audit).transpose()?,
            json: self.json,
            latest: None,
        }));
        let (on_signal, on_round) = (keeper.clone(), keeper.clone());
        interrupt::handle(move || {
            let keeper = lock(&on_signal);
            _ = keeper.print();
            // It stays locked, so that no save begins before the exit.
            std::mem::forget(keeper);
        });
        let audit = self.audit(registry, baseline).watch(move |report| {
            // A failure to save is reported at the end, when it is tried again.
            _ = lock(&on_round).keep(report.clone());
        });
        let report = audit.run()?;

        // A finding is proven, whatever became of the other cells.
        let fails = |finding: &Finding| finding.bug || !self.bugs_only;
        let is_whole = report.finished && report.covers_baseline && report.errors().count() == 0;
        let status = match report.new_findings().any(fails) {
            _ if self.strict && !is_whole => Status::CellFailed,
            true => Status::GateFailed,
            false => Status::of_results(&report.results, false),
        };
        let mut keeper = lock(&keeper);
        // The findings are worth printing even where they cannot be saved.
        let saved = keeper.keep(report);
        keeper.print()?;
        saved.map(|()| status)
    }

    fn read_baseline(&self, path: &Path) -> Result<Results> {
        let earlier = load_results(path)?;
        let resolve = |path: &Path| match path.is_dir() {
            true => path.join(RESULTS).canonicalize().ok(),
            false => path.canonicalize().ok(),
        };
        let cause = if earlier.audit.is_none() {
            "a baseline must be the results of an audit"
        } else if self
            .out
            .as_deref()
            .is_some_and(|out| resolve(out) == resolve(path))
        {
            "`--out` would replace the baseline, and new findings would pass next time; give another folder"
        } else {
            return Ok(earlier);
        };
        Err(Error::invalid(cause).at(path.display()))
    }

    fn audit(&self, registry: &Registry, baseline: Option<Results>) -> Audit {
        let progress = Progress::new();
        let mut audit = Audit::new(registry, self.filter.clone())
            .battery(self.battery)
            .seed(self.seed)
            .alpha(self.alpha)
            .tolerance(self.tolerance)
            .listen(move |event| progress.show(event));
        if self.thorough {
            audit = audit.thorough();
        }
        if let Some(earlier) = baseline {
            audit = audit.baseline(earlier);
        }
        if let Some(version) = &self.against {
            audit = audit.against(version.clone());
        }
        if let Some(jobs) = self.jobs {
            audit = audit.jobs(jobs.try_into().unwrap_or(usize::MAX));
        }
        let usual = if self.thorough { 0 } else { TIME_LIMIT };
        match self.time_limit.unwrap_or(usual) {
            0 => audit,
            seconds => audit.time_limit(Duration::from_secs(seconds)),
        }
    }
}

/// Keeps the latest report, on disk and at hand.
struct Keeper {
    store: Option<Store>,
    json: bool,
    latest: Option<Report>,
}

impl Keeper {
    fn keep(&mut self, report: Report) -> Result<()> {
        let earlier = self.latest.take();
        let report = self.latest.insert(report);
        match self.store.as_ref().map(Store::folder) {
            None => report.save_evidence(Path::new(EVIDENCE_WITHOUT_OUT))?,
            Some(folder) => {
                report.save_evidence(&folder.join("evidence"))?;
                report.save(&folder.join(RESULTS))?;
            }
        }
        // A follow-up may have renamed a cause, and so its file.
        let is_gone = |old: &Finding| report.findings.iter().all(|new| new.cause != old.cause);
        let old = earlier.into_iter().flat_map(|earlier| earlier.findings);
        for file in old.filter(is_gone).filter_map(|finding| finding.file) {
            _ = fs::remove_file(file);
        }
        Ok(())
    }

    fn print(&self) -> Result<()> {
        match &self.latest {
            Some(report) if self.json => print(&report.to_json()),
            Some(report) => print(&screen().results(&Results::from_json(&report.to_json())?)),
            None => {
                notice("stopped before the first round ended, so nothing was tested");
                Ok(())
            }
        }
    }
}

fn lock(keeper: &Mutex<Keeper>) -> MutexGuard<'_, Keeper> {
    keeper.lock().unwrap_or_else(PoisonError::into_inner)
}
