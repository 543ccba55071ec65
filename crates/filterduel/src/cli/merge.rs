use std::path::PathBuf;

use clap::Args;
use filterduel_core::Result;
use filterduel_engine::{load_results, save_results};
use filterduel_results::Results;

use super::flags::Gate;
use super::output::Status;

/// Join the shards of a run into the results of the whole
#[derive(Args)]
#[command(after_help = "\
Example:
  filterduel merge runs/part-* --out runs/whole")]
pub(super) struct Command {
    /// The folder of each shard, in any order
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// Save results.json here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    gate: Gate,
}

impl Command {
    pub(super) fn execute(self) -> Result<Status> {
        let load = |folder: &PathBuf| Ok((folder.display().to_string(), load_results(folder)?));
        let shards: Vec<_> = self.shards.iter().map(load).collect::<Result<_>>()?;
        let whole = Results::merge(&shards)?;
        if let Some(folder) = &self.out {
            save_results(folder, &whole)?;
        }
        self.gate.conclude(&whole, self.json)
    }
}
