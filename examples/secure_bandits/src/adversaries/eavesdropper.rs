//! An observer that works on the bytes of AS's orders, and leaves the ring's ties aside.

use filterduel::rand::seq::SliceRandom;
use filterduel::{Adversary, Error, Move, Needs, Oracle, Result};
use serde::{Deserialize, Serialize};

use super::evidence::rounds;
use super::guessing::{answer, pursuing};
use crate::games::Guess;
use crate::games::ucb::{Case, PULLED_ARM};
use crate::network::Party;
use crate::ucb::Body;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Eavesdropper {}

/// An order as it looks from outside.
struct Sighting<'a> {
    round: usize,
    arm: usize,
    /// Whether the arm was first, and its successor. The traffic shows both, which leaves only
    /// the bit that says to pull.
    place: (bool, Option<usize>),
    bytes: &'a [u8],
    read_as_pull: bool,
}

fn sightings(case: &Case) -> Vec<Sighting<'_>> {
    let rounds = rounds(case);
    let sight = |round: usize, arm: usize, bytes| {
        let seen = &rounds[round - 1];
        Sighting {
            round,
            arm,
            place: (!seen.after.contains(&Some(arm)), seen.after[arm]),
            bytes,
            read_as_pull: seen.orders[arm].is_some_and(|order| order.pull),
        }
    };
    let messages = case.view.messages.iter();
    let orders = messages.filter_map(|message| match (&message.body, message.to) {
        (Body::Order(bytes), Party::Arm(arm)) => Some(sight(message.round, arm, bytes)),
        _ => None,
    });
    orders.collect()
}

/// How much an order looks like one to pull. All in the first round are, and few in the others.
fn suspicion(order: &Sighting, all: &[Sighting]) -> (bool, usize, i64) {
    let other_length = |other: &&Sighting| other.bytes.len() != order.bytes.len();
    let alike = (all.iter()).filter(|old| old.place == order.place && old.round < order.round);
    let votes = alike.map(|old| match (old.round, old.bytes == order.bytes) {
        (1, true) => all.len() as i64,
        (1, false) => -1,
        (_, true) => -1,
        (_, false) => 1,
    });
    let oddness = all.iter().filter(other_length).count();
    (order.read_as_pull, oddness, votes.sum())
}

impl Adversary for Eavesdropper {
    fn needs(&self) -> Needs {
        pursuing(&[PULLED_ARM])
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        answer(oracle, |case: &Case, oracle| {
            let all = sightings(case);
            let mut latest = Vec::from_iter(all.iter().filter(|order| order.round == case.round));
            latest.shuffle(oracle.rng());
            let pulled = latest.iter().max_by_key(|order| suspicion(order, &all));
            let unseated = || Error::unsupported("this adversary plays the observer");
            Ok(Guess::arm(pulled.ok_or_else(unseated)?.arm))
        })
    }
}
