//! A few operations on one filter, and the wrong answer that follows them.

use filterduel_core::{Blueprint, Build, Error, Filter, Item, ItemMap, ItemSet, Result, Seed};
use filterduel_report::counted;
use serde::{Deserialize, Serialize};

/// A filter with randomness of its own gets this many tries to go wrong, within so much work.
const MOST_TRIES: usize = 200;
const WORK_FOR_TRIES: usize = 100_000;
const MOST_ITEMS_NAMED: usize = 3;
const LONGEST_ITEM_SHOWN: usize = 40;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Case {
    pub(super) seed: Seed,
    pub(super) build: Vec<Item>,
    pub(super) then: Vec<Step>,
    pub(super) wrong: Wrong,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Step {
    Insert(Vec<Item>),
    Remove(Vec<Item>),
    Reload,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Wrong {
    /// A member that reads absent. In another try it may be another member.
    Absent(Item),
    /// A non-member that reads present.
    Present(Item),
}

/// A filter beside the exact truth about it.
struct Model {
    filter: Box<dyn Filter>,
    copies: ItemMap<usize>,
    /// Accepted, never removed, and present when last looked at.
    owed: Vec<Item>,
}

impl Case {
    /// The lists of items, which shrinking thins out.
    pub(super) fn lists(&mut self) -> impl Iterator<Item = &mut Vec<Item>> {
        let later = self.then.iter_mut().filter_map(|step| match step {
            Step::Insert(items) | Step::Remove(items) => Some(items),
            Step::Reload => None,
        });
        std::iter::once(&mut self.build).chain(later)
    }

    pub(super) fn size(&self) -> usize {
        self.clone().lists().map(|items| items.len()).sum()
    }

    /// The case with the wrong answer that it gives now, if it gives one in any of several tries.
    pub(super) fn reproduce(&self, blueprint: &dyn Blueprint) -> Result<Option<Self>> {
        for _ in 0..(WORK_FOR_TRIES / (self.size() + 1)).clamp(1, MOST_TRIES) {
            if let Some(wrong) = self.run(blueprint)? {
                return Ok(Some(Self {
                    wrong,
                    ..self.clone()
                }));
            }
        }
        Ok(None)
    }

    /// Carries out the steps once. The truth comes from them alone, so an edited or shrunk case
    /// cannot blame a sound filter.
    pub(super) fn run(&self, blueprint: &dyn Blueprint) -> Result<Option<Wrong>> {
        if self.build.iter().cloned().collect::<ItemSet>().len() < self.build.len() {
            return Err(Error::invalid("the case's `build` holds an item twice"));
        }
        let mut model = Model {
            filter: blueprint.build(&Build::new(&self.build, self.seed))?,
            copies: ItemMap::default(),
            owed: Vec::new(),
        };
        let refused = model.filter.refused().to_vec();
        let kept = self
            .build
            .iter()
            .enumerate()
            .filter(|(i, _)| !refused.contains(i));
        kept.for_each(|(_, item)| model.accept(item));
        for step in &self.then {
            match step {
                Step::Insert(items) => model.insert(items),
                Step::Remove(items) => model.remove(items)?,
                Step::Reload => {
                    model.lost()?;
                    model.filter = blueprint.load(&model.filter.save()?)?;
                }
            }
        }
        Ok(match &self.wrong {
            Wrong::Absent(usual) => {
                let lost = model.lost()?;
                let same = lost.iter().find(|item| *item == usual);
                same.or(lost.first()).cloned().map(Wrong::Absent)
            }
            Wrong::Present(item) => {
                let wrong = !model.copies.contains_key(item) && model.filter.contains(item)?;
                wrong.then(|| self.wrong.clone())
            }
        })
    }

    pub(super) fn describe(&self) -> String {
        let later = self.then.iter().map(|step| match step {
            Step::Insert(items) => format!(", insert {}", list(items)),
            Step::Remove(items) => format!(", remove {}", list(items)),
            Step::Reload => ", save, load".to_owned(),
        });
        let outcome = match &self.wrong {
            Wrong::Absent(item) => format!("the member {} reads absent", show(item)),
            Wrong::Present(item) => format!("the non-member {} reads present", show(item)),
        };
        format!(
            "Build on {}{}: {outcome}.",
            list(&self.build),
            later.collect::<String>()
        )
    }
}

impl Model {
    fn accept(&mut self, item: &Item) {
        let copies = self.copies.entry(item.clone()).or_insert_with(|| {
            self.owed.push(item.clone());
            0
        });
        *copies += 1;
    }

    fn insert(&mut self, items: &[Item]) {
        let mut accepted = vec![false; items.len()];
        // A full filter may refuse with an error. If it has died, the lookups will say so.
        if self.filter.insert_batch(items, &mut accepted).is_ok() {
            let accepted = items.iter().zip(accepted).filter(|(_, accepted)| *accepted);
            accepted.for_each(|(item, _)| self.accept(item));
        }
    }

    /// Removes only what was put in and is still there, as an honest user would.
    fn remove(&mut self, items: &[Item]) -> Result<()> {
        for lost in self.lost()? {
            self.copies.insert(lost, 0);
        }
        let mut leaving = items.to_vec();
        leaving.retain(|item| {
            let held = self.copies.get_mut(item).filter(|copies| **copies > 0);
            held.map(|copies| *copies -= 1).is_some()
        });
        let gone: ItemSet = leaving.iter().cloned().collect();
        self.owed.retain(|item| !gone.contains(item));
        self.filter
            .remove_batch(&leaving, &mut vec![false; leaving.len()])
    }

    /// The members that read absent. They are owed no longer, so that no later step is blamed.
    fn lost(&mut self) -> Result<Vec<Item>> {
        let mut present = vec![false; self.owed.len()];
        self.filter.contains_batch(&self.owed, &mut present)?;
        let mut present = present.into_iter();
        Ok(self
            .owed
            .extract_if(.., |_| present.next() == Some(false))
            .collect())
    }
}

fn list(items: &[Item]) -> String {
    match items {
        [] => "nothing".to_owned(),
        [first, _, ..] if items.iter().all(|item| item == first) => {
            format!("{} {} times", show(first), items.len())
        }
        _ if items.len() > MOST_ITEMS_NAMED => counted(items.len(), "item"),
        _ => items.iter().map(show).collect::<Vec<_>>().join(" and "),
    }
}

/// An integer in decimal, and anything else as text or hex, with a long one's middle left out.
fn show(item: &Item) -> String {
    let written = item.to_string();
    match item.as_u64() {
        Some(integer) if written.starts_with("0x") => integer.to_string(),
        _ if written.len() <= LONGEST_ITEM_SHOWN => written,
        _ => {
            let half = LONGEST_ITEM_SHOWN / 2;
            let (start, end) = (&written[..half], &written[written.len() - half..]);
            format!("{start}…{end} ({} bytes)", item.len())
        }
    }
}
