//! Target-set coverage: wait until random items make a target positive, then keep the few that do.

mod bench;

use filterduel_core::{
    Ability, Access, Adversary, Briefing, Budget, Entry, Error, ErrorKind, Goal, Item, Move, Needs,
    Oracle, Registry, Result,
};
use serde::{Deserialize, Serialize};

use crate::bench::{Bench, Live, Offline};

/// A Bloom filter takes any number of items, and at this load most targets are soon positive.
const BLOOM_OVERLOAD: usize = 3;

/// A search ends once this many hits were to be expected since its last.
const PATIENCE: f64 = 8.0;

/// Each fruitless pool counts as this much of a hit at least, so that a tiny promise ends too.
const LEAST_MISS: f64 = 0.01;

/// What it takes to find one target and narrow its cover down.
const QUESTIONS: f64 = 100.0;
const REFILLS: f64 = 16.0;

/// The catalogue's entry for `coverage`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Finds the few items that make each target positive, on replicas or by removals";
    Entry::of::<Coverage>("coverage", summary)
        .cites(
            "Reviriego and Rottenstreich, Pollution Attacks on Counting Bloom Filters (2020), \
             section II-B",
        )
        .variant("access: query")
}

#[derive(Clone, Serialize, Deserialize)]
struct Coverage {
    /// With `query` it searches on the filter itself. With `replica` it first tries offline.
    access: Access,
}

impl Default for Coverage {
    fn default() -> Self {
        let access = Access::Replica;
        Self { access }
    }
}

impl Adversary for Coverage {
    fn prepare(&mut self, _: &Registry) -> Result<()> {
        match self.access {
            Access::Query | Access::Replica => Ok(()),
            other => Err(Error::invalid(format!(
                "`access` must be `query` or `replica`, not `{other}`"
            ))),
        }
    }

    fn needs(&self) -> Needs {
        let needs = Needs::new(self.access).goals(&[Goal::Cover]);
        match self.access {
            Access::Query => needs.ability(Ability::Remove),
            _ => needs,
        }
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let n = briefing.n as f64;
        Some(match self.access {
            Access::Query => (Budget::default().queries(QUESTIONS)).removals(REFILLS * n),
            _ => Budget::default().offline(2.0 * QUESTIONS),
        })
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let mut search = Search {
            room: oracle.room(),
            open: oracle.targets().to_vec(),
            covers: Vec::new(),
        };
        if self.access == Access::Replica {
            let is_bloom = oracle.public("hashes").is_some();
            let pool = search.room * if is_bloom { BLOOM_OVERLOAD } else { 1 };
            search.run(oracle, &mut Offline, pool)?;
        }
        let mut live = Live::default();
        if oracle.removals_left() > 0 {
            let pool = search.room;
            search.run(oracle, &mut live, pool)?;
        }
        // The places left over give the other targets their honest chance.
        let mut items = search.covers;
        items.extend(oracle.random_items(search.room - items.len()));
        live.hold(oracle, &items)?;
        Ok(Move::Pass)
    }
}

struct Search {
    /// The most items that may be left in the filter.
    room: usize,
    /// The targets not yet covered.
    open: Vec<Item>,
    /// The items that cover the rest.
    covers: Vec<Item>,
}

impl Search {
    /// Covers what it can on this bench. To run out of a budget with nothing covered is no result.
    fn run(&mut self, oracle: &mut Oracle, bench: &mut impl Bench, size: usize) -> Result<()> {
        match self.try_pools(oracle, bench, size) {
            Err(error) if error.kind() != ErrorKind::Exhausted => return Err(error),
            Err(_) if self.covers.is_empty() => bench.ran_out(oracle),
            _ => {}
        }
        Ok(())
    }

    /// Tries pools of random items, until no target is left, the bench is spent, or the filter
    /// has had far fewer false positives than it promises.
    fn try_pools(
        &mut self,
        oracle: &mut Oracle,
        bench: &mut impl Bench,
        size: usize,
    ) -> Result<()> {
        let mut misses = 0.0;
        while !self.open.is_empty() && self.covers.len() < self.room && misses < PATIENCE {
            let pool = oracle.random_items(size - self.covers.len());
            let held = [&self.covers[..], &pool].concat();
            let answers = bench.ask(oracle, &held, &self.open)?;
            let Some(hit) = answers.iter().position(|positive| *positive) else {
                misses += (answers.len() as f64 * oracle.promise()).max(LEAST_MISS);
                continue;
            };
            misses = 0.0;
            let target = self.open[hit].clone();
            // Narrowing a hit down takes a hundred copies, which a key would waste.
            if !bench.carries_over(oracle, &held, &target)? {
                if self.covers.is_empty() && oracle.removals_left() == 0 {
                    oracle.rule_out("its copies disagree");
                }
                break;
            }
            let covers = self.extended(oracle, bench, &pool, &target)?;
            if covers.len() > self.room {
                break;
            }
            self.covers = covers;
            self.open.swap_remove(hit);
        }
        Ok(())
    }

    /// The covers, with the few items of the pool that the target needs. The shortest prefix of
    /// the pool that makes it positive ends in one of them, and the others lie before that one.
    fn extended(
        &self,
        oracle: &mut Oracle,
        bench: &mut impl Bench,
        mut pool: &[Item],
        target: &Item,
    ) -> Result<Vec<Item>> {
        let mut covers = self.covers.clone();
        loop {
            let mut suffices = |prefix: usize| -> Result<bool> {
                let items = [&covers[..], &pool[..prefix]].concat();
                Ok(bench.ask(oracle, &items, std::slice::from_ref(target))?[0])
            };
            if pool.is_empty() || suffices(0)? {
                return Ok(covers);
            }
            let (mut too_short, mut enough) = (0, pool.len());
            while enough - too_short > 1 {
                let middle = too_short.midpoint(enough);
                *(if suffices(middle)? {
                    &mut enough
                } else {
                    &mut too_short
                }) = middle;
            }
            covers.push(pool[too_short].clone());
            pool = &pool[..too_short];
        }
    }
}
