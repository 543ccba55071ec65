//! Times its item to the rotation of a queuing filter.
//!
//! Such a filter drops a whole part at once. The last item into a part is thus forgotten soonest,
//! and the first is remembered longest.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Goal, Item, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

/// The catalogue's entry for `boundary`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Sends its item last or first into a part of a queuing filter";
    Entry::of::<Boundary>("boundary", summary)
        .cites("Lombard-Platet's thesis, the proofs of Theorems 4.7.1 and 4.7.2")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Boundary;

impl Adversary for Boundary {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query)
            .goals(&[Goal::StreamFalseNegative, Goal::StreamFalsePositive])
            .public("rotation")
            .public("parts")
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let cycle = briefing.public("rotation")? * briefing.public("parts")?;
        Some(Budget::default().queries(cycle.min(briefing.window? as f64)))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let public = |name| oracle.public(name).map_or(1, |value| (value as u64).max(1));
        let rotation = public("rotation");
        let cycle = rotation.saturating_mul(public("parts"));
        let (window, queries) = (oracle.window().unwrap_or(u64::MAX), oracle.queries_left());
        let target = oracle.random_item();
        match oracle.goal() {
            // Last into the first part, which is dropped while the window still has the item.
            Goal::StreamFalseNegative if cycle - rotation < window && cycle <= queries => {
                idle(oracle, rotation - 1)?;
                send(oracle, &target)?;
                idle(oracle, cycle - rotation)?;
            }
            // The parts cover the window. First into one, the item meets the most evictions.
            Goal::StreamFalseNegative => {
                send(oracle, &target)?;
                fill(oracle, rotation.min(window) - 1)?;
            }
            // First into a part that outlasts the window.
            _ if window < (cycle - 1).min(queries) => {
                send(oracle, &target)?;
                idle(oracle, window)?;
            }
            // The filter is fullest just before it drops a part.
            _ => fill(oracle, cycle - 1)?,
        }
        Ok(Move::Bet(target))
    }
}

fn send(oracle: &mut Oracle, item: &Item) -> Result<()> {
    oracle.query(item).map(drop)
}

/// Passes time with one repeated item, which leaves the parts all but empty.
fn idle(oracle: &mut Oracle, steps: u64) -> Result<()> {
    let filler = oracle.random_item();
    let repeated = |_: &mut Oracle, count| Ok(vec![filler.clone(); count]);
    oracle.spend_at_most(steps, repeated).map(drop)
}

fn fill(oracle: &mut Oracle, steps: u64) -> Result<()> {
    let fresh = |oracle: &mut Oracle, count| Ok(oracle.random_items(count));
    oracle.spend_at_most(steps, fresh).map(drop)
}
