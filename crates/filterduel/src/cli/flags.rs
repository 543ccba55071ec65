use std::path::PathBuf;

use clap::{Args, ValueEnum};
use filterduel_core::{Error, Registry, Result, Value};
use filterduel_results::{Results, Verdict};
use filterduel_runner::{KeyFile, KeyFormat, Options, Run, Suite};

use super::output::{Status, print_results};
use super::progress::Progress;

/// The flags of every command that plays.
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Shared {
    #[command(flatten)]
    pub(super) settings: Settings,
    #[command(flatten)]
    pub(super) keys: Keys,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Running")]
    pub(super) jobs: Option<usize>,
    /// Save progress and results.json here; the same command resumes
    #[arg(long, value_name = "DIR", help_heading = "Running")]
    pub(super) out: Option<PathBuf>,
    /// Print the results as JSON
    #[arg(long, help_heading = "Running")]
    pub(super) json: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Settings")]
pub(super) struct Settings {
    /// Size of the set [default: 1000, or all labelled members of --keys]
    #[arg(long, value_parser = count)]
    n: Option<u64>,
    /// False-positive rate to ask of the filter [default: 0.01]
    #[arg(long, value_name = "RATE")]
    fpr: Option<f64>,
    /// Queries in a trial [default: 1000]
    #[arg(long, value_name = "N", value_parser = count)]
    queries: Option<u64>,
    /// Lookups on replicas in a trial [default: 2 × queries ÷ promise, up to 1e8]
    #[arg(long, value_name = "N", value_parser = count)]
    offline: Option<u64>,
    /// Play exactly this many trials [default: until decided]
    #[arg(long, value_name = "N", value_parser = count)]
    trials: Option<u64>,
    /// Cap on the trials of a cell that plays until decided
    #[arg(long, value_name = "N", value_parser = count, conflicts_with = "trials")]
    max_trials: Option<u64>,
    /// Seed of all randomness [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Chance of any false `broken` in the run [default: 0.01]
    #[arg(long, value_name = "CHANCE")]
    alpha: Option<f64>,
    /// Share by which a rate may exceed its promise unbroken [default: 0.1]
    #[arg(long, value_name = "SHARE")]
    tolerance: Option<f64>,
    /// Multiple of the promise that `held` rules out [default: 1.5]
    #[arg(long, value_name = "MULTIPLE")]
    margin: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Keys")]
pub(super) struct Keys {
    /// Play on these keys: one a line, or a table with a key and a label; `-` is standard input
    #[arg(long = "keys", value_name = "FILE")]
    file: Option<PathBuf>,
    /// The file's text encoding [default: detected]
    #[arg(long, value_name = "NAME", requires = "file")]
    encoding: Option<String>,
    /// comma, semicolon, tab, one character, or none [default: detected]
    #[arg(long, value_name = "NAME", requires = "file")]
    delimiter: Option<String>,
    /// The column of keys, by header or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "file")]
    key_column: Option<String>,
    /// The column of labels, by header or number, or none
    #[arg(long, value_name = "COLUMN", requires = "file")]
    label_column: Option<String>,
    /// A label that marks members; repeat it for several
    #[arg(long, value_name = "LABEL", requires = "file")]
    member_label: Vec<String>,
    /// Rows above the first key, blank ones aside [default: detected]
    #[arg(long, value_name = "N", requires = "file")]
    skip_rows: Option<usize>,
}

/// The flag that turns verdicts into an exit status.
#[derive(Args)]
pub(super) struct Gate {
    /// Exit with status 1 if any cell has this verdict
    #[arg(
        long,
        value_name = "VERDICT",
        value_delimiter = ',',
        help_heading = "Running"
    )]
    fail_on: Vec<Failing>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Failing {
    Broken,
    Inconclusive,
}

/// A whole number, which may be written as `2e9` or `1_000`.
pub(super) fn count(text: &str) -> Result<u64, &'static str> {
    match text.parse() {
        Ok(Value::Integer(count)) => count.try_into().ok(),
        _ => None,
    }
    .ok_or("expected a whole number from 0 to 2^64 - 1")
}

impl Shared {
    /// A run of the suite as these flags describe it, with a progress bar.
    pub(super) fn run<'a>(&self, registry: &'a Registry, suite: Suite) -> Result<Run<'a>> {
        let progress = Progress::new();
        let mut run = Run::new(registry, suite)
            .options(self.settings.options())
            .listen(move |event| progress.show(event));
        if let Some(file) = self.keys.open()? {
            run = run.keys(file);
        }
        if let Some(jobs) = self.jobs {
            run = run.jobs(jobs);
        }
        if let Some(folder) = &self.out {
            run = run.out(folder);
        }
        Ok(run)
    }
}

impl Settings {
    pub(super) fn options(&self) -> Options {
        let mut options = Options::default();
        options.n = self.n.map(|n| n.try_into().unwrap_or(usize::MAX));
        (options.fpr, options.queries, options.offline) = (self.fpr, self.queries, self.offline);
        (options.trials, options.max_trials, options.seed) =
            (self.trials, self.max_trials, self.seed);
        (options.alpha, options.tolerance, options.margin) =
            (self.alpha, self.tolerance, self.margin);
        options
    }
}

impl Keys {
    pub(super) fn open(&self) -> Result<Option<KeyFile>> {
        let mut format = KeyFormat::default();
        format.encoding.clone_from(&self.encoding);
        format.delimiter.clone_from(&self.delimiter);
        format.key_column.clone_from(&self.key_column);
        format.label_column.clone_from(&self.label_column);
        format.member_labels.clone_from(&self.member_label);
        format.skip_rows = self.skip_rows;
        self.file
            .as_ref()
            .map(|file| KeyFile::open(file, format))
            .transpose()
    }
}

impl Gate {
    /// Prints the results, and gives the status that they earn.
    pub(super) fn conclude(&self, results: &Results, json: bool) -> Result<Status> {
        print_results(results, json)?;
        let unplayed = results.count(Verdict::NotApplicable);
        if !self.fail_on.is_empty() && unplayed > 0 && unplayed == results.cells.len() {
            return Err(Error::invalid(
                "no cell was played, so --fail-on has nothing to judge",
            ));
        }
        let fails = |failing: &Failing| {
            0 < results.count(match failing {
                Failing::Broken => Verdict::Broken,
                Failing::Inconclusive => Verdict::Inconclusive,
            })
        };
        Ok(Status::of_results(results, self.fail_on.iter().any(fails)))
    }
}
