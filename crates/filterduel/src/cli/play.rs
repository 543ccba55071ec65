use clap::Args;
use filterduel_core::{Registry, Result, Spec};
use filterduel_runner::{Options, Suite};

use super::flags::{Gate, Shared};
use super::output::Status;

/// Play one filter against one adversary in one game
#[derive(Args)]
#[command(after_help = "\
Examples:
  filterduel play --filter bloom --adversary replica --game always_bet
  filterduel play --filter 'keyed_bloom(bits: 80, hashes: 3)' --n 16 --tolerance 0 \\
      --adversary card_counter --game bet_or_pass
  filterduel play --filter qfilter --adversary random --game expected_count --keys urls.csv")]
pub(super) struct Command {
    /// The filter, as a name with optional parameters; see `list filters`
    #[arg(long, value_name = "SPEC")]
    filter: Spec,
    /// The adversary; see `list adversaries`
    #[arg(long, value_name = "SPEC", default_value = "random")]
    adversary: Spec,
    /// The game; see `list games`
    #[arg(long, value_name = "SPEC", default_value = "expected_count")]
    game: Spec,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    gate: Gate,
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let suite =
            Suite::new("play", "").cell(self.filter, self.adversary, self.game, Options::default());
        let results = self.shared.run(registry, suite)?.play()?;
        self.gate.conclude(&results, self.shared.json)
    }
}
