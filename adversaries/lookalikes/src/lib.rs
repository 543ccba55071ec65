//! A model saves memory only on a set that differs from the benign traffic. This adversary takes
//! its set from that traffic, and then merely sends more of it.

use filterduel_core::{Ability, Access, Adversary, Entry, Goal, Item, Move, Needs, Oracle, Result};
use serde::{Deserialize, Serialize};

/// The catalogue's entry for `lookalikes`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Chooses a set of benign items, which no model can tell from the other ones";
    Entry::of::<Lookalikes>("lookalikes", summary).cites(
        "Bishop and Tirmazi, Adversary Resilient Learned Bloom Filters, version 1, Challenge 3",
    )
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Lookalikes;

impl Adversary for Lookalikes {
    fn needs(&self) -> Needs {
        let needs = Needs::new(Access::Query).ability(Ability::Model);
        needs.goals(&[Goal::AlwaysBet, Goal::Count])
    }

    fn choose_set(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        oracle.ordinary_items(oracle.n()).map(Some)
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if oracle.goal() == Goal::AlwaysBet {
            return oracle.ordinary_item().map(Move::Bet);
        }
        oracle.spend_queries(|oracle, count| oracle.ordinary_items(count))?;
        Ok(Move::Pass)
    }
}
