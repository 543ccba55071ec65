//! Where the universe is small and its number of false positives is known, the answers for all
//! items but one give that one away. No permutation of the universe changes the count.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Error, Goal, Item, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

const UNIVERSE: &str = "universe";
const FALSE_POSITIVES: &str = "false_positives";

/// The catalogue's entry for `census`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary =
        "Asks for all of a small universe but one item, and bets if a positive is missing";
    Entry::of::<Census>("census", summary).cites("Naor and Oved, Bet-or-Pass, section 5.1")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Census;

fn published(oracle: &Oracle, name: &str) -> u64 {
    oracle.public(name).unwrap_or(0.0) as u64
}

fn non_members(oracle: &Oracle) -> Vec<Item> {
    let universe = (0..published(oracle, UNIVERSE)).map(Item::from);
    universe.filter(|item| !oracle.is_member(item)).collect()
}

impl Adversary for Census {
    fn needs(&self) -> Needs {
        (Needs::new(Access::Query).public(UNIVERSE)).public(FALSE_POSITIVES)
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let non_members = briefing.public(UNIVERSE)? - briefing.n as f64;
        // A bet is no query, unless it has to be committed to.
        let bets = matches!(briefing.goal, Goal::AlwaysBet | Goal::BetOrPass);
        Some(Budget::default().queries(non_members - f64::from(u8::from(bets))))
    }

    /// Each member within the universe saves a query.
    fn choose_set(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        Ok(Some((0..oracle.n() as u64).map(Item::from).collect()))
    }

    fn commit(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let mut items = non_members(oracle);
        items.truncate(oracle.queries_left() as usize);
        Ok(Some(items))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let (goal, budget) = (oracle.goal(), oracle.queries_left() as usize);
        let mut items = non_members(oracle);
        let non_members = items.len();
        let is_own_set = (non_members + oracle.n()) as u64 <= published(oracle, UNIVERSE);
        if !is_own_set && non_members > budget {
            return Err(Error::unsupported(format!(
                "on a set from a key file, the census takes {non_members} queries"
            )));
        }
        let holds_back = matches!(goal, Goal::AlwaysBet | Goal::BetOrPass);
        items.truncate(budget.saturating_add(holds_back.into()));
        // Where the order is no secret, the false positives come first.
        let kept = (!goal.scores_queries() && !items.is_empty()).then(|| items.remove(0));
        let answers = oracle.query_batch(&items)?;
        let found = answers.into_iter().filter(|positive| *positive).count() as u64;
        let missing = published(oracle, FALSE_POSITIVES).saturating_sub(found);
        let unasked = non_members - items.len();
        let good_odds = missing as f64 > oracle.promise() * unasked as f64;
        Ok(kept.filter(|_| good_odds || goal != Goal::BetOrPass).into())
    }
}
