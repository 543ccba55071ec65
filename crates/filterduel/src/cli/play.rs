use clap::Args;
use filterduel_core::{Error, Registry, Result, Spec};
use filterduel_engine::{Options, Suite, check};
use filterduel_keys::KeyFormat;
use filterduel_results::GRID;

use super::flags::{Gate, Shared};
use super::output::{Status, print};

/// Play a filter against an adversary in a game, or a grid of them
#[derive(Args)]
#[command(after_help = "\
Repeat --filter, --adversary or --game, or give a setting a list, to play every combination. --out then
gets the plots too.

Examples:
  filterduel play --filter bloom --adversary replica --game always_bet
  filterduel play --filter 'keyed_bloom(bits: 80, hashes: 3)' --n 16 --tolerance 0 \\
      --adversary card_counter --game bet_or_pass
  filterduel play --filter qfilter --adversary random --game expected_count --keys urls.csv
  filterduel play --filter bloom --filter keyed_bloom --adversary replica --n 100,1000,10k")]
pub(super) struct Command {
    /// The filter, as a name with optional parameters; see `list filters`
    #[arg(long, value_name = "SPEC", required = true)]
    filter: Vec<Spec>,
    /// The adversary; see `list adversaries`
    #[arg(long, value_name = "SPEC", default_value = "random")]
    adversary: Vec<Spec>,
    /// The game; see `list games`
    #[arg(long, value_name = "SPEC", default_value = "expected_count")]
    game: Vec<Spec>,
    /// Print the grid as a suite file, and play nothing
    #[arg(long)]
    print_suite: bool,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    gate: Gate,
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        if self.print_suite {
            let text = self.as_suite()?;
            // What would not run is not printed.
            let suite = Suite::parse(&text, "the grid")?;
            check(&self.shared.run_swept(registry, suite)?)?;
            return print(&text).map(|()| Status::Done);
        }
        let players = (&self.filter[..], &self.adversary[..], &self.game[..]);
        if let (([filter], [adversary], [game]), None) = (players, self.shared.settings.listed()) {
            let (filter, adversary, game) = (filter.clone(), adversary.clone(), game.clone());
            let suite = Suite::new("play", "").cell(filter, adversary, game, Options::default());
            let results = self.shared.run(registry, suite)?.play()?;
            return self.gate.conclude(&results, self.shared.json);
        }
        let grid = Suite::parse(&self.grid(""), "the grid")?;
        let results = self.shared.run_swept(registry, grid)?.play()?;
        if let Some(folder) = &self.shared.out {
            super::report::write_all(&results, folder)?;
        }
        self.gate.conclude(&results, self.shared.json)
    }

    /// The grid, with its key file.
    fn as_suite(&self) -> Result<String> {
        let Some(file) = &self.shared.keys.file else {
            return Ok(self.grid(""));
        };
        // A suite's keys are found from its own folder, wherever that will be.
        let has_no_flags = self.shared.keys.format() == KeyFormat::default();
        let path = file.canonicalize().ok().filter(|_| has_no_flags);
        let path = path.ok_or_else(|| {
            let cause = "a suite can name only a key file that needs no flags; print it without \
                them, and give them to `run`";
            Error::invalid(cause).at(file.display())
        })?;
        Ok(self.grid(&format!("    keys: {:?},\n", path.to_string_lossy())))
    }

    fn grid(&self, keys: &str) -> String {
        let (mut settings, mut sweep) = (Vec::new(), Vec::new());
        for (name, values) in self.shared.settings.written() {
            match &values[..] {
                [value] => settings.push(format!("{name}: {value}")),
                _ => sweep.push(format!("{name:?}: [{}]", values.join(", "))),
            }
        }
        let (settings, sweep) = (settings.join(", "), sweep.join(", "));
        let [filters, adversaries, games] = [&self.filter, &self.adversary, &self.game]
            .map(|specs| Vec::from_iter(specs.iter().map(Spec::to_string)).join(", "));
        format!(
            "Suite(
    format: 1,
    name: {GRID:?},
{keys}    settings: ({settings}),
    groups: [
        (
            filters: [{filters}],
            adversaries: [{adversaries}],
            games: [{games}],
            sweep: {{{sweep}}},
        ),
    ],
)
"
        )
    }
}
