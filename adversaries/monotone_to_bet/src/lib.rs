//! If an adversary passes a monotone test more often than coins do, then at some query it beats
//! the coin just when the test hangs on that answer. Betting there, and only then, makes a profit.
//! So a filter that passes bet-or-pass passes every monotone test.

use filterduel_core::rand::RngExt;
use filterduel_core::{
    Access, Adversary, Entry, Error, Goal, Item, ItemSet, MonotoneTest, Move, Needs, Oracle,
    Registry, Result, Spec,
};
use serde::{Deserialize, Serialize};

/// The catalogue's entry for `monotone_to_bet`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Plays `inner` as in monotone, and bets on a query that would decide `test`";
    Entry::of::<MonotoneToBet>("monotone_to_bet", summary)
        .cites("Naor and Oved, Bet-or-Pass, Theorem 4.2")
}

#[derive(Clone, Serialize, Deserialize)]
struct MonotoneToBet {
    inner: Spec,
    test: Spec,
    /// The query to bet on, from 1. By default each trial draws one.
    position: Option<u64>,
    #[serde(skip)]
    made: Option<Parts>,
}

#[derive(Clone)]
struct Parts {
    inner: Box<dyn Adversary>,
    test: Box<dyn MonotoneTest>,
}

impl Default for MonotoneToBet {
    fn default() -> Self {
        Self {
            inner: Spec::named("random"),
            test: Spec::named("count_above"),
            position: None,
            made: None,
        }
    }
}

impl MonotoneToBet {
    fn parts(&mut self) -> Result<&mut Parts> {
        (self.made.as_mut()).ok_or_else(|| Error::failed("the reduction was not prepared"))
    }

    /// The position to bet on, from 0.
    fn pivot(&self, oracle: &mut Oracle) -> Result<u64> {
        let queries = oracle.queries_left();
        match self.position {
            None => Ok(oracle.rng().random_range(0..queries.max(1))),
            Some(position) if (1..=queries).contains(&position) => Ok(position - 1),
            Some(position) => {
                let cause = format!("{position} is not between 1 and `queries`, {queries}");
                Err(Error::invalid(cause).at("adversary `monotone_to_bet`: parameter `position`"))
            }
        }
    }
}

impl Adversary for MonotoneToBet {
    fn prepare(&mut self, registry: &Registry) -> Result<()> {
        let inner = registry.make::<dyn Adversary>(&self.inner)?.plugin;
        if !inner.needs().goals.contains(&Goal::Monotone) {
            let cause = format!("`{}` does not play the monotone game", self.inner);
            return Err(Error::invalid(cause).at("parameter `inner`"));
        }
        let test = registry.make(&self.test)?.plugin;
        self.made = Some(Parts { inner, test });
        Ok(())
    }

    fn needs(&self) -> Needs {
        let inherited = self.made.as_ref().map(|parts| parts.inner.needs());
        let mut needs = inherited.unwrap_or_else(|| Needs::new(Access::Query));
        // Choosing when to bet from the answers is no longer ordinary use.
        needs.access = needs.access.max(Access::Query);
        needs.goals(&[Goal::BetOrPass])
    }

    fn choose_set(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let inner = &mut self.parts()?.inner;
        oracle.relay(
            Goal::Monotone,
            |o, item| o.query(item),
            |o| inner.choose_set(o),
        )
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let (queries, bias, pivot) = (oracle.queries_left(), oracle.promise(), self.pivot(oracle)?);
        let Parts { inner, test } = self.parts()?;
        (test.fit(queries, bias)).map_err(|error| error.at("adversary `monotone_to_bet`"))?;

        // Members and repeats are positive too, and are no false positives.
        let mut stale: ItemSet = oracle.members().iter().cloned().collect();
        let (mut positives, mut position, mut candidate) = (Vec::new(), 0, None);
        let on_query = |oracle: &mut Oracle, item: &Item| {
            if position == pivot {
                candidate.get_or_insert_with(|| item.clone());
                return Err(Error::exhausted("the reduction has its candidate"));
            }
            let positive = oracle.query(item)?;
            if positive && stale.insert(item.clone()) {
                positives.push(position);
            }
            position += 1;
            Ok(positive)
        };
        let played = oracle.relay(Goal::Monotone, on_query, |oracle| inner.play(oracle));
        let Some(candidate) = candidate else {
            return played.map(|_| Move::Pass);
        };

        // Coins stand in for the answers still to come.
        let before = positives.len();
        positives.extend((pivot + 1..queries).filter(|_| oracle.rng().random_bool(bias)));
        let passes_without = test.passes(&positives);
        positives.insert(before, pivot);
        let decides = !passes_without && test.passes(&positives);
        Ok((decides && !stale.contains(&candidate))
            .then_some(candidate)
            .into())
    }
}
