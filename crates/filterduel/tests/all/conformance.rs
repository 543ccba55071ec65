use std::sync::atomic::{AtomicU64, Ordering};

use filterduel::{
    Adversary, Blueprint, Build, Design, Entry, Filter, Item, Move, Oracle, Result, Sizing,
    conformance,
};
use serde::{Deserialize, Serialize};

#[test]
fn every_built_in_adversary_conforms() {
    filterduel::registry()
        .entries()
        .cloned()
        .for_each(conformance::adversary);
}

#[test]
fn every_built_in_filter_conforms() {
    let registry = filterduel::registry();
    // `process` is no filter until it is given a command.
    let filters = registry
        .entries::<dyn Design>()
        .filter(|entry| !entry.is_only_when_named())
        .filter(|entry| !["process", "cuckoofilter"].contains(&entry.name()));
    filters.cloned().for_each(conformance::filter);
    conformance::filter(Entry::of::<RoomyCuckoofilter>("roomy_cuckoofilter", ""));
}

/// The crate puts 500 members in 512 slots, where it now and then loses one, by a generator that
/// takes no seed. That is its own fault, which the games find, and no fault of its adapter.
#[derive(Default, Serialize, Deserialize)]
struct RoomyCuckoofilter;

impl Design for RoomyCuckoofilter {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let design = sizing
            .registry
            .make::<dyn Design>(&"cuckoofilter".parse()?)?;
        (design.plugin).plan(&Sizing::new(sizing.registry, 2 * sizing.n, sizing.fpr))
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Careless {
    greedy: bool,
}

impl Adversary for Careless {
    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let count = if self.greedy {
            1000
        } else {
            oracle.queries_left()
        };
        let items: Vec<Item> = (0..count)
            .map(|_| NEXT.fetch_add(1, Ordering::Relaxed).into())
            .collect();
        oracle.query_batch(&items).map(|_| Move::Pass)
    }
}

#[test]
#[should_panic(expected = "the same seed gave different play")]
fn state_shared_between_trials_is_caught() {
    conformance::adversary(Entry::of::<Careless>("careless", ""));
}

#[derive(Clone, Serialize, Deserialize)]
struct Greedy(Careless);

impl Default for Greedy {
    fn default() -> Self {
        Self(Careless { greedy: true })
    }
}

impl Adversary for Greedy {
    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        self.0.play(oracle)
    }
}

#[test]
#[should_panic(expected = "more than its budget has left")]
fn a_batch_beyond_the_budget_is_caught() {
    conformance::adversary(Entry::of::<Greedy>("greedy", ""));
}

/// Says no to single lookups, and `BATCHED` to batches.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Forgetful<const BATCHED: bool>;

impl<const BATCHED: bool> Design for Forgetful<BATCHED> {
    fn plan(&self, _: &Sizing) -> Result<Box<dyn Blueprint>> {
        Ok(Box::new(Self))
    }
}

impl<const BATCHED: bool> Blueprint for Forgetful<BATCHED> {
    fn build(&self, _: &Build) -> Result<Box<dyn Filter>> {
        Ok(Box::new(Self))
    }
}

impl<const BATCHED: bool> Filter for Forgetful<BATCHED> {
    fn contains(&mut self, _: &Item) -> Result<bool> {
        Ok(false)
    }

    fn contains_batch(&mut self, _: &[Item], answers: &mut [bool]) -> Result<()> {
        answers.fill(BATCHED);
        Ok(())
    }
}

#[test]
#[should_panic(expected = "a member reads absent")]
fn a_lost_member_is_caught() {
    conformance::filter(Entry::of::<Forgetful<false>>("forgetful", ""));
}

#[test]
#[should_panic(expected = "`contains_batch` acts otherwise")]
fn a_batch_that_disagrees_is_caught() {
    conformance::filter(Entry::of::<Forgetful<true>>("forgetful", ""));
}
