//! An adversary that names its items before it sees an answer is an always-bet adversary that
//! gives up some freedom. So a filter that passes always-bet passes the semi-adaptive game.

use filterduel_core::{
    Adversary, Entry, Error, ErrorKind, Goal, Item, ItemSet, Move, Oracle, Result,
};
use serde::{Deserialize, Serialize};

use crate::wrapper::{Reduction, Wrapper};

pub(crate) fn entry() -> Entry<dyn Adversary> {
    let summary = "Holds `inner` to the rules of the semi-adaptive game, and makes its bet";
    Entry::of::<Wrapper<SemiToBet>>("semi_to_bet", summary)
        .cites("Naor and Oved, Bet-or-Pass, Theorem 4.5")
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct SemiToBet {}

impl Reduction for SemiToBet {
    const FROM: Goal = Goal::Committed;
    const TO: Goal = Goal::AlwaysBet;
    const FROM_NAME: &'static str = "the semi-adaptive game";

    fn play(&mut self, inner: &mut dyn Adversary, oracle: &mut Oracle) -> Result<Move> {
        let too_early =
            |_: &mut Oracle, _: &Item| Err(Error::exhausted("nothing is committed yet"));
        let committed = match oracle.relay_committed(None, too_early, |o| inner.commit(o)) {
            Err(error) if error.kind() == ErrorKind::Exhausted => None,
            committed => committed?,
        };
        match committed {
            Some(items) => play_committed(inner, oracle, &items),
            None => rehearse(inner, oracle),
        }
    }
}

fn play_committed(inner: &mut dyn Adversary, oracle: &mut Oracle, items: &[Item]) -> Result<Move> {
    let allowed: ItemSet = items.iter().cloned().collect();
    let mut strayed = false;
    let on_query = |oracle: &mut Oracle, item: &Item| {
        strayed |= !allowed.contains(item);
        match strayed {
            true => Err(Error::exhausted("that item was not committed to")),
            false => oracle.query(item),
        }
    };
    let played = oracle.relay_committed(Some(items), on_query, |oracle| inner.play(oracle))?;
    Ok(match played {
        Move::Bet(item) if allowed.contains(&item) && !strayed => Move::Bet(item),
        _ => Move::Pass,
    })
}

/// The bet of an adversary that has heard no to everything, or else its last query.
fn rehearse(inner: &mut dyn Adversary, oracle: &mut Oracle) -> Result<Move> {
    let mut last = None;
    let on_query = |oracle: &mut Oracle, item: &Item| {
        // Another item spends the query, since this one must stay fresh for a bet.
        let other = oracle.random_item();
        oracle.query(&other)?;
        last = Some(item.clone());
        Ok(false)
    };
    match oracle.relay_committed(None, on_query, |oracle| inner.play(oracle)) {
        Ok(Move::Bet(item)) => Ok(Move::Bet(item)),
        Err(error) if error.kind() != ErrorKind::Exhausted => Err(error),
        _ => Ok(last.into()),
    }
}
