use std::path::PathBuf;

use clap::Args;
use filterduel_core::{Registry, Result, Spec};
use filterduel_engine::Suite;

use super::flags::SuiteFlags;
use super::output::Status;

/// Play a suite, and print each filter's scores
#[derive(Args)]
#[command(after_help = "\
Flags override the suite's own settings.

Examples:
  filterduel run
  filterduel run standard --filter qfilter
  filterduel run my-suite.ron --out runs/mine --fail-on broken
  filterduel run streams --shard 0/3 --out runs/part-0")]
pub(super) struct Command {
    /// A suite file, or the name of a built-in suite
    #[arg(default_value = "standard")]
    suite: PathBuf,
    /// Play this filter in place of the suite's own; repeat it for several
    #[arg(long, value_name = "SPEC")]
    filter: Vec<Spec>,
    #[command(flatten)]
    flags: SuiteFlags,
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let mut suite = self.suite()?;
        if !self.filter.is_empty() {
            suite = suite.against(&self.filter);
        }
        self.flags.play(registry, suite)
    }

    fn suite(&self) -> Result<Suite> {
        let name = self.suite.to_string_lossy();
        let is_path = name.contains(['.', '/', std::path::MAIN_SEPARATOR]);
        if is_path || self.suite.is_file() {
            Suite::read(&self.suite)
        } else {
            crate::suite(&name)
        }
    }
}
