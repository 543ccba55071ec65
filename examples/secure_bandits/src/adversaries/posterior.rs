//! The states of UCB that fit what a cloud node has seen, each with its probability.
//!
//! UCB leaves only the rewards and the ties to chance. So a pull that went one way, or a bound that
//! passed through, rules out most states, and few are left to follow.

use std::collections::BTreeMap;

use super::evidence::{Incoming, Round};
use crate::network::Party;
use crate::ucb::{Score, State, log_time};

/// The first round has 2 to this power of outcomes.
pub(super) const MAX_ARMS: usize = 12;

/// Follows the `width` likeliest states. It ends with none if the true one was dropped.
pub(super) fn follow(party: Party, arms: usize, seen: &[Round], width: usize) -> Vec<(State, f64)> {
    let mut states = Vec::new();
    for (round, seen) in (1..).zip(seen) {
        let (log_time, ring) = (log_time(arms, round), seen.ring());
        let mut weights = BTreeMap::new();
        for (scores, pulled, weight) in after_pulls(arms, round, &states) {
            let winners = match party {
                Party::Arm(me) if scores[me] != seen.own => continue,
                Party::Arm(me) => {
                    let bounds = Vec::from_iter(scores.iter().map(|score| score.bound(log_time)));
                    winners_seen_from(me, &bounds, seen)
                }
                _ => vec![(State::winner(&scores, &ring, log_time), 1.0)],
            };
            for (next, likelihood) in winners {
                if seen.winner.is_none_or(|winner| winner == next) {
                    let state = State {
                        scores: scores.clone(),
                        pulled,
                        next,
                    };
                    *weights.entry(state).or_insert(0.0) += weight * likelihood;
                }
            }
        }
        let total: f64 = weights.values().sum();
        states = Vec::from_iter(weights.into_iter().map(|(state, w)| (state, w / total)));
        states.sort_by(|a, b| f64::total_cmp(&b.1, &a.1));
        states.truncate(width);
    }
    states
}

/// The scores that a round's rewards can lead to, with the arm pulled and the chance.
fn after_pulls(
    arms: usize,
    round: usize,
    before: &[(State, f64)],
) -> Vec<(Vec<Score>, Option<usize>, f64)> {
    if round == 1 {
        let scores = |bits: u32| (0..arms).map(move |arm| (bits >> arm) & 1);
        let outcome = |bits| scores(bits).map(|sum| Score { sum, pulls: 1 }).collect();
        return (0..1 << arms).map(|b| (outcome(b), None, 1.0)).collect();
    }
    let mut outcomes = Vec::new();
    for (state, weight) in before {
        // Laplace's rule is exact for a mean that was drawn evenly.
        let Score { sum, pulls } = state.scores[state.next];
        let lucky = f64::from(sum + 1) / f64::from(pulls + 2);
        for (reward, chance) in [(true, lucky), (false, 1.0 - lucky)] {
            let mut scores = state.scores.clone();
            scores[state.next].add(reward);
            outcomes.push((scores, Some(state.next), weight * chance));
        }
    }
    outcomes
}

/// Each arm that can win, with the number of rings in which it does and node `me` sees what it saw.
fn winners_seen_from(me: usize, bounds: &[f64], seen: &Round) -> Vec<(usize, f64)> {
    let after = seen.after[me];
    let mut leaders = Vec::new();
    match seen.incoming {
        None => leaders.push((me, 1.0)),
        Some(lead) => {
            for holder in (0..bounds.len()).filter(|arm| bounds[*arm] == lead.bound) {
                if holder != me && lead.holder.is_none_or(|named| named == holder) {
                    let leader = if bounds[me] > lead.bound { me } else { holder };
                    leaders.push((leader, rings(me, holder, lead, after, bounds)));
                }
            }
        }
    }
    let top = bounds.iter().copied().fold(0.0, f64::max);
    let tied = Vec::from_iter((0..bounds.len()).filter(|arm| bounds[*arm] == top));
    let mut winners = Vec::new();
    for (leader, rings) in leaders.into_iter().filter(|(_, rings)| *rings > 0.0) {
        let mut earliest = [Some(leader), after].into_iter().flatten();
        match earliest.find(|arm| tied.contains(arm)) {
            Some(winner) => winners.push((winner, rings)),
            None => winners.extend(tied.iter().map(|arm| (*arm, rings / tied.len() as f64))),
        }
    }
    winners
}

/// Counts the rings in which `holder` leads as the lead reaches `me`, who passes it to `after`.
fn rings(me: usize, holder: usize, lead: Incoming, after: Option<usize>, bounds: &[f64]) -> f64 {
    if after == Some(holder) || bounds[lead.from] > lead.bound {
        return 0.0;
    }
    let is_free = |arm: &usize| ![me, holder, lead.from].contains(arm) && after != Some(*arm);
    let free = || (0..bounds.len()).filter(is_free).map(|arm| bounds[arm]);
    let lower = free().filter(|bound| *bound < lead.bound).count();
    // An arm that ties may come before `me` only between the holder and the sender.
    let apart = usize::from(holder != lead.from);
    let equal = apart * free().filter(|bound| *bound == lead.bound).count();
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    let choose = |n, k| factorial(n) / (factorial(k) * factorial(n - k));
    let mut count = 0.0;
    for (low, tie) in (0..=lower).flat_map(|low| (0..=equal).map(move |tie| (low, tie))) {
        let behind = free().count() - low - tie;
        if after.is_some() || behind == 0 {
            let orders = factorial(low + tie + apart) / (tie + 1) as f64 * factorial(behind);
            count += choose(lower, low) * choose(equal, tie) * orders;
        }
    }
    count
}
