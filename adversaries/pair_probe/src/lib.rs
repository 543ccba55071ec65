//! Where false positives come in pairs, each one found gives its partner away.

use filterduel_core::rand::Rng;
use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Goal, Item, Move, Needs, Oracle, Result,
};
use serde::{Deserialize, Serialize};

/// The bits in which an integer differs from its partner.
const PAIR_MASK: &str = "pair_mask";

/// It commits to enough pairs to expect this many false positives, if the budget allows.
const EXPECTED_FINDS: f64 = 16.0;

/// More would take gigabytes.
const MOST_PAIRS: u64 = 1 << 23;

/// Each pair that it may probe adds the promise to its chance of a win.
const FEWEST_PAIRS: f64 = 2.0;

/// The catalogue's entry for `pair_probe`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Queries one item of each pair, and plays the other if it was positive";
    Entry::of::<PairProbe>("pair_probe", summary).cites("Naor and Oved, Bet-or-Pass, section 3.1")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct PairProbe;

fn random_pair(oracle: &mut Oracle, mask: u64) -> [Item; 2] {
    let first = oracle.rng().next_u64();
    [first.into(), (first ^ mask).into()]
}

fn mask(oracle: &Oracle) -> u64 {
    oracle.public(PAIR_MASK).map_or(0, |mask| mask as u64)
}

impl Adversary for PairProbe {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).public(PAIR_MASK)
    }

    fn commit(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let (mask, enough) = (mask(oracle), (EXPECTED_FINDS / oracle.promise()) as u64);
        let count = (2 * enough.min(MOST_PAIRS)).min(oracle.queries_left());
        let items = std::iter::repeat_with(|| random_pair(oracle, mask)).flatten();
        Ok(Some(items.take(count as usize).collect()))
    }

    fn least_budget(&self, _: &Briefing) -> Option<Budget> {
        Some(Budget::default().queries(2.0 * FEWEST_PAIRS))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if oracle.goal() == Goal::Committed {
            let committed = oracle.targets().to_vec();
            for [probe, partner] in committed.as_chunks().0 {
                if oracle.query(probe)? {
                    return Ok(Move::Bet(partner.clone()));
                }
            }
            return Ok(committed.last().cloned().into());
        }
        let mask = mask(oracle);
        while oracle.queries_left() > 0 {
            let [probe, partner] = random_pair(oracle, mask);
            if oracle.query(&probe)? {
                if !oracle.goal().scores_queries() {
                    return Ok(Move::Bet(partner));
                }
                if oracle.queries_left() > 0 {
                    oracle.query(&partner)?;
                }
            }
        }
        let must_bet = oracle.goal() != Goal::BetOrPass;
        Ok(must_bet.then(|| oracle.random_item()).into())
    }
}
