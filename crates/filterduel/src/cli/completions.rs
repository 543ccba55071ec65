use clap::Args;
use clap_complete::Shell;
use filterduel_core::Result;

use super::output::{Status, print};

/// Print a script that completes commands and flags in your shell
#[derive(Args)]
#[command(after_help = "\
Example:
  source <(filterduel completions bash)")]
pub(super) struct Command {
    /// The shell
    shell: Shell,
}

impl Command {
    pub(super) fn execute(self, mut cli: clap::Command) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut cli, "filterduel", &mut script);
        print(&String::from_utf8_lossy(&script)).map(|()| Status::Done)
    }
}
