//! The set itself, which never errs.

use filterduel_core::{
    Ability, Blueprint, Build, Design, Entry, Facts, Filter, Item, ItemMap, Result, Seed, Sizing,
};
use serde::{Deserialize, Serialize};

use crate::blueprint;
use crate::parameters::foreign_state;

pub(super) fn entry() -> Entry<dyn Design> {
    Entry::of::<Exact>("exact", "Stores the set itself, and never errs")
}

#[derive(Default, Serialize, Deserialize)]
struct Exact {}

impl Design for Exact {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        Multiset::check_memory(sizing)?;
        let facts = Facts::new(Multiset::ABILITIES);
        let build = |build: &Build| Ok(Multiset::of(build.members));
        Ok(blueprint::loadable(facts, build, Multiset::load))
    }
}

/// Each item with its number of copies, so that a removal takes out only one.
#[derive(Clone, Default)]
pub(crate) struct Multiset(ItemMap<u64>);

impl Multiset {
    pub(super) const ABILITIES: [Ability; 6] = [
        Ability::Insert,
        Ability::Remove,
        Ability::Grow,
        Ability::Save,
        Ability::Reveal,
        Ability::Steady,
    ];

    pub(crate) fn check_memory(sizing: &Sizing) -> Result<()> {
        sizing.check_memory(sizing.n as f64 * 8.0 * size_of::<(Item, u64)>() as f64)
    }

    /// One copy of each of the distinct `members`.
    pub(crate) fn of(members: &[Item]) -> Self {
        Self(members.iter().map(|item| (item.clone(), 1)).collect())
    }

    #[inline]
    pub(crate) fn has(&self, item: &Item) -> bool {
        self.0.contains_key(item)
    }

    pub(super) fn load(mut state: &[u8]) -> Result<Self> {
        let mut set = Self::default();
        while !state.is_empty() {
            let (item, copies) = take_item(&mut state).ok_or_else(foreign_state)?;
            set.0.insert(item, copies);
        }
        Ok(set)
    }
}

fn take_item(state: &mut &[u8]) -> Option<(Item, u64)> {
    let mut number = || Some(u64::from_le_bytes(state.split_off(..8)?.try_into().ok()?));
    let (copies, length) = (number()?, number()?.try_into().ok()?);
    (copies > 0).then_some((Item::new(state.split_off(..length)?), copies))
}

impl Filter for Multiset {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok(self.has(item))
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        let copies = self.0.entry(item.clone()).or_default();
        *copies = copies.saturating_add(1);
        Ok(true)
    }

    fn remove(&mut self, item: &Item) -> Result<bool> {
        let Some(copies) = self.0.get_mut(item) else {
            return Ok(false);
        };
        *copies -= 1;
        if *copies == 0 {
            self.0.remove(item);
        }
        Ok(true)
    }

    /// The items' own bytes, without the table around them.
    fn bits(&self) -> Option<u64> {
        Some(self.0.keys().map(|item| 8 * item.len() as u64).sum())
    }

    fn reveal(&self, _guess: Seed) -> Result<Box<dyn Filter>> {
        Ok(Box::new(self.clone()))
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_unstable();
        let mut state = Vec::new();
        for (item, copies) in entries {
            state.extend(copies.to_le_bytes());
            state.extend((item.len() as u64).to_le_bytes());
            state.extend(item.as_bytes());
        }
        Ok(state)
    }
}
