//! A filter that lives in a child.

use std::any::Any;
use std::slice;
use std::sync::{Arc, Mutex};

use filterduel_core::{
    Ability, Blueprint, Build, Error, Facts, Filter, Item, Offer, Result, Sizing,
};
use serde_json::value::to_raw_value;

use super::child::lock;
use super::message::{Reply, Request};
use super::pool::{Pool, Side, Worker};

/// A batch ends once it has this many bytes of JSON, so that a slow library answers in time.
const BATCH_BYTES: usize = 1 << 17;

#[derive(Clone)]
pub(super) struct Plan {
    pool: Arc<Pool>,
    facts: Arc<Facts>,
    n: usize,
    fpr: f64,
    /// A fault met in a `drop`, which can return nothing. The next build reports it.
    unreported: Arc<Mutex<Option<Error>>>,
}

struct Remote {
    plan: Plan,
    worker: Arc<Worker>,
    id: u64,
    refused: Vec<usize>,
    bits: Option<u64>,
}

impl Plan {
    pub(super) fn new(pool: Arc<Pool>, sizing: &Sizing, offer: &Offer) -> Result<Self> {
        // The members cross the pipe as one line: 16 hex digits, quotes and a comma each.
        sizing.check_memory(sizing.n as f64 * 19.0 * 8.0)?;
        let mut facts = pool.facts()?;
        facts.offer = Some(offer.clone());
        Ok(Self {
            facts: Arc::new(facts),
            pool,
            n: sizing.n,
            fpr: sizing.fpr,
            unreported: Arc::default(),
        })
    }

    fn create<'a>(
        &self,
        side: Side,
        request: impl FnOnce(u64) -> Request<'a>,
    ) -> Result<Box<dyn Filter>> {
        if let Some(fault) = lock(&self.unreported).take() {
            return Err(fault);
        }
        self.create_in(self.pool.worker(side)?, request)
    }

    fn load_in(&self, side: Side, state: &[u8]) -> Result<Box<dyn Filter>> {
        let state = match self.facts.can(Ability::RawState) {
            true => to_raw_value(&Item::new(state)),
            false => serde_json::from_slice(state),
        };
        let state = &state.map_err(Error::failed)?;
        self.create(side, |id| Request::Load { id, state })
    }

    fn create_in<'a>(
        &self,
        worker: Arc<Worker>,
        request: impl FnOnce(u64) -> Request<'a>,
    ) -> Result<Box<dyn Filter>> {
        let id = self.pool.next_id();
        let reply = self.pool.ask(&worker, &request(id))?;
        let mut refused = reply.refused.unwrap_or_default();
        refused.sort_unstable();
        refused.dedup();
        Ok(Box::new(Remote {
            plan: self.clone(),
            worker,
            id,
            refused,
            bits: reply
                .bits
                .filter(|bits| *bits >= 0.0)
                .map(|bits| bits.ceil() as u64),
        }))
    }
}

impl Blueprint for Plan {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let (side, n) = match build.capacity {
            Some(capacity) => (Side::Confined, capacity),
            None if build.replica => (Side::Other, self.n),
            None => (Side::Tested, self.n),
        };
        self.create(side, |id| Request::Build {
            id,
            n: if build.zero_capacity { 0 } else { n },
            fpr: self.fpr,
            seed: build.seed.to_string(),
            items: build.members,
        })
    }

    fn facts(&self) -> Facts {
        Facts::clone(&self.facts)
    }

    fn load(&self, state: &[u8]) -> Result<Box<dyn Filter>> {
        self.load_in(Side::Other, state)
    }

    fn load_untrusted(&self, state: &[u8]) -> Result<Box<dyn Filter>> {
        self.load_in(Side::Confined, state)
    }
}

impl Remote {
    fn ask(&self, request: &Request) -> Result<Reply> {
        self.plan.pool.ask(&self.worker, request)
    }

    /// The id of another filter in the same child.
    fn neighbour(&self, other: &dyn Filter) -> Result<u64> {
        let other = other.as_any().and_then(|any| any.downcast_ref::<Self>());
        let other = other.filter(|other| Arc::ptr_eq(&other.worker, &self.worker));
        let apart = || Error::failed("the two filters do not live in the same process");
        other.map(|other| other.id).ok_or_else(apart)
    }

