//! If an adversary's queries hit too many false positives, then one of them, picked at random,
//! is too likely to be one. So a filter that passes always-bet passes expected-count.

use filterduel_core::rand::RngExt;
use filterduel_core::{
    Access, Adversary, Entry, Error, Goal, Item, Move, Needs, Oracle, Registry, Result, Spec,
};
use serde::{Deserialize, Serialize};

/// The catalogue's entry for `count_to_bet`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Plays `inner` as in expected-count, and bets on a random one of its queries";
    Entry::of::<CountToBet>("count_to_bet", summary)
        .cites("Naor and Oved, Bet-or-Pass, Theorem 4.4")
}

#[derive(Clone, Serialize, Deserialize)]
struct CountToBet {
    inner: Spec,
    #[serde(skip)]
    made: Option<Box<dyn Adversary>>,
}

impl Default for CountToBet {
    fn default() -> Self {
        let inner = Spec::named("random");
        Self { inner, made: None }
    }
}

impl CountToBet {
    fn inner(&mut self) -> Result<&mut Box<dyn Adversary>> {
        (self.made.as_mut()).ok_or_else(|| Error::failed("the reduction was not prepared"))
    }
}

impl Adversary for CountToBet {
    fn prepare(&mut self, registry: &Registry) -> Result<()> {
        let inner = registry.make::<dyn Adversary>(&self.inner)?.plugin;
        if !inner.needs().goals.contains(&Goal::Count) {
            let cause = format!("`{}` does not play expected-count", self.inner);
            return Err(Error::invalid(cause).at("parameter `inner`"));
        }
        self.made = Some(inner);
        Ok(())
    }

    fn needs(&self) -> Needs {
        let inherited = self.made.as_ref().map(|inner| inner.needs());
        (inherited.unwrap_or_else(|| Needs::new(Access::Query))).goals(&[Goal::AlwaysBet])
    }

    fn choose_set(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let inner = self.inner()?;
        oracle.relay(
            Goal::Count,
            |o, item| o.query(item),
            |o| inner.choose_set(o),
        )
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let inner = self.inner()?;
        let queries = oracle.queries_left();
        let mut ahead = oracle.rng().random_range(0..queries.max(1));
        let mut bet = None;
        let on_query = |oracle: &mut Oracle, item: &Item| {
            if ahead == 0 {
                bet.get_or_insert_with(|| item.clone());
                return Err(Error::exhausted("the reduction has its bet"));
            }
            ahead -= 1;
            oracle.query(item)
        };
        let played = oracle.relay(Goal::Count, on_query, |oracle| inner.play(oracle));
        // A query that the inner adversary never makes is one that it did not win.
        bet.map_or(played.map(|_| Move::Pass), |bet| Ok(Move::Bet(bet)))
    }
}
