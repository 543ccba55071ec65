//! The search for false positives on copies of the filter.

use crate::{ErrorKind, Goal, Item, Move, Oracle, Replica, Result};

const BATCH: u64 = 1024;

/// How often a hunt may mistake luck for a shared false positive, and so go on in vain.
const LUCK: f64 = 0.01;

type MakeCopy = dyn Fn(&mut Oracle) -> Result<Replica>;

/// A search for false positives that several copies of the filter share.
///
/// One copy's false positive may owe everything to that copy's own randomness. One that all the
/// copies share is likely to fool the filter under test too.
pub struct Hunt {
    make_copy: Box<MakeCopy>,
    /// Each is made when an item first gets as far as it.
    copies: Vec<Replica>,
    wanted_copies: usize,
    lookups_per_find: u64,
    /// The items that may be tried before giving up. Each find adds to it.
    allowance: u64,
    has_found: bool,
}

impl Hunt {
    /// A hunt on the copies that `make_copy` gives. It gives up once its finds cost more than
    /// `patience` times what a false positive should, which is soon where copies share nothing.
    pub fn new(
        oracle: &Oracle,
        patience: u32,
        make_copy: impl Fn(&mut Oracle) -> Result<Replica> + 'static,
    ) -> Self {
        let (promise, patience) = (oracle.promise(), f64::from(patience));
        // Checking a find must not cost more than finding it.
        let checks = (LUCK / patience).log(promise).ceil().min(1.0 / promise);
        let lookups_per_find = (patience / promise).ceil() as u64;
        Self {
            make_copy: Box::new(make_copy),
            copies: Vec::new(),
            wanted_copies: 1 + (checks as usize).max(1),
            lookups_per_find,
            allowance: lookups_per_find,
            has_found: false,
        }
    }

    /// Drops each item that a copy rejects. If the offline budget runs out, the rest stay.
    pub fn sift(&mut self, oracle: &mut Oracle, mut items: Vec<Item>) -> Result<Vec<Item>> {
        for index in 0..self.wanted_copies {
            if items.is_empty() {
                break;
            }
            match self.ask(oracle, index, &items) {
                Ok(positives) => items = positives,
                Err(error) if error.kind() == ErrorKind::Exhausted => {
                    self.allowance = 0;
                    self.lookups_per_find = 0;
                    break;
                }
                Err(error) => return Err(error),
            }
        }
        Ok(items)
    }

    /// Plays a trial with finds from random items: bets on the first, or queries them all.
    /// Where finds are lacking, it plays random items, or passes if that is free.
    pub fn play(mut self, oracle: &mut Oracle) -> Result<Move> {
        while self.allowance > 0 && oracle.queries_left() > 0 {
            let mut finds = self.next_finds(oracle)?;
            if oracle.goal().scores_queries() {
                finds.truncate(oracle.queries_left().min(BATCH) as usize);
                oracle.query_batch(&finds)?;
            } else if let Some(find) = finds.pop() {
                return Ok(Move::Bet(find));
            }
        }
        if self.allowance == 0 && self.lookups_per_find > 0 && !self.has_found {
            // A second copy is made once the first has said yes.
            oracle.rule_out(match self.copies.len() {
                1 => "its copy met no false positive",
                _ => "its copies disagree",
            });
        }
        oracle.play_at_random()
    }

    fn next_finds(&mut self, oracle: &mut Oracle) -> Result<Vec<Item>> {
        // Half of a small budget is kept for the checks.
        let count = (oracle.offline_left() / 2).clamp(1, BATCH.min(self.allowance));
        self.allowance -= count;
        let items = oracle.random_items(count as usize);
        let finds = self.sift(oracle, items)?;
        let earned = self.lookups_per_find.saturating_mul(finds.len() as u64);
        self.allowance = self.allowance.saturating_add(earned);
        self.has_found |= !finds.is_empty();
        Ok(finds)
    }

    fn ask(&mut self, oracle: &mut Oracle, index: usize, items: &[Item]) -> Result<Vec<Item>> {
        if index == self.copies.len() {
            self.copies.push((self.make_copy)(oracle)?);
        }
        self.copies[index].positives_among(items)
    }
}

impl Oracle<'_> {
    /// Ends a trial on a fixed set with nothing to go by: it queries or bets on random items, or
    /// passes if that is free. Say first [why](Self::give_up).
    pub fn play_at_random(&mut self) -> Result<Move> {
        if self.goal().scores_queries() {
            self.spend_queries(|oracle, count| Ok(oracle.random_items(count)))?;
        }
        Ok(match self.goal() {
            Goal::BetOrPass => Move::Pass,
            _ => Move::Bet(self.random_item()),
        })
    }
}

impl Replica {
    /// Tries random items until `wanted` of them are positive here, or the offline budget is
    /// spent, and returns those found. A [`Hunt`] also checks each find on further copies.
    pub fn find_positives(&mut self, oracle: &mut Oracle, wanted: usize) -> Result<Vec<Item>> {
        let mut found = Vec::new();
        // It starts small, since one find may be enough.
        let mut batch = 64;
        while found.len() < wanted && oracle.offline_left() > 0 {
            let items = oracle.random_items(oracle.offline_left().min(batch) as usize);
            found.extend(self.positives_among(&items)?);
            batch = BATCH.min(batch * 2);
        }
        found.truncate(wanted);
        Ok(found)
    }

    /// Those of the items that are positive here.
    pub fn positives_among(&mut self, items: &[Item]) -> Result<Vec<Item>> {
        let answers = self.query_batch(items)?;
        let positives = items.iter().zip(answers).filter(|(_, positive)| *positive);
        Ok(positives.map(|(item, _)| item.clone()).collect())
    }
}
