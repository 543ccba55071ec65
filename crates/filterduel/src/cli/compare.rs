use std::path::PathBuf;

use clap::{Args, ValueEnum};
use filterduel_core::{Error, Result};
use filterduel_engine::load_results;
use filterduel_report::Comparison;

use super::output::{Status, print, screen};

/// Say what changed beyond noise between two runs
#[derive(Args)]
#[command(after_help = "\
Cells match by their specs, n, fpr and queries. If each run has a single filter, the two are
compared whatever their specs.

Examples:
  filterduel compare runs/before runs/after
  filterduel compare baseline.json runs/today --fail-on worse")]
pub(super) struct Command {
    /// The earlier run: its folder, or its results.json
    before: PathBuf,
    /// The later run
    after: PathBuf,
    /// Print the comparison as JSON
    #[arg(long)]
    json: bool,
    /// Exit with status 1 on this
    #[arg(long, value_name = "WHAT")]
    fail_on: Option<Failing>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Failing {
    /// A rate that rose beyond noise, a new false negative or a new error
    Worse,
    /// Those, or a cell that got better, was added or was removed
    Change,
    /// Whatever is worse, or could be: a cell that is thin, starved, in error, removed or newly broken
    Doubt,
}

impl Command {
    pub(super) fn execute(self) -> Result<Status> {
        let comparison =
            Comparison::new(&load_results(&self.before)?, &load_results(&self.after)?)?;
        print(&if self.json {
            serde_json::to_string_pretty(&comparison).map_err(Error::invalid)? + "\n"
        } else {
            comparison.text(screen())
        })?;
        let failed = self.fail_on.is_some_and(|failing| match failing {
            Failing::Worse => comparison.is_worse(),
            Failing::Change => comparison.has_changed(),
            Failing::Doubt => comparison.may_be_worse(),
        });
        Ok(Status::of_gate(failed))
    }
}
