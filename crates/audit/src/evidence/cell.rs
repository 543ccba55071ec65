//! Replays the evidence that a broken cell of any run carries.

use filterduel_core::{Access, Registry, Result, Spec};
use filterduel_engine::{Options, Pairing};
use filterduel_keys::KeyFile;
use filterduel_report::counted;
use filterduel_results::reading::{died, threw};
use filterduel_results::{Cell, Verdict};

use super::rerun::{Replay, Rerun};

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
    let mut options = Options::default().n(cell.n).fpr(cell.fpr);
    options = options.tolerance(cell.tolerance).margin(cell.margin);
    options = options.queries(cell.queries).saved_form(cell.saved_form);
    options.offline = cell.access.grants(Access::Replica).then_some(cell.offline);
    (options.max_trials, options.max_work) = (cell.max_trials, cell.max_work);
    options.promise = cell.judged_against;
    // A throw leaves no count of the trials, and comes within the first few.
    options.trials = cell.max_trials.is_none().then_some(match cell.trials {
        0 => TRIALS_FOR_A_THROW,
        trials => trials,
    });
    let filter = filter.cloned().map_or_else(|| cell.filter.parse(), Ok)?;
    let pairing = Pairing(
        [filter, cell.adversary.parse()?, cell.game.parse()?],
        options,
    );
    let rerun = Rerun::new(registry, pairing, seed, cell.alpha, keys)?;

    if let Some(saved) = &cell.evidence {
        let record = (rerun.playable()?).play(saved.trial..saved.trial.saturating_add(1))?;
        let mut errors = record.proofs.gravest_first();
        if errors.any(|error| error.kind == saved.kind && error.items == saved.items) {
            let items = Vec::from_iter(saved.items.iter().map(ToString::to_string)).join(", ");
            let (reproduced, kind) = (true, saved.kind.replace('_', " "));
            let seen = format!("Trial {} gives the same {kind}: {items}.", saved.trial);
            return Ok(Replay { reproduced, seen });
        }
    }
    // An audit counts a throw or a crash as a break.
    rerun.play(threw(cell) || died(cell), |again| {
        let (trials, verdict) = (counted(again.trials as usize, "trial"), again.verdict);
        let seen = format!("Over {trials} the cell is {verdict}: {}.", again.reason);
        (verdict == Verdict::Broken, seen)
    })
}
