//! Replays the evidence that a broken cell of any run carries.

use filterduel_core::{Access, Registry, Result, Spec};
use filterduel_engine::{KeyFile, Options, Run, Suite};
use filterduel_report::counted;
use filterduel_results::{Cell, Verdict};

use super::{Replay, only_playable, played};

const TRIALS_FOR_A_THROW: u64 = 200;

/// Plays the trial that a cell's evidence names, from a run with this seed and these keys. Unless
/// the filter errs there on the very same items, it plays the whole cell again, and that decides.
pub fn replay_cell(
    registry: &Registry,
    cell: &Cell,
    seed: u64,
    keys: Option<&KeyFile>,
    filter: Option<&Spec>,
) -> Result<Replay> {
    let mut options = Options::default()
        .n(cell.n)
        .fpr(cell.fpr)
        .queries(cell.queries)
        .seed(seed);
    options = options
        .alpha(cell.alpha)
        .tolerance(cell.tolerance)
        .margin(cell.margin);
    options.offline = cell.access.grants(Access::Replica).then_some(cell.offline);
    options.max_trials = cell.max_trials;
    // A throw leaves no count of the trials, and comes within the first few.
    let trials = if cell.trials == 0 {
        TRIALS_FOR_A_THROW
    } else {
        cell.trials
    };
    options.trials = cell.max_trials.is_none().then_some(trials);
    let filter = filter.cloned().map_or_else(|| cell.filter.parse(), Ok)?;
    let (adversary, game) = (cell.adversary.parse()?, cell.game.parse()?);
    let suite = Suite::new("replay", "").cell(filter, adversary, game, options);
    let run = || {
        let run = Run::new(registry, suite.clone()).options(options);
        keys.into_iter().cloned().fold(run, Run::keys)
    };

    if let Some(saved) = &cell.evidence {
        let record = only_playable(run())?.play(saved.trial..saved.trial.saturating_add(1))?;
        let mut errors = record.loss.iter().chain(&record.evidence);
        if errors.any(|error| error.kind == saved.kind && error.items == saved.items) {
            let items: Vec<_> = saved.items.iter().map(ToString::to_string).collect();
            let kind = saved.kind.replace('_', " ");
            return Ok(Replay {
                reproduced: true,
                seen: format!(
                    "Trial {} gives the same {kind}: {}.",
                    saved.trial,
                    items.join(", ")
                ),
            });
        }
    }
    let again = run().play()?.cells.swap_remove(0);
    // An audit counts a throw as a break.
    if cell.details.contains_key("thrown") && again.details.contains_key("thrown") {
        return Ok(Replay {
            reproduced: true,
            seen: format!("It still throws: {}", again.reason),
        });
    }
    let again = played(again)?;
    let trials = counted(again.trials as usize, "trial");
    Ok(Replay {
        reproduced: again.verdict == Verdict::Broken,
        seen: format!(
            "Over {trials} the cell is {}: {}.",
            again.verdict, again.reason
        ),
    })
}
