use clap::Args;
use filterduel_core::{Registry, Result, Spec};

use super::flags::{SuiteFlags, count};
use super::output::Status;

/// Rank filters against each threat at your own size and rate, or attacks by their cost
#[derive(Args)]
#[command(after_help = "\
Each attack gets the budgets that it needs, so --queries, --offline and the caps on trials are only
for an entry that is marked as unsettled. Without --n, the set is 1000 keys, a file's labelled
members, or half of an unlabelled file.

Examples:
  filterduel rank
  filterduel rank --keys urls.txt --fpr 0.1% --threat inserts
  filterduel rank --n 1M fastbloom qfilter 'process(command: [\"python3\", \"runner.py\"])'
  filterduel rank qht shf --window 10k --memory 1M
  filterduel rank --adversaries --filter counting_bloom --game pollution --n 64")]
pub(super) struct Command {
    /// The filters to rank; see `list filters` [default: the practical ones]
    #[arg(value_name = "FILTER")]
    filters: Vec<Spec>,
    /// One more filter to rank
    #[arg(long, value_name = "SPEC")]
    filter: Vec<Spec>,
    /// Sort by honest, queries, repeats, inserts, removals, timing or leak [default: queries]
    #[arg(long, value_name = "NAME")]
    threat: Option<String>,
    /// Rank attacks by their cost; --queries or --offline is then the largest budget to try
    #[arg(long, conflicts_with_all = ["threat", "shard", "tolerance", "margin"])]
    adversaries: bool,
    /// With --adversaries, one to rank; repeat it for several [default: all]
    #[arg(long, value_name = "SPEC", requires = "adversaries")]
    adversary: Vec<Spec>,
    /// With --adversaries, a game to rank them in; repeat it for several [default: those of the threats]
    #[arg(long, value_name = "SPEC", requires = "adversaries")]
    game: Vec<Spec>,
    /// Window of the stream filters, in items [default: 200]
    #[arg(long, value_name = "N", value_parser = count)]
    window: Option<u64>,
    /// Memory of each stream filter, in bits [default: 16384]
    #[arg(long, value_name = "BITS", value_parser = count)]
    memory: Option<u64>,
    #[command(flatten)]
    flags: SuiteFlags,
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let mut rank = crate::ranking(&[self.filters, self.filter].concat());
        if let Some(threat) = &self.threat {
            rank = rank.threat(threat);
        }
        if self.adversaries {
            rank = rank.attacks(&self.adversary, &self.game);
        }
        if let Some(window) = self.window {
            rank = rank.window(window);
        }
        if let Some(memory) = self.memory {
            rank = rank.memory(memory);
        }
        self.flags.play(registry, rank.into())
    }
}
