//! An attack: a member adds nothing to the size.

use filterduel_core::{Access, Adversary, Entry, Move, Needs, Operation, Oracle, Result};
use serde::{Deserialize, Serialize};

use crate::{GOAL, SizeWith};

pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Bets on the item that leaves the filter smaller";
    Entry::of::<Weigh>("my_plugin_attack", summary)
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Weigh {}

impl Adversary for Weigh {
    fn needs(&self) -> Needs {
        let needs = Needs::new(Access::Query).goals(&[GOAL]);
        needs.ability(SizeWith::ABILITY)
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let mut pair = oracle.targets().to_vec();
        let first = oracle.call(SizeWith(pair[0].clone()))?;
        let second = oracle.call(SizeWith(pair[1].clone()))?;
        Ok(Move::Bet(pair.swap_remove(usize::from(second < first))))
    }
}
