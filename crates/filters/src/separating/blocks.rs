//! `one_per_block` and `paired`: the set itself, with false positives added block by block.
//!
//! A block is a run of consecutive integers that starts at a multiple of its size. An item of
//! another length counts by its first eight bytes, among the items that share its other bytes.

use filterduel_core::{
    Ability, Blueprint, Build, Design, Entry, Facts, Filter, Item, Result, Sizing,
};
use serde::{Deserialize, Serialize};

use crate::classic::exact::Multiset;
use crate::hashing::{Prf, scale};

/// Keeps a quotient such as 2 ÷ 0.1 from landing just above its whole number.
const NUDGE: f64 = 1.0 - 4.0 * f64::EPSILON;

pub(super) fn one_per_block_entry() -> Entry<dyn Design> {
    let summary = "Each block of consecutive integers holds exactly one false positive";
    Entry::of::<OnePerBlock>("one_per_block", summary)
        .cites("Naor and Oved, Bet-or-Pass, Theorems 4.9 and 4.10")
}

pub(super) fn paired_entry() -> Entry<dyn Design> {
    let summary = "Items that differ in their lowest bit are false positives together";
    Entry::of::<Paired>("paired", summary).cites("Naor and Oved, Bet-or-Pass, section 3.1")
}

#[derive(Default, Serialize, Deserialize)]
struct OnePerBlock {}

impl Design for OnePerBlock {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        Multiset::check_memory(sizing)?;
        // The best scan finds a false positive in (size + 1) ÷ 2 queries.
        let size = (2.0 / sizing.fpr * NUDGE).ceil() - 1.0;
        Ok(Box::new(Rule::OneOf(size as u64)))
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Paired {}

impl Design for Paired {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        Multiset::check_memory(sizing)?;
        Ok(Box::new(Rule::Both((sizing.fpr * u64::MAX as f64) as u64)))
    }
}

/// Which items of a block are positive, given the block's secret word.
#[derive(Clone, Copy)]
enum Rule {
    /// One item, in blocks of this size.
    OneOf(u64),
    /// Both items of a pair, if the word is below this.
    Both(u64),
}

impl Blueprint for Rule {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        Ok(Box::new(Blocks {
            rule: *self,
            prf: Prf::keyed(build.seed),
            set: Multiset::of(build.members),
        }))
    }

    fn facts(&self) -> Facts {
        let facts = Facts::new([Ability::Keyed, Ability::Steady]);
        match *self {
            Self::OneOf(size) => facts
                .public("block_size", size as f64)
                .theory("expected_rate", 1.0 / size as f64),
            Self::Both(_) => facts.public("pair_mask", 1.0),
        }
    }
}

struct Blocks {
    rule: Rule,
    prf: Prf,
    set: Multiset,
}

impl Blocks {
    /// The secret word of the item's block, and the item's place in that block.
    fn block_of(&self, item: &Item, size: u64) -> (u64, u64) {
        let (first, place) = match item.as_u64() {
            Some(integer) => (Item::from(integer - integer % size), integer % size),
            None => {
                let (head, tail) = item.split_at(item.len().min(8));
                let integer = (head.iter().rev()).fold(0, |sum, byte| sum << 8 | u64::from(*byte));
                let start = (integer - integer % size).to_le_bytes();
                let first = Item::new([&start[..head.len()], tail].concat());
                (first, integer % size)
            }
        };
        (self.prf.digest(&first).word(0), place)
    }
}

impl Filter for Blocks {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        let added = match self.rule {
            Rule::OneOf(size) => {
                let (word, place) = self.block_of(item, size);
                scale(word, size) == place
            }
            Rule::Both(heads) => self.block_of(item, 2).0 < heads,
        };
        Ok(added || self.set.has(item))
    }

    fn bits(&self) -> Option<u64> {
        self.set.bits()
    }
}
