//! What a view of UCB says about each round.

use crate::crypto::Channel;
use crate::games::ucb::Case;
use crate::network::Party;
use crate::ucb::{Body, Lead, Order, Score, read_arm};

/// The lead that reached a node.
#[derive(Clone, Copy)]
pub(super) struct Incoming {
    pub(super) from: usize,
    pub(super) bound: f64,
    /// Hidden in UCB-DS2.
    pub(super) holder: Option<usize>,
}

/// One round, as far as a party saw it.
#[derive(Clone, Default)]
pub(super) struct Round {
    /// Each arm's order, where it is readable.
    pub(super) orders: Vec<Option<Order>>,
    /// Each arm's successor in the ring, from its order or from the traffic.
    pub(super) after: Vec<Option<usize>>,
    /// The arm that the ring chose.
    pub(super) winner: Option<usize>,
    /// For an arm's node, its own score.
    pub(super) own: Score,
    /// For an arm's node, what it received, unless it was the first.
    pub(super) incoming: Option<Incoming>,
}

impl Round {
    /// The ring's order, for a party that saw every link.
    pub(super) fn ring(&self) -> Vec<usize> {
        let first = (0..self.after.len()).find(|arm| !self.after.contains(&Some(*arm)));
        std::iter::successors(first, |arm| self.after[*arm]).collect()
    }
}

/// The rounds up to the one in question.
pub(super) fn rounds(case: &Case) -> Vec<Round> {
    let (view, arms) = (&case.view, case.setting.arms);
    let blank = Round {
        orders: vec![None; arms],
        after: vec![None; arms],
        ..Round::default()
    };
    let (mut rounds, mut own) = (vec![blank; case.round], Score::default());
    let open = |sealed: &[u8]| view.keys.decrypt(Channel::Cloud, sealed);
    let identify = |holder: &[u8]| {
        let under = |arm| read_arm(&view.keys.decrypt(Channel::Arm(arm), holder)?);
        read_arm(holder).or_else(|| (0..arms).find(|arm| under(*arm) == Some(*arm)))
    };
    for message in &view.messages {
        let Some(round) = (message.round.checked_sub(1)).and_then(|at| rounds.get_mut(at)) else {
            continue;
        };
        match (&message.body, message.from, message.to) {
            (Body::Order(sealed), _, Party::Arm(arm)) => {
                round.orders[arm] = open(sealed).and_then(|plain| Order::read(&plain));
                round.after[arm] = round.orders[arm].and_then(|order| order.next);
            }
            (Body::Lead(sealed), Party::Arm(from), Party::Arm(to)) => {
                round.after[from] = Some(to);
                if view.party == message.to {
                    let lead = open(sealed).and_then(|plain| Lead::read(&plain));
                    round.incoming = lead.map(|lead| Incoming {
                        from,
                        bound: lead.bound,
                        holder: identify(&lead.holder),
                    });
                }
            }
            (Body::Choice(sealed), ..) => round.winner = open(sealed).and_then(|h| identify(&h)),
            (Body::Reward(reward), ..) => own.add(*reward),
            _ => (),
        }
        round.own = own;
    }
    rounds
}
