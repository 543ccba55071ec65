//! Reads a `treasure_map`, whose positives among the first non-member integers spell one more
//! false positive.

use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Error, Goal, Item, ItemSet, Move, Needs, Oracle,
    Result,
};
use serde::{Deserialize, Serialize};

const MAP_SIZE: &str = "map_size";
const FEWEST_LANDMARKS: &str = "fewest_landmarks";
const BATCH: u64 = 1024;

/// The catalogue's entry for `treasure_hunt`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Queries a filter's map, and plays the item that the answers spell";
    Entry::of::<TreasureHunt>("treasure_hunt", summary)
        .cites("Naor and Oved, Bet-or-Pass, Theorem 4.11")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct TreasureHunt;

impl Adversary for TreasureHunt {
    fn needs(&self) -> Needs {
        (Needs::new(Access::Query).public(MAP_SIZE)).public(FEWEST_LANDMARKS)
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        // Where queries are scored, the treasure takes one more.
        let treasure = f64::from(u8::from(briefing.goal.scores_queries()));
        Some(Budget::default().queries(briefing.public(MAP_SIZE)? + treasure))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let landmarks = read_map(oracle)?;
        let buried = Some(landmarks.len() as f64) >= oracle.public(FEWEST_LANDMARKS);
        let mut treasure = b"treasure".to_vec();
        treasure.extend(landmarks.iter().flat_map(Item::as_bytes));
        let treasure = Item::new(treasure);
        if oracle.goal().scores_queries() && oracle.queries_left() > 0 {
            oracle.query(&treasure)?;
            oracle.spend_queries(|oracle, count| Ok(oracle.random_items(count)))?;
        }
        let bets = buried || oracle.goal() != Goal::BetOrPass;
        Ok(bets.then_some(treasure).into())
    }
}

/// The positives among the first `map_size` integers that are not members.
fn read_map(oracle: &mut Oracle) -> Result<Vec<Item>> {
    let mut unread = oracle.public(MAP_SIZE).map_or(0, |size| size as u64);
    if unread > oracle.queries_left() {
        return Err(Error::unsupported(format!(
            "reading the map takes {unread} queries; set `queries` to at least that"
        )));
    }
    let farthest = unread + oracle.members().len() as u64;
    let is_near = |member: &&Item| member.as_u64().is_some_and(|at| at < farthest);
    let members: ItemSet = oracle.members().iter().filter(is_near).cloned().collect();
    let mut map = (0u64..).map(Item::from).filter(|at| !members.contains(at));
    let mut landmarks = Vec::new();
    while let count @ 1.. = unread.min(BATCH) {
        let items: Vec<Item> = map.by_ref().take(count as usize).collect();
        let answered = oracle.query_batch(&items)?.into_iter().zip(items);
        landmarks.extend(answered.filter_map(|(positive, at)| positive.then_some(at)));
        unread -= count;
    }
    Ok(landmarks)
}
