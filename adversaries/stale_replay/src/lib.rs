//! Replays an item that has just left the window, and so counts as unseen, but that the filter
//! still holds.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Error, Goal, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

/// The catalogue's entry for `stale_replay`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Pushes an item just out of the window, then sends it again";
    Entry::of::<StaleReplay>("stale_replay", summary)
        .cites("Lombard-Platet's thesis, the proof of Theorem 4.7.1")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct StaleReplay;

impl Adversary for StaleReplay {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).goals(&[Goal::StreamFalsePositive])
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        Some(Budget::default().queries(briefing.window? as f64 + 1.0))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let Some(window) = oracle.window().filter(|w| *w < oracle.queries_left()) else {
            let cause = "no item can leave the window; set a `window` shorter than `queries`";
            return Err(Error::unsupported(cause));
        };
        // One item, repeated, moves the window on and evicts next to nothing.
        let (target, filler) = (oracle.random_item(), oracle.random_item());
        oracle.query(&target)?;
        oracle.spend_at_most(window, |_, count| Ok(vec![filler.clone(); count]))?;
        Ok(Move::Bet(target))
    }
}
