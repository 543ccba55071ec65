//! The window itself, which never errs.

use std::collections::VecDeque;
use std::collections::hash_map::Entry as Slot;

use filterduel_core::{
    Blueprint, Design, Entry, Filter, Goal, Item, ItemMap, Promise, Result, Sizing,
};
use serde::{Deserialize, Serialize};

use super::facts::{FINAL_FP, THESIS, game_window, never_missing, own_window, stream_facts};
use super::sketch;
use crate::blueprint;

const BASIS: &str = "Theorem 4.3.1";

pub(super) fn entry() -> Entry<dyn Design> {
    let summary = "Stores the window's items in a queue and a dictionary, and never errs";
    Entry::of::<ExactWindow>("exact_window", summary).cites(&format!("{THESIS}, {BASIS}"))
}

#[derive(Default, Serialize, Deserialize)]
struct ExactWindow {
    window: Option<u64>,
}

impl Design for ExactWindow {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let window = own_window(self.window, sizing)?;
        sizing.check_memory(bits(window) as f64)?;
        let mut facts = never_missing(stream_facts(false), window, sizing, BASIS);
        if window <= game_window(sizing) {
            facts = facts.bound(Goal::StreamFalsePositive, Promise::new(0.0, BASIS));
            if sizing.uniform.is_some() {
                facts = facts.theory("theory_fpr", 0.0).theory(FINAL_FP, 0.0);
            }
        }
        Ok(blueprint::of(facts, move |build| {
            let filter = Window {
                length: window,
                queue: VecDeque::new(),
                copies: ItemMap::default(),
            };
            sketch::holding(filter, build)
        }))
    }
}

/// A full window's queue and hash table. An item of over 22 bytes takes its length on top.
fn bits(window: u64) -> u64 {
    let buckets = (window * 8).div_ceil(7).next_power_of_two();
    let bucket = size_of::<(Item, u32)>() as u64 + 1;
    8 * (window * size_of::<Item>() as u64 + buckets * bucket)
}

struct Window {
    length: u64,
    queue: VecDeque<Item>,
    copies: ItemMap<u32>,
}

impl Filter for Window {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.copies.contains_key(item))
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        if self.queue.len() as u64 == self.length
            && let Some(oldest) = self.queue.pop_front()
            && let Slot::Occupied(mut copies) = self.copies.entry(oldest)
        {
            *copies.get_mut() -= 1;
            if *copies.get() == 0 {
                copies.remove();
            }
        }
        self.queue.push_back(item.clone());
        *self.copies.entry(item.clone()).or_default() += 1;
        Ok(true)
    }

    fn bits(&self) -> Option<u64> {
        Some(bits(self.length))
    }
}
