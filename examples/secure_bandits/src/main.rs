//! filterduel's command line on the secure bandits, with two commands of its own.

mod demo;
mod experiments;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use filterduel::{Error, Result};

/// A model for study of three secure bandit protocols, with their security claims as games
#[derive(Parser)]
#[command(
    name = "secure-bandits",
    version,
    after_help = "\
filterduel's `run`, `play`, `list` and `report` work here too, with a protocol as the filter.

Examples:
  secure-bandits demo ucb-ds2
  secure-bandits run examples/secure_bandits/suite.ron
  secure-bandits play --filter ucb_ds2 --adversary leader --game ucb_guess"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Demo(demo::Command),
    Experiments(experiments::Command),
    #[command(external_subcommand)]
    Filterduel(Vec<OsString>),
}

/// A reader that has had enough, as `head` does, is no error.
fn print(text: String) -> Result<ExitCode> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::invalid(cause).at("standard output"))
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}

fn main() -> ExitCode {
    let done = match Cli::parse().command {
        Command::Demo(command) => command.execute().and_then(print),
        Command::Experiments(command) => command.execute().and_then(print),
        // filterduel's own default is a suite of filters, and there are none here.
        Command::Filterduel(words) if words == ["run"] => Err(Error::invalid(
            "`run` needs a suite, such as examples/secure_bandits/suite.ron",
        )),
        Command::Filterduel(_) => secure_bandits::registry().map(filterduel::cli),
    };
    done.unwrap_or_else(|error| {
        _ = writeln!(std::io::stderr(), "error: {error}");
        let is_fault = error.kind() == filterduel::ErrorKind::Failed;
        ExitCode::from(if is_fault { 3 } else { 2 })
    })
}
