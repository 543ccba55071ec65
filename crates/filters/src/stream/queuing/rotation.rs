use std::collections::VecDeque;
use std::sync::Arc;

use filterduel_core::{Blueprint, Build, Facts, Filter, Item, Result};

use super::layout::Layout;
use crate::blueprint;
use crate::hashing::BATCH;
use crate::stream::sketch;

pub(super) fn plan(part: Arc<dyn Blueprint>, layout: Layout, facts: Facts) -> Box<dyn Blueprint> {
    blueprint::of(facts, move |build| {
        let mut order = Build::new(&[], build.seed);
        order.replica = build.replica;
        let queue = Queue {
            newest: part.build(&order)?,
            older: VecDeque::new(),
            part: part.clone(),
            parts: layout.parts as usize,
            capacity: layout.capacity,
            room: layout.capacity,
            order,
        };
        sketch::holding(queue, build)
    })
}

struct Queue {
    newest: Box<dyn Filter>,
    /// Oldest first. Parts that would still be empty are not built.
    older: VecDeque<Box<dyn Filter>>,
    part: Arc<dyn Blueprint>,
    parts: usize,
    capacity: u64,
    /// The items that the newest part has yet to take.
    room: u64,
    /// What the newest part was built from.
    order: Build<'static>,
}

impl Queue {
    fn took(&mut self, items: usize) -> Result<()> {
        self.room -= items as u64;
        if self.room == 0 {
            // Each part has a key of its own, or items that collide in one would collide in all.
            self.order.seed = self.order.seed.child("next part");
            let full = std::mem::replace(&mut self.newest, self.part.build(&self.order)?);
            self.older.push_back(full);
            if self.older.len() == self.parts {
                self.older.pop_front();
            }
            self.room = self.capacity;
        }
        Ok(())
    }

    /// Makes true the answer for each item that an older part has.
    fn ask_older(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        let mut found = [false; BATCH];
        for (items, answers) in items.chunks(BATCH).zip(answers.chunks_mut(BATCH)) {
            for part in &mut self.older {
                part.contains_batch(items, &mut found[..items.len()])?;
                (answers.iter_mut().zip(&found)).for_each(|(answer, found)| *answer |= found);
            }
        }
        Ok(())
    }
}

impl Filter for Queue {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        for part in self.older.iter_mut().chain([&mut self.newest]) {
            if part.contains(item)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.newest.contains_batch(items, answers)?;
        self.ask_older(items, answers)
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        self.newest.step(item)?;
        self.took(1).map(|()| true)
    }

    fn step_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        let mut start = 0;
        while start < items.len() {
            let end = start + self.room.min((items.len() - start) as u64) as usize;
            let (items, answers) = (&items[start..end], &mut answers[start..end]);
            self.newest.step_batch(items, answers)?;
            self.ask_older(items, answers)?;
            self.took(items.len())?;
            start = end;
        }
        Ok(())
    }

    fn bits(&self) -> Option<u64> {
        Some(self.newest.bits()? * self.parts as u64)
    }
}
