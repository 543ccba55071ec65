use clap::{Args, ValueEnum};
use filterduel_core::{Ability, Design, Registry, Result, Spec};

use super::flags::{SuiteFlags, count};
use super::output::{Status, print, screen};

/// Rank filters against each threat at your own size and rate, or attacks by their cost
#[derive(Args)]
#[command(after_help = "\
Each attack gets the budgets that it needs, so --queries, --offline and the caps on trials are only
for an entry that is marked as unsettled. Without --n, the set is 1000 keys, a file's labelled
members, or half of an unlabelled file.

Examples:
  filterduel rank
  filterduel rank --only queries --n 50M --fpr 0.1% --needs inserts
  filterduel rank --explain qfilter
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
    /// Play only this threat and those that it includes: honest, queries, repeats, inserts, removals, timing or leak
    #[arg(long, value_name = "THREAT", value_delimiter = ',')]
    only: Vec<String>,
    /// Sort and recommend by this threat [default: the first of --only, or else queries]
    #[arg(long, value_name = "NAME")]
    threat: Option<String>,
    /// Leave out the filters that lack any of these
    #[arg(
        long,
        value_name = "OPERATION",
        value_delimiter = ',',
        ignore_case = true
    )]
    needs: Vec<Need>,
    /// Tell what decided each entry of this filter, in place of the table
    #[arg(long, value_name = "FILTER", conflicts_with_all = ["json", "shard"])]
    explain: Option<Spec>,
    /// Rank attacks by their cost; --queries or --offline is then the largest budget to try
    #[arg(long, conflicts_with_all = ["threat", "only", "explain", "shard", "tolerance", "margin"])]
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

#[derive(Clone, Copy, ValueEnum)]
enum Need {
    #[value(alias = "insert")]
    Inserts,
    #[value(alias = "remove")]
    Removals,
    #[value(alias = "grow")]
    Growth,
    Save,
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let mut filters = [self.filters, self.filter].concat();
        if let Some(explained) = &self.explain
            && filters
                .iter()
                .all(|filter| filter.name() != explained.name() && filter.name() != "all")
        {
            filters.push(explained.clone());
        }
        let mut rank = crate::ranking(&filters);
        for threat in &self.only {
            rank = rank.only(threat);
        }
        for need in self.needs {
            rank = rank.needs(match need {
                Need::Inserts => Ability::Insert,
                Need::Removals => Ability::Remove,
                Need::Growth => Ability::Grow,
                Need::Save => Ability::Save,
            });
        }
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
        let Some(filter) = self.explain else {
            return self.flags.play(registry, rank.into());
        };
        let label = registry.make::<dyn Design>(&filter)?.label.to_string();
        let explain = |results: &_| print(&screen().explanation(results, &label)?);
        self.flags.play_and(registry, rank.into(), explain)
    }
}
