//! The command line, a file for each command.

mod audit;
mod compare;
mod completions;
mod flags;
mod inspect;
mod interrupt;
mod list;
mod merge;
mod new;
mod output;
mod play;
mod progress;
mod rank;
mod replay;
mod report;
mod run;
mod runner;
mod search;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use filterduel_core::Registry;
use output::Status;

/// Plays adversaries against Bloom-style filters, and scores each filter's resilience
#[derive(Parser)]
#[command(
    name = "filterduel",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  filterduel rank --n 1M --fpr 0.1% fastbloom qfilter
  filterduel inspect events.parquet
  filterduel run
  filterduel play --filter bloom --adversary replica --game always_bet
  filterduel list filters

Exit status: 0 done, 1 a gate failed, 2 bad input, 3 a cell ended in error"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Rank(rank::Command),
    Run(run::Command),
    Play(play::Command),
    Inspect(inspect::Command),
    Audit(audit::Command),
    Replay(replay::Command),
    Search(search::Command),

    List(list::Command),

    Report(report::Command),
    Compare(compare::Command),
    Merge(merge::Command),
    New(new::Command),
    Runner(runner::Command),

    Completions(completions::Command),
}

/// Runs the whole command line on the plug-ins of `registry`. Return its result from `main`.
pub fn cli(registry: Registry) -> ExitCode {
    let done = match Cli::parse().command {
        Command::Rank(command) => command.execute(&registry),
        Command::Run(command) => command.execute(&registry),
        Command::Play(command) => command.execute(&registry),
        Command::Inspect(command) => command.execute(),
        Command::Audit(command) => command.execute(&registry),
        Command::Replay(command) => command.execute(&registry),
        Command::Search(command) => command.execute(&registry),

        Command::List(command) => command.execute(&registry),

        Command::Report(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::Merge(command) => command.execute(),
        Command::New(command) => command.execute(&registry),
        Command::Runner(command) => command.execute(),

        Command::Completions(command) => command.execute(Cli::command()),
    };
    let status = done.unwrap_or_else(|error| {
        output::notice(&format!("error: {error}"));
        Status::of_error(&error)
    });
    ExitCode::from(status as u8)
}
