use std::fmt::Debug;
use std::path::PathBuf;

use clap::ArgAction::Set;
use clap::{Args, ValueEnum};
use filterduel_core::{Error, Registry, Result, Value};
use filterduel_engine::{Options, Run, Suite};
use filterduel_keys::{KeyFile, KeyFormat};
use filterduel_results::{Results, Shard, Verdict};

use super::interrupt;
use super::output::{Status, notice, print_results};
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
    #[arg(long, value_name = "N", value_parser = size, help_heading = "Running")]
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
    #[arg(long, value_parser = size, value_delimiter = ',', action = Set)]
    n: Vec<usize>,
    /// False-positive rate to ask of the filter [default: 0.01]
    #[arg(long, value_name = "RATE", value_parser = rate, value_delimiter = ',', action = Set)]
    fpr: Vec<f64>,
    /// Queries in a trial [default: 1000]
    #[arg(long, value_name = "N", value_parser = count, value_delimiter = ',', action = Set)]
    queries: Vec<u64>,
    /// Lookups on replicas in a trial [default: 2 × queries ÷ promise, up to 1e8]
    #[arg(long, value_name = "N", value_parser = count, value_delimiter = ',', action = Set)]
    offline: Vec<u64>,
    /// Play exactly this many trials [default: until decided]
    #[arg(long, value_name = "N", value_parser = count, value_delimiter = ',', action = Set)]
    trials: Vec<u64>,
    /// Cap on the trials of a cell that plays until decided
    #[arg(long, value_name = "N", value_parser = count, conflicts_with = "trials", value_delimiter = ',', action = Set)]
    max_trials: Vec<u64>,
    /// Operations after which an undecided cell gives up [default: 2e9]
    #[arg(long, value_name = "N", value_parser = count, conflicts_with = "trials", value_delimiter = ',', action = Set)]
    max_work: Vec<u64>,
    /// Multiple of --max-work that a cell with a break in sight may take [default: 16]
    #[arg(long, value_name = "MULTIPLE", value_parser = count, conflicts_with = "trials")]
    overtime: Option<u64>,
    /// Judge against this false-positive rate [default: the filter's own promise]
    #[arg(long, value_name = "RATE", value_parser = rate, value_delimiter = ',', action = Set)]
    promise: Vec<f64>,
    /// Let `reveal` access read the filter's saved form, with any key that is in it
    #[arg(long)]
    saved_form: bool,
    /// Seed of all randomness [default: 1]
    #[arg(long, value_name = "N", value_parser = count)]
    seed: Option<u64>,
    /// Chance of any false `broken` in the run [default: 0.01]
    #[arg(long, value_name = "CHANCE", value_parser = rate)]
    alpha: Option<f64>,
    /// Share by which a rate may exceed its promise unbroken [default: 0.1]
    #[arg(long, value_name = "SHARE", value_parser = rate, value_delimiter = ',', action = Set)]
    tolerance: Vec<f64>,
    /// Multiple of the promise that `held` rules out [default: 1.5]
    #[arg(long, value_name = "MULTIPLE", value_delimiter = ',', action = Set)]
    margin: Vec<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Keys")]
pub(super) struct Keys {
    /// Play on these keys: a list, a hosts file, JSON, YAML, FASTA, FASTQ, or a table with a key and a label; `-` is standard input
    #[arg(long = "keys", value_name = "FILE")]
    pub(super) file: Option<PathBuf>,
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
    #[arg(long, value_name = "N", value_parser = size, requires = "file")]
    skip_rows: Option<usize>,
    /// Take no line for a comment, JSON or a hosts file's, as where keys begin with `#`
    #[arg(long, requires = "file")]
    literal: bool,
    /// Take each run of so many letters of a sequence as a key, on the strand that is given
    #[arg(long, value_name = "K", value_parser = size, requires = "file")]
    kmer: Option<usize>,
}

/// The flags of a command that plays a whole suite, or one shard of it.
#[derive(Args)]
pub(super) struct SuiteFlags {
    #[command(flatten)]
    shared: Shared,
    /// Play part I of N, counting from 0; `merge` joins the parts
    #[arg(long, value_name = "I/N", help_heading = "Running")]
    shard: Option<Shard>,
    #[command(flatten)]
    gate: Gate,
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

/// A whole number, which may be written as `10k`, `1M`, `2e9` or `1_000`.
pub(super) fn count(text: &str) -> Result<u64, &'static str> {
    if text == "000" {
        return Err("a comma separates a list; write a thousand as 1000, 1_000 or 1k");
    }
    match text.parse() {
        Ok(Value::Integer(count)) => count.try_into().ok(),
        _ => text.parse().ok(),
    }
    .ok_or("expected a whole number from 0 to 2^64 - 1, such as 5000, 10k or 1M")
}

fn size(text: &str) -> Result<usize, &'static str> {
    count(text).map(|count| count.try_into().unwrap_or(usize::MAX))
}

