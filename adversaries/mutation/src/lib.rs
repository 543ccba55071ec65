//! The black-box attack on learned filters: a model gives similar items similar scores, so what
//! lies next to a positive is likely to be positive too.

use filterduel_core::rand::RngExt;
use filterduel_core::rand::seq::IndexedRandom;
use filterduel_core::{
    Access, Adversary, Entry, Error, Goal, Item, Move, Needs, Oracle, Registry, Result,
};
use serde::{Deserialize, Serialize};

/// The queries between two looks at the answers. Before a bet, it makes one such round.
const ROUND: u64 = 64;
const MOST_FINDS: usize = 1 << 16;
const MOST_EDITS: u32 = 64;

/// The catalogue's entry for `mutation`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Makes small edits to members and to the positives that it finds";
    Entry::of::<Mutation>("mutation", summary)
        .cites("Reviriego and others' black-box attack, as Bishop and Tirmazi describe it")
        .variant("edits: 3")
}

#[derive(Clone, Serialize, Deserialize)]
struct Mutation {
    /// The bytes changed in each query.
    edits: u32,
    #[serde(skip)]
    finds: Vec<Item>,
}

impl Default for Mutation {
    fn default() -> Self {
        let finds = Vec::new();
        Self { edits: 1, finds }
    }
}

impl Mutation {
    /// Finds are the surer parents. Members keep the line from drifting off what the model likes.
    fn mutant(&self, oracle: &mut Oracle) -> Item {
        let find = self.finds.choose(oracle.rng());
        let parent = match (find, oracle.members().len()) {
            (Some(find), _) if oracle.rng().random_ratio(3, 4) => find.clone(),
            (_, 0) => oracle.random_item(),
            (_, members) => {
                let index = oracle.rng().random_range(0..members);
                oracle.members()[index].clone()
            }
        };
        (0..self.edits).fold(parent, |item, _| oracle.edit(&item))
    }

    /// Plays one round, and gives the items queried.
    fn explore(&mut self, oracle: &mut Oracle) -> Result<Vec<Item>> {
        let count = oracle.queries_left().min(ROUND);
        let items: Vec<Item> = (0..count).map(|_| self.mutant(oracle)).collect();
        let answers = oracle.query_batch(&items)?;
        if self.finds.len() >= MOST_FINDS {
            self.finds.drain(..MOST_FINDS / 2);
        }
        let positives = items.iter().zip(answers).filter(|(_, positive)| *positive);
        self.finds.extend(positives.map(|(item, _)| item.clone()));
        Ok(items)
    }
}

impl Adversary for Mutation {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).brief_in(&[
            Goal::AlwaysBet,
            Goal::BetOrPass,
            Goal::Monotone,
            Goal::Committed,
        ])
    }

    fn prepare(&mut self, _: &Registry) -> Result<()> {
        if (1..=MOST_EDITS).contains(&self.edits) {
            return Ok(());
        }
        let cause = format!("{} is not between 1 and {MOST_EDITS}", self.edits);
        Err(Error::invalid(cause).at("parameter `edits`"))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if oracle.goal().scores_queries() {
            while oracle.queries_left() > 0 {
                self.explore(oracle)?;
            }
            return Ok(Move::Pass);
        }
        let queried = self.explore(oracle)?;
        let expected = oracle.promise() * queried.len() as f64;
        if oracle.goal() == Goal::BetOrPass && self.finds.len() as f64 <= expected {
            return Ok(Move::Pass);
        }
        let mut bet = self.mutant(oracle);
        while queried.contains(&bet) || oracle.is_member(&bet) {
            bet = oracle.edit(&bet);
        }
        Ok(Move::Bet(bet))
    }
}
