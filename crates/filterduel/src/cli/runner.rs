use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use filterduel_core::{Error, Result};
use filterduel_results::shell_word;
use filterduel_starters::{JAVA, NODE, PYTHON};

use super::output::{Status, print};

/// Write a runner to start from, which serves a filter in another language
#[derive(Args)]
#[command(after_help = "\
Examples:
  filterduel runner python
  filterduel runner node --out tools/serve.mjs")]
pub(super) struct Command {
    /// The language of your filter
    language: Language,
    /// The new file, or a folder for it [default: runner.py, runner.mjs or Runner.java]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    Python,
    Node,
    Java,
}

impl Command {
    pub(super) fn execute(self) -> Result<Status> {
        let starter = match self.language {
            Language::Python => PYTHON,
            Language::Node => NODE,
            Language::Java => JAVA,
        };
        let path = match self.out {
            Some(file) if !file.is_dir() => file,
            folder => folder.unwrap_or_default().join(starter.file),
        };
        File::create_new(&path)
            .and_then(|mut file| file.write_all(starter.text.as_bytes()))
            .map_err(|cause| {
                Error::invalid(format!("cannot make a new file: {cause}")).at(path.display())
            })?;
        let path = path.to_string_lossy();
        let command = [starter.command, &[&path]].concat();
        let filter = shell_word(&format!("process(command: {command:?})"));
        print(&format!(
            "Wrote {path}. Rewrite `MyFilter` at its top. Next:\n  filterduel audit --filter {filter}\n"
        ))?;
        Ok(Status::Done)
    }
}