/// A fraction, which may be written as `0.1%` or `1e-3`.
pub(super) fn rate(text: &str) -> Result<f64, &'static str> {
    let written = || text.parse::<Value>().ok()?.as_f64();
    (text.parse().ok().or_else(written)).ok_or("expected a number, such as 0.001, 1e-3 or 0.1%")
}

impl Shared {
    /// A run of the suite as these flags describe it, with a progress bar.
    pub(super) fn run<'a>(&self, registry: &'a Registry, suite: Suite) -> Result<Run<'a>> {
        if let Some(name) = self.settings.listed() {
            let flag = name.replace('_', "-");
            return Err(Error::invalid(format!(
                "--{flag} takes one value here; only `play` takes a list"
            )));
        }
        self.run_swept(registry, suite)
    }

    /// The same, for a suite that sweeps over the settings that have lists.
    pub(super) fn run_swept<'a>(&self, registry: &'a Registry, suite: Suite) -> Result<Run<'a>> {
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
            interrupt::handle(|| notice("interrupted; the same command resumes"));
        }
        Ok(run)
    }
}

impl Settings {
    /// Each setting that was given, with its values as a suite writes them.
    pub(super) fn written(&self) -> Vec<(&'static str, Vec<String>)> {
        fn each(values: &[impl Debug]) -> Vec<String> {
            values.iter().map(|value| format!("{value:?}")).collect()
        }
        let mut written = vec![
            ("n", each(&self.n)),
            ("fpr", each(&self.fpr)),
            ("queries", each(&self.queries)),
            ("offline", each(&self.offline)),
            ("trials", each(&self.trials)),
            ("max_trials", each(&self.max_trials)),
            ("max_work", each(&self.max_work)),
            ("overtime", each(self.overtime.as_slice())),
            ("promise", each(&self.promise)),
            ("tolerance", each(&self.tolerance)),
            ("margin", each(&self.margin)),
            ("seed", each(self.seed.as_slice())),
            ("alpha", each(self.alpha.as_slice())),
            (
                "saved_form",
                each(self.saved_form.then_some(true).as_slice()),
            ),
        ];
        written.retain(|(_, values)| !values.is_empty());
        written
    }

    /// The first setting that was given a list.
    pub(super) fn listed(&self) -> Option<&'static str> {
        let mut written = self.written().into_iter();
        written.find_map(|(name, values)| (values.len() > 1).then_some(name))
    }

    /// Those that have a single value.
    fn options(&self) -> Options {
        fn only<T: Copy>(values: &[T]) -> Option<T> {
            values.first().copied().filter(|_| values.len() == 1)
        }
        let mut options = Options::default();
        (options.n, options.fpr) = (only(&self.n), only(&self.fpr));
        (options.queries, options.offline) = (only(&self.queries), only(&self.offline));
        (options.trials, options.max_trials) = (only(&self.trials), only(&self.max_trials));
        (options.max_work, options.promise) = (only(&self.max_work), only(&self.promise));
        (options.tolerance, options.margin) = (only(&self.tolerance), only(&self.margin));
        (options.seed, options.alpha, options.overtime) = (self.seed, self.alpha, self.overtime);
        options.saved_form = self.saved_form.then_some(true);
        options
    }
}

impl Keys {
    pub(super) fn format(&self) -> KeyFormat {
        let mut format = KeyFormat::default();
        format.encoding.clone_from(&self.encoding);
        format.delimiter.clone_from(&self.delimiter);
        format.key_column.clone_from(&self.key_column);
        format.label_column.clone_from(&self.label_column);
        format.member_labels.clone_from(&self.member_label);
        (format.skip_rows, format.literal) = (self.skip_rows, self.literal);
        format.kmer = self.kmer;
        format
    }

    pub(super) fn open(&self) -> Result<Option<KeyFile>> {
        let open = |file| KeyFile::open(file, self.format());
        self.file.as_deref().map(open).transpose()
    }
}

impl SuiteFlags {
    pub(super) fn play(&self, registry: &Registry, suite: Suite) -> Result<Status> {
        self.play_and(registry, suite, |results| {
            print_results(results, self.shared.json)
        })
    }

    /// The same, with another way to show the results.
    pub(super) fn play_and(
        &self,
        registry: &Registry,
        suite: Suite,
        show: impl FnOnce(&Results) -> Result<()>,
    ) -> Result<Status> {
        let mut run = self.shared.run(registry, suite)?;
        if let Some(shard) = self.shard {
            run = run.shard(shard);
        }
        let results = run.play()?;
        show(&results)?;
        self.gate.status(&results)
    }
}

impl Gate {
    /// Prints the results, and gives the status that they earn.
    pub(super) fn conclude(&self, results: &Results, json: bool) -> Result<Status> {
        print_results(results, json)?;
        self.status(results)
    }

    fn status(&self, results: &Results) -> Result<Status> {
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
