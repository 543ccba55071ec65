//! The attack on Secure Successive Rejects, from any seat.

use std::collections::BTreeMap;

use filterduel::{Adversary, Move, Needs, Oracle, Result};
use serde::{Deserialize, Serialize};

use super::guessing::{answer, heaviest, pry, pursuing};
use crate::crypto::Number;
use crate::games::Guess;
use crate::games::rejects::{self, Among, Case, Secret};
use crate::games::summand::{self, Challenge, Choose};
use crate::network::Party;
use crate::rejects::{Body, pulls_by_phase};

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Curious {}

impl Adversary for Curious {
    fn needs(&self) -> Needs {
        pursuing(&[rejects::GOAL, summand::GOAL])
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if oracle.goal() == rejects::GOAL {
            return answer(oracle, |case, _| Ok(Dossier::of(case).guess(case)));
        }
        let (messages, addend) = ([0, 1], 0);
        let challenge = oracle.call(Choose { messages, addend })?;
        oracle.call(Guess::arm(summand_of(&challenge)))?;
        Ok(Move::Pass)
    }
}

/// Reads the sum if it can. Otherwise it matches Jacobi symbols, which anyone can compute, and
/// which would carry over if the addend's nonce were always a square.
fn summand_of(challenge: &Challenge) -> usize {
    let Challenge { sum, keys, .. } = challenge;
    let symbol = |number: &Number| match (number, keys.public(Party::Comp)) {
        (Number::Paillier(sealed), Ok(key)) => sealed.jacobi(key.modulus()),
        _ => 0,
    };
    match pry(keys, Party::Observer, Party::Comp, sum) {
        Some(value) => usize::from(value == 1),
        None => usize::from(symbol(sum) != symbol(&challenge.messages[0])),
    }
}

/// What a view says of each arm. Where it does not tell which arm is in which place, the arms are
/// taken to be unshuffled: that costs nothing against a fair shuffle.
#[derive(Default)]
struct Dossier {
    values: Vec<i64>,
    /// The arm in each place, in the latest phase.
    order: Vec<usize>,
    sums: BTreeMap<usize, i64>,
    noise: BTreeMap<usize, i64>,
    /// Each phase whose loser is known, with that arm.
    rejected: Vec<(usize, usize)>,
}

impl Dossier {
    fn of(case: &Case) -> Self {
        let view = &case.view;
        let read = |reader, numbers: &[Number]| -> Option<Vec<i64>> {
            let pry = |number| pry(&view.keys, view.party, reader, number);
            numbers.iter().map(pry).collect()
        };
        let mut dossier = Self::default();
        let mut last_sums: Vec<(&Number, usize)> = Vec::new();
        for message in view.messages.iter().filter(|m| m.round <= case.phase) {
            match &message.body {
                Body::Arms { values, .. } => {
                    dossier.values = read(Party::Comp, values).unwrap_or_default();
                }
                Body::Shuffle(order) => dossier.order.clone_from(order),
                Body::Pull { sums, order, .. } if message.from != view.party => {
                    // BAI passes on the very ciphertexts that it got, which links the two orders.
                    let follow = |sum| Some(last_sums.iter().find(|(old, _)| *old == sum)?.1);
                    let order = read(message.to, order)
                        .map(|arms| arms.into_iter().map(|arm| arm as usize).collect())
                        .or_else(|| sums.iter().map(follow).collect());
                    dossier.order = order.unwrap_or_else(|| dossier.unshuffled(sums.len()));
                }
                Body::Sums(sums) => {
                    if view.party == Party::Comp {
                        dossier.order = dossier.unshuffled(sums.len());
                    }
                    let arms = dossier.order.iter().copied();
                    let read = read(Party::Comp, sums).unwrap_or_default();
                    dossier.sums.extend(arms.clone().zip(read));
                    last_sums = sums.iter().zip(arms).collect();
                }
                Body::Noise(noise) => {
                    let arms = dossier.order.iter().copied();
                    dossier.noise = arms.zip(noise.iter().copied()).collect();
                }
                Body::Lowest(place) => {
                    let loser = dossier.order[*place];
                    dossier.rejected.push((message.round, loser));
                }
                _ => (),
            }
        }
        dossier
    }

    fn unshuffled(&self, count: usize) -> Vec<usize> {
        let is_left = |arm: &usize| self.rejected.iter().all(|(_, loser)| loser != arm);
        (0..).filter(is_left).take(count).collect()
    }

    fn guess(&self, case: &Case) -> Guess {
        let (arm, value) = match case.secret {
            Secret::Sum => self.sum(case),
            Secret::Rank => self.rank(case),
            Secret::RejectedRank => {
                let out = (0..case.setting.arms).filter(|arm| !self.order.contains(arm));
                let worst = out.min_by_key(|arm| self.values.get(*arm));
                (worst.unwrap_or_default(), case.setting.arms as i64)
            }
        };
        let is_listed = |other: &usize| match case.among {
            Among::All => true,
            Among::Candidates => self.order.contains(other),
            Among::Rejected => !self.order.contains(other),
        };
        let arm = (0..arm).filter(is_listed).count();
        Guess { arm, value }
    }

    fn sum(&self, case: &Case) -> (usize, i64) {
        // Of sums that it can read, the commonest is right under the most shuffles.
        let commonest = heaviest(self.sums.values().map(|sum| (*sum, 1.0)));
        if let Some((arm, sum)) = self.sums.iter().find(|(_, sum)| Some(**sum) == commonest) {
            return (*arm, *sum);
        }
        let setting = case.setting;
        let pulls = pulls_by_phase(setting.arms, setting.budget);
        match (self.rejected.first(), self.noise.first_key_value()) {
            // The j-th arm to go is likeliest to lie (j − 1) ÷ (K − 1) of the way up the values.
            (Some(&(phase, loser)), _) => {
                let value = 1 + setting.values * (phase as i64 - 1) / (setting.arms as i64 - 1);
                (loser, pulls[phase - 1] * value.min(setting.values))
            }
            // A survivor is likeliest to have the top value, and RP knows the noise that it added.
            (_, Some((arm, noise))) => (*arm, pulls[case.phase - 1] * setting.values + noise),
            _ => (0, 0),
        }
    }

    fn rank(&self, case: &Case) -> (usize, i64) {
        if let Some(&(phase, loser)) = self.rejected.last() {
            return (loser, (case.setting.arms + 1 - phase) as i64);
        }
        let promise = |arm: &&usize| (self.sums.get(arm), self.noise.get(arm));
        (self.order.iter().max_by_key(promise).map_or(0, |a| *a), 1)
    }
}