    fn batches<'a>(
        &self,
        mut items: &'a [Item],
        answers: &mut [bool],
        request: impl Fn(u64, &'a [Item]) -> Request<'a>,
    ) -> Result<()> {
        let mut answers = answers.iter_mut();
        while !items.is_empty() {
            let mut bytes = 0;
            let fits = |item: &&Item| {
                let before = bytes;
                bytes += 2 * item.len() + 3;
                before < BATCH_BYTES
            };
            let batch;
            (batch, items) = items.split_at(items.iter().take_while(fits).count());
            let replies = self.ask(&request(self.id, batch))?.answers;
            for (reply, answer) in replies.into_iter().flatten().zip(&mut answers) {
                *answer = reply.0;
            }
        }
        Ok(())
    }

    fn single(
        &mut self,
        item: &Item,
        batch: fn(&mut Self, &[Item], &mut [bool]) -> Result<()>,
    ) -> Result<bool> {
        let mut answer = [false];
        batch(self, slice::from_ref(item), &mut answer)?;
        Ok(answer[0])
    }
}

impl Filter for Remote {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        self.single(item, Self::contains_batch)
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.batches(items, answers, |id, items| Request::Query { id, items })
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        self.single(item, Self::insert_batch)
    }

    fn insert_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        let threads = None;
        self.batches(items, answers, |id, items| Request::Insert {
            id,
            items,
            threads,
        })
    }

    /// In one request, since threads that each get little work hardly overlap.
    fn insert_from_threads(
        &mut self,
        items: &[Item],
        answers: &mut [bool],
        threads: usize,
    ) -> Result<()> {
        let (id, threads) = (self.id, Some(threads));
        let replies = self.ask(&Request::Insert { id, items, threads })?.answers;
        for (reply, answer) in replies.into_iter().flatten().zip(answers) {
            *answer = reply.0;
        }
        Ok(())
    }

    fn remove(&mut self, item: &Item) -> Result<bool> {
        self.single(item, Self::remove_batch)
    }

    fn remove_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.batches(items, answers, |id, items| Request::Remove { id, items })
    }

    fn refused(&self) -> &[usize] {
        &self.refused
    }

    fn bits(&self) -> Option<u64> {
        self.bits
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let state = self.ask(&Request::Save { id: self.id })?.state;
        let state = state.as_ref().map_or("", |state| state.get());
        if !self.plan.facts.can(Ability::RawState) {
            return Ok(state.into());
        }
        let not_hex =
            |_| Error::failed("the process declares `raw_state`, and its `state` is not hex");
        Ok(serde_json::from_str::<Item>(state)
            .map_err(not_hex)?
            .to_vec())
    }

    fn union(&mut self, other: &dyn Filter) -> Result<()> {
        let (id, other) = (self.id, self.neighbour(other)?);
        self.ask(&Request::Union { id, other }).map(drop)
    }

    fn intersect(&mut self, other: &dyn Filter) -> Result<()> {
        let (id, other) = (self.id, self.neighbour(other)?);
        self.ask(&Request::Intersect { id, other }).map(drop)
    }

    fn copy(&mut self) -> Result<Box<dyn Filter>> {
        let from = self.id;
        (self.plan).create_in(self.worker.clone(), |id| Request::Copy { id, from })
    }

    fn clear(&mut self) -> Result<()> {
        self.ask(&Request::Clear { id: self.id }).map(drop)
    }

    fn count(&mut self) -> Result<f64> {
        let count = self.ask(&Request::Count { id: self.id })?.count;
        Ok(count.and_then(|count| count.as_f64()).unwrap_or_default())
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}

impl Drop for Remote {
    fn drop(&mut self) {
        // An error reply costs only the child's memory, but a hang or a death must be heard of.
        if self.worker.fault().is_none() && self.ask(&Request::Drop { id: self.id }).is_err() {
            let mut unreported = lock(&self.plan.unreported);
            *unreported = unreported.take().or(self.worker.fault().cloned());
        }
    }
}
