use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use filterduel_audit::{Audit, Report};
use filterduel_core::{Error, Registry, Result, Spec};
use filterduel_runner::load_results;

use super::output::{Status, print};
use super::progress::Progress;

const EVIDENCE_WITHOUT_OUT: &str = "filterduel-evidence";

/// Play a fixed battery against one filter, and explain what breaks
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  filterduel audit --filter cuckoofilter
  filterduel audit --filter 'process(command: [\"python3\", \"runner.py\"])' --bugs-only

Exit status: 0 no finding, 1 a finding, 2 bad input, 3 no finding but a cell ended in error"
)]
pub(super) struct Command {
    /// The filter, as a name with optional parameters; see `list filters`
    #[arg(long, value_name = "SPEC")]
    filter: Spec,
    /// Play eight times the trials, and filters of up to two million keys
    #[arg(long)]
    thorough: bool,
    /// Exit with status 1 for plain bugs only, and not for weakness to an attacker
    #[arg(long)]
    bugs_only: bool,
    /// Seed of all randomness
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Chance that a sound filter gets any finding
    #[arg(long, value_name = "CHANCE", default_value_t = 0.01)]
    alpha: f64,
    /// Share by which a rate may exceed its promise without a finding
    #[arg(long, value_name = "SHARE", default_value_t = 0.1)]
    tolerance: f64,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    jobs: Option<usize>,
    /// Save results.json and evidence/ here [default: evidence alone, in ./filterduel-evidence]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the results and the findings as JSON
    #[arg(long)]
    json: bool,
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        self.out.as_deref().map(prepare).transpose()?;
        let progress = Progress::new();
        let mut audit = Audit::new(registry, self.filter.clone())
            .seed(self.seed)
            .alpha(self.alpha)
            .tolerance(self.tolerance)
            .listen(move |event| progress.show(event));
        if self.thorough {
            audit = audit.thorough();
        }
        if let Some(jobs) = self.jobs {
            audit = audit.jobs(jobs);
        }
        let mut report = audit.run()?;
        // The findings are worth printing even where they cannot be saved.
        let saved = self.save(&mut report);
        print(&if self.json {
            report.to_json()
        } else {
            report.to_string()
        })?;
        saved?;
        // A finding is proven, whatever became of the other cells.
        Ok(
            if report
                .findings
                .iter()
                .any(|finding| finding.bug || !self.bugs_only)
            {
                Status::GateFailed
            } else {
                Status::of_results(&report.results, false)
            },
        )
    }

    fn save(&self, report: &mut Report) -> Result<()> {
        let Some(folder) = &self.out else {
            return report.save_evidence(Path::new(EVIDENCE_WITHOUT_OUT));
        };
        report.save_evidence(&folder.join("evidence"))?;
        let file = folder.join("results.json");
        fs::write(&file, report.to_json()).map_err(|cause| Error::invalid(cause).at(file.display()))
    }
}

/// An audit never resumes, since the filter behind a spec may have been fixed since. It replaces an
/// earlier audit's results, and no other run's.
fn prepare(folder: &Path) -> Result<()> {
    let at_folder = |error: Error| error.at(folder.display());
    fs::create_dir_all(folder)
        .map_err(Error::invalid)
        .map_err(at_folder)?;
    if folder.join("results.json").exists() && load_results(folder)?.suite != "audit" {
        let cause = "it holds the results of another run; choose another `--out`";
        return Err(at_folder(Error::invalid(cause)));
    }
    Ok(())
}
