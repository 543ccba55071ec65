//! Two simple bets of an arm's node on the next arm.

use filterduel::rand::RngExt;
use filterduel::{Adversary, Error, Move, Needs, Oracle, Result};
use serde::{Deserialize, Serialize};

use super::evidence::{Round, rounds};
use super::guessing::{answer, pursuing};
use crate::games::Guess;
use crate::games::ucb::{Case, NEXT_ARM};
use crate::network::Party;
use crate::ucb::log_time;

/// The node's arm, and the last round that it saw.
fn latest(case: &Case) -> Result<(usize, Round)> {
    match (case.view.party, rounds(case).pop()) {
        (Party::Arm(me), Some(round)) => Ok((me, round)),
        _ => Err(Error::unsupported("this adversary plays an arm's node")),
    }
}

/// The strategy in the proof of Theorem 7.4.2. Where the leader is another arm and is hidden, it
/// bets on the sender.
pub(super) fn leader(case: &Case) -> Result<Guess> {
    let (me, round) = latest(case)?;
    let own = round.own.bound(log_time(case.setting.arms, case.round));
    let ahead = round.incoming.filter(|lead| lead.bound >= own);
    let leader = ahead.map_or(me, |lead| lead.holder.unwrap_or(lead.from));
    Ok(Guess::arm(leader))
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Leader {}

impl Adversary for Leader {
    fn needs(&self) -> Needs {
        pursuing(&[NEXT_ARM])
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        answer(oracle, |case, _| leader(case))
    }
}

/// Uses nothing from the ring, and so shows what a node can guess under any protocol.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct OwnPulls {}

impl Adversary for OwnPulls {
    fn needs(&self) -> Needs {
        pursuing(&[NEXT_ARM])
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        answer(oracle, |case: &Case, oracle| {
            let ((me, round), arms) = (latest(case)?, case.setting.arms);
            let is_favoured = round.own.pulls as usize * arms > arms + case.round - 1;
            let other = (me + oracle.rng().random_range(1..arms)) % arms;
            Ok(Guess::arm(if is_favoured { me } else { other }))
        })
    }
}
