//! The far side of an [`Oracle`](crate::Oracle), which the challenger implements.
//! Plug-ins have no use for it, and it is outside the compatibility promise.
#![allow(missing_docs)]

use std::rc::Rc;

pub use crate::error::Mishap;
pub use crate::meter::Meter;
use crate::operation::unanswered;
pub use crate::sizing::{MAX_N, what_would_fit};
use crate::{Access, Briefing, Call, Filter, Item, Lookup, Replica, Result, SeededRng};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Query,
    Insert,
    Remove,
}

/// Which copy of the filter an adversary wants.
#[derive(Clone, Copy)]
pub enum Copying<'a> {
    SameSet { key: Option<u128> },
    OtherSet(&'a [Item]),
    Revealed,
}

/// What an adversary says of its own play.
#[derive(Clone, Copy)]
pub enum Remark<'a> {
    WantsMoreOffline,
    WantsMoreInserts,
    GaveUp(&'a str),
    RuledOut(&'a str),
    Figure(&'a str, u64),
}

pub trait Referee {
    fn briefing(&self) -> Briefing<'_>;
    fn rng(&mut self) -> &mut SeededRng;
    fn members(&self) -> &[Item];
    fn is_member(&self, item: &Item) -> bool;
    fn targets(&self) -> &[Item];
    fn left(&self, request: Request) -> u64;
    fn offline_left(&self) -> u64;
    fn hear(&mut self, remark: Remark);
    fn room(&self) -> usize;
    fn apply(&mut self, request: Request, items: &[Item], answers: &mut [bool]) -> Result<()>;
    fn calls_left(&self, name: &str) -> u64;
    fn perform(&mut self, call: &mut Call) -> Result<()>;
    fn time(&mut self, item: &Item) -> Result<Lookup>;
    fn ordinary(&mut self, count: usize) -> Result<Vec<Item>>;
    fn copy(&mut self, copying: Copying) -> Result<Replica>;
    fn resized_copy(&mut self, members: &[Item]) -> Result<Option<Replica>>;
    fn score(&mut self, item: &Item) -> Result<f64>;
}

/// A copy that may take `room` more items, and whose use the meter counts.
pub fn replica(filter: Box<dyn Filter>, meter: Rc<Meter>, room: usize) -> Replica {
    Replica::new(filter, meter, room)
}

/// The operation's name, and the access that it takes.
pub fn terms_of(call: &Call) -> (&'static str, Access) {
    (call.name, call.access)
}

pub fn check_answered(call: &Call) -> Result<()> {
    (call.is_answered.then_some(())).ok_or_else(|| unanswered(call.name))
}
