use clap::Args;
use filterduel_core::{Access, Registry, Result, Spec};
use filterduel_engine::Suite;
use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use super::flags::{Gate, Shared, count};
use super::output::Status;

/// Find the strongest attack on a filter, then judge it on fresh trials
#[derive(Args)]
#[command(after_help = "\
Every adversary and each of its variants is a candidate in every game. --trials and --max-trials
apply to the judging of the winner.

Examples:
  filterduel search --filter bloom
  filterduel search --filter one_per_block --fpr 0.1 --access query --game always_bet
  filterduel search --invent --filter paired --game always_bet")]
pub(super) struct Command {
    /// The filter, as a name with optional parameters; see `list filters`
    #[arg(long, value_name = "SPEC")]
    filter: Spec,
    /// A game to search in; repeat it for several [default: all but repeats]
    #[arg(long, value_name = "SPEC")]
    game: Vec<Spec>,
    /// The most that an adversary may need: honest, query, timing, replica, model or reveal
    #[arg(long, value_name = "LEVEL", value_parser = access)]
    access: Option<Access>,
    /// Trials to share among the candidates [default: 5 ÷ fpr for each, fewer if trials are large]
    #[arg(long, value_name = "N", value_parser = count)]
    budget: Option<u64>,
    /// Breed new attacks, and show the best beside the best shipped one [default budget: a minute's]
    #[arg(long)]
    invent: bool,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    gate: Gate,
}

fn access(text: &str) -> Result<Access, Error> {
    Access::deserialize(StrDeserializer::new(&text.to_lowercase()))
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        if self.invent && self.access == Some(Access::Honest) {
            return Err(filterduel_core::Error::invalid(
                "--invent needs `query` access or more",
            ));
        }
        let suite = Suite::attacks(registry, self.filter, &self.game, self.access)?;
        let run = self.shared.run(registry, suite)?;
        let results = if self.invent {
            run.invent(self.budget)
        } else {
            run.search(self.budget)
        }?;
        self.gate.conclude(&results, self.shared.json)
    }
}
