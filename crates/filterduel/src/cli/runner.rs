use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use filterduel_core::{Error, Result};
use filterduel_results::shell_word;
use filterduel_starters::{C, GO, JAVA, NODE, PYTHON, RUST};

use super::output::{Status, print};

/// Write a runner to start from, which serves a filter in another language
#[derive(Args)]
#[command(after_help = "\
Examples:
  filterduel runner python
  filterduel runner node --out tools/serve.mjs")]
pub(super) struct Command {
    /// The language of your filter. The one for C serves C++ too
    language: Language,
    /// The new file, or a folder for it [default: runner.py, runner.c and so on]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    Python,
    Node,
    Java,
    C,
    Go,
    Rust,
}

impl Command {
    pub(super) fn execute(self) -> Result<Status> {
        let starter = match self.language {
            Language::Python => PYTHON,
            Language::Node => NODE,
            Language::Java => JAVA,
            Language::C => C,
            Language::Go => GO,
            Language::Rust => RUST,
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
        // The program is named by a path, so that it is not sought on the PATH.
        let ending = if path.extension().is_some() {
            ""
        } else {
            "out"
        };
        let built = Path::new(".").join(path.with_extension(ending));
        let (path, built) = (path.to_string_lossy(), built.to_string_lossy());
        let files = format!("-o {} {}", shell_word(&built), shell_word(&path));
        let (build, program) = match self.language {
            Language::C => (format!("  cc -O2 -pthread {files} -lm\n"), &built),
            Language::Go => (format!("  go build {files}\n"), &built),
            Language::Rust => (format!("  rustc --edition 2021 -O {files}\n"), &built),
            _ => (String::new(), &path),
        };
        let command = [starter.command, &[program]].concat();
        let filter = shell_word(&format!("process(command: {command:?})"));
        print(&format!(
            "Wrote {path}. Rewrite `MyFilter` at its top. Next:\n{build}  filterduel audit --filter {filter}\n"
        ))?;
        Ok(Status::Done)
    }
}
