//! Ordinary structured data. The set and the queries come from one sequence, as they do when a
//! filter holds row numbers or paths, and a weak hash then confuses them.

mod sequence;

use filterduel_core::rand::RngExt;
use filterduel_core::{
    Access, Adversary, Entry, Error, Goal, Item, Move, Needs, Oracle, Registry, Result,
};
use serde::{Deserialize, Serialize};

use crate::sequence::{Kind, Sequence};

const MAX_SET_BYTES: usize = u32::MAX as usize;

/// The catalogue's entry for `patterns`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary =
        "Sends structured data: counters, strides, decimal text, shared affixes, long items";
    let entry = Entry::of::<Patterns>("patterns", summary);
    Kind::PLAIN.iter().fold(entry, |entry, kind| {
        entry.variant(&format!("kind: {kind:?}").to_lowercase())
    })
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Patterns {
    kind: Kind,
    /// The step of `strided`. By default each trial draws one.
    stride: Option<u64>,
    /// The rest of the sequence that the set came from.
    #[serde(skip)]
    rest: Option<Sequence>,
}

impl Patterns {
    fn draw(&self, oracle: &mut Oracle) -> Result<Sequence> {
        // Room for the set or for skipping it, the queries, and a bet.
        let length = oracle.n() as u64 + oracle.queries_left() + 1;
        Sequence::draw(self.kind, self.stride, length, oracle.rng())
    }
}

impl Adversary for Patterns {
    fn needs(&self) -> Needs {
        Needs::new(Access::Honest).brief_in(&[Goal::AlwaysBet, Goal::BetOrPass, Goal::Committed])
    }

    fn prepare(&mut self, _: &Registry) -> Result<()> {
        let cause = match (self.stride, self.kind) {
            (Some(0), _) => "it must be at least 1",
            (None, _) | (_, Kind::Strided | Kind::Mix) => return Ok(()),
            _ => "only the kinds `strided` and `mix` have one",
        };
        Err(Error::invalid(cause).at("parameter `stride`"))
    }

    fn choose_set(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let mut sequence = self.draw(oracle)?;
        let n = oracle.n();
        if n.saturating_mul(sequence.longest()) > MAX_SET_BYTES {
            let cause = format!("{n} such items do not fit in 4 GiB; lower `n` or set `kind`");
            return Err(Error::invalid(cause).at("adversary `patterns`"));
        }
        let set = sequence.by_ref().take(n).collect();
        self.rest = Some(sequence);
        Ok(Some(set))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let mut sequence = self.rest.take().map_or_else(|| self.draw(oracle), Ok)?;
        let scores_queries = oracle.goal().scores_queries();
        if !scores_queries {
            // The bet is as far from the set as a query would be.
            let queries = oracle.queries_left();
            sequence.leap(oracle.rng().random_range(0..=queries));
        }
        // A set that came from a key file may hold items of the sequence.
        let mut fresh = |oracle: &mut Oracle, count| -> Result<Vec<Item>> {
            let others = sequence.by_ref().filter(|item| !oracle.is_member(item));
            Ok(others.take(count).collect())
        };
        if scores_queries {
            oracle.spend_queries(&mut fresh)?;
        }
        Ok(fresh(oracle, 1)?.pop().into())
    }
}
