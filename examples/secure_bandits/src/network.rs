//! Participants, and the network that hands each its own messages and no others.

use std::collections::VecDeque;

use filterduel::{Error, Result, Seed};

use crate::crypto::{Counts, Crypto, Keyring, Keys};
pub use crate::party::Party;

/// A message. One from a party to itself is a note of its own random draws, and is never sent.
#[derive(Clone, Debug, PartialEq)]
pub struct Message<B> {
    /// The phase or round, from 1. Outsourcing is round 0, and the result belongs to the last.
    pub round: usize,
    /// The sender.
    pub from: Party,
    /// The receiver.
    pub to: Party,
    /// What it says.
    pub body: B,
}

impl<B> Message<B> {
    /// Whether it crosses the network.
    pub fn is_sent(&self) -> bool {
        self.from != self.to
    }

    pub(crate) fn unexpected(&self) -> Error {
        Error::failed(format!("a message from {} came out of turn", self.from))
    }
}

/// All that one party has after some rounds.
pub struct View<B> {
    /// Whose it is.
    pub party: Party,
    /// What it sent, received and drew, in order.
    pub messages: Vec<Message<B>>,
    /// Its keys.
    pub keys: Keyring,
}

/// A participant's state, and its answer to each message.
pub(crate) trait Role<B> {
    fn start(&mut self, _host: &mut Host<B>) -> Result<()> {
        Ok(())
    }

    fn receive(&mut self, message: &Message<B>, _host: &mut Host<B>) -> Result<()> {
        Err(message.unexpected())
    }
}

/// All that a role can reach: its own keys, and a way to send.
pub(crate) struct Host<B> {
    party: Party,
    pub(crate) crypto: Crypto,
    /// The protocol's result, which only the user sets.
    pub(crate) result: Option<i64>,
    outbox: Vec<Message<B>>,
}

impl<B> Host<B> {
    pub(crate) fn send(&mut self, round: usize, to: Party, body: B) {
        let from = self.party;
        self.outbox.push(Message {
            round,
            from,
            to,
            body,
        });
    }

    pub(crate) fn note(&mut self, round: usize, body: B) {
        self.send(round, self.party, body);
    }
}

/// One participant.
pub struct Node<B> {
    role: Box<dyn Role<B>>,
    host: Host<B>,
}

impl<B> Node<B> {
    pub(crate) fn new(party: Party, role: impl Role<B> + 'static, keys: &Keys, seed: Seed) -> Self {
        let nonces = seed.child("nonces").child(&party.to_string()).rng();
        let host = Host {
            party,
            crypto: Crypto::new(keys.of(party), nonces),
            result: None,
            outbox: Vec::new(),
        };
        let role = Box::new(role);
        Self { role, host }
    }

    /// Who it is.
    pub fn party(&self) -> Party {
        self.host.party
    }

    /// Its answers to a message, or with `None` what it sends unasked.
    pub fn react(&mut self, to: Option<&Message<B>>) -> Result<impl Iterator<Item = Message<B>>> {
        let done = match to {
            Some(message) => self.role.receive(message, &mut self.host),
            None => self.role.start(&mut self.host),
        };
        done.map_err(|error| error.at(self.party()))?;
        Ok(self.host.outbox.drain(..))
    }
}

/// How a run ended.
pub struct Outcome {
    /// What the user decrypted, unless the run was stopped early.
    pub result: Option<i64>,
    /// Each participant's cryptographic operations.
    pub counts: Vec<(Party, Counts)>,
}

impl Outcome {
    /// The operations of all participants.
    pub fn total(&self) -> Counts {
        self.counts.iter().map(|(_, counts)| *counts).sum()
    }
}

/// A protocol on given arms, with all its randomness fixed by a seed.
pub trait Protocol {
    /// What its messages say.
    type Body;

    /// Its phases or rounds.
    fn rounds(&self) -> usize;

    /// The keys that the rounds up to `until` use.
    fn keys(&self, until: usize) -> Result<Keys>;

    /// The participants before any message, in the order of [`Party`].
    fn nodes(&self, keys: &Keys) -> Vec<Node<Self::Body>>;

    /// What the plain algorithm returns on the same seed.
    fn plain_result(&self) -> i64;

    /// Plays the rounds up to `until`, and gives `listen` each message once it is delivered.
    fn run(
        &self,
        keys: &Keys,
        until: usize,
        mut listen: impl FnMut(Message<Self::Body>) -> Result<()>,
    ) -> Result<Outcome> {
        let mut nodes = self.nodes(keys);
        let mut queue = VecDeque::new();
        for node in &mut nodes {
            queue.extend(node.react(None)?);
        }
        while let Some(message) = queue.pop_front() {
            if message.round > until {
                continue;
            }
            if message.is_sent() {
                let receiver = position(&nodes, message.to)?;
                queue.extend(nodes[receiver].react(Some(&message))?);
            }
            listen(message)?;
        }
        let counts = |node: &Node<_>| (node.party(), node.host.crypto.counts);
        Ok(Outcome {
            result: nodes.iter().find_map(|node| node.host.result),
            counts: nodes.iter().map(counts).collect(),
        })
    }

    /// What `party` has at the end of round `until`.
    fn view(&self, party: Party, until: usize) -> Result<View<Self::Body>> {
        let keys = self.keys(until)?;
        let mut messages = Vec::new();
        self.run(&keys, until, |message| {
            let is_overheard = party == Party::Observer && message.is_sent();
            if is_overheard || message.from == party || message.to == party {
                messages.push(message);
            }
            Ok(())
        })?;
        Ok(View {
            party,
            messages,
            keys: keys.of(party),
        })
    }
}

pub(crate) fn position<B>(nodes: &[Node<B>], party: Party) -> Result<usize> {
    let found = nodes.binary_search_by_key(&party, Node::party);
    found.map_err(|_| Error::failed(format!("{party} is not in this protocol")))
}
