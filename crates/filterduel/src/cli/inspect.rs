use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;
use filterduel_core::{Error, Result};
use filterduel_engine::save_results;
use filterduel_inspect::{Inspect, format_names};
use filterduel_results::{Inspection, Results};

use super::flags::rate;
use super::output::{Status, notice, print_results};
use super::report::write_all;

/// Tell the real rate of saved filters from their bits: Parquet, Guava, Spark, DataSketches, Redis
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  filterduel inspect events/*.parquet --fpr 1% --fail-above 5%
  filterduel inspect dump.rdb --out runs/redis
  redis-cli --raw DUMP seen | filterduel inspect -

Exit status: 0 done, 1 a filter is above --fail-above, 2 a file could not be read"
)]
pub(super) struct Command {
    /// Files of saved filters; a folder means its files, and `-` standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The format of every file [default: detected]
    #[arg(long, value_parser = PossibleValuesParser::new(format_names()))]
    format: Option<String>,
    /// The false-positive rate that you wanted [default: what the file says or implies]
    #[arg(long, value_name = "RATE", value_parser = rate)]
    fpr: Option<f64>,
    /// Exit with status 1 if any filter's rate is above this
    #[arg(long, value_name = "RATE", value_parser = rate)]
    fail_above: Option<f64>,
    /// Save results.json here, with a web page, Markdown, CSV and plots
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
}

impl Command {
    pub(super) fn execute(self) -> Result<Status> {
        let mut inspect = Inspect::default();
        inspect = self
            .format
            .as_deref()
            .into_iter()
            .fold(inspect, Inspect::format);
        inspect = self.fpr.into_iter().fold(inspect, Inspect::fpr);
        inspect = self
            .fail_above
            .into_iter()
            .fold(inspect, Inspect::fail_above);
        inspect = self.out.iter().fold(inspect, Inspect::except);
        let inspection = inspect.files(&self.files)?;
        let status = status(&inspection);
        let errors = inspection.errors.clone();
        let results = Results::from(inspection);
        if let Some(folder) = &self.out {
            save_results(folder, &results)?;
            write_all(&results, folder)?;
        }
        print_results(&results, self.json)?;
        // Whoever sees the page has read them there.
        if self.json || !io::stdout().is_terminal() {
            for error in errors {
                let line = format!("error: {}: {}", error.file, error.cause);
                notice(&line.replace('\n', "\\n"));
            }
        }
        status
    }
}

fn status(inspection: &Inspection) -> Result<Status> {
    if !inspection.errors.is_empty() {
        Ok(Status::BadInput)
    } else if inspection.saved_filters.is_empty() && inspection.fail_above.is_some() {
        let cause = "no filter was found, so --fail-above has nothing to judge";
        Err(Error::invalid(cause))
    } else {
        Ok(Status::of_gate(inspection.above_limit().next().is_some()))
    }
}
