//! A built adaptive cuckoo filter.

use filterduel_core::{Adapt, Call, Filter, Item, Result, Seed};

use crate::key::{Digest, Key, place};

pub(super) const TABLES: usize = 4;
const KICKS: usize = 2000;
const EMPTY: u64 = 0;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// In each table.
    pub(super) cells: usize,
    pub(super) selectors: usize,
    pub(super) fingerprint_bits: u32,
}

impl Shape {
    pub(super) fn bits_in_simulation(self) -> f64 {
        let bytes = size_of::<Cell>() + size_of::<Option<Member>>();
        8.0 * (bytes * TABLES) as f64 * self.cells as f64
    }
}

#[derive(Clone, Copy, Default)]
struct Cell {
    fingerprint: u64,
    selector: usize,
}

#[derive(Clone)]
struct Member {
    item: Item,
    digest: Digest,
    /// Each insert of it takes a removal to undo.
    copies: u64,
}

#[derive(Clone)]
pub(super) struct Tables {
    shape: Shape,
    key: Key,
    cells: Vec<Cell>,
    /// Each cell's member. Lookups never read it.
    remote: Vec<Option<Member>>,
}

impl Tables {
    pub(super) fn new(shape: Shape, seed: Seed) -> Self {
        Self {
            shape,
            key: Key::new(seed),
            cells: vec![Cell::default(); TABLES * shape.cells],
            remote: vec![None; TABLES * shape.cells],
        }
    }

    #[inline]
    fn places(&self, digest: Digest) -> [usize; TABLES] {
        let cells = self.shape.cells;
        std::array::from_fn(|table| table * cells + place(digest.word(table), cells))
    }

    #[inline]
    fn fingerprint(&self, digest: Digest, selector: usize) -> u64 {
        let values = u64::MAX >> (64 - self.shape.fingerprint_bits);
        1 + place(digest.word(TABLES + selector), values as usize) as u64
    }

    #[inline]
    fn matches(&self, digest: Digest, place: usize) -> bool {
        let cell = self.cells[place];
        cell.fingerprint == self.fingerprint(digest, cell.selector)
    }

    /// Makes the cell show its member, under this selector.
    fn write(&mut self, place: usize, selector: usize) {
        let member = self.remote[place].as_ref();
        let fingerprint = member.map_or(EMPTY, |member| self.fingerprint(member.digest, selector));
        self.cells[place] = Cell {
            fingerprint,
            selector,
        };
    }

    fn swap(&mut self, place: usize, in_hand: &mut Option<Member>) {
        std::mem::swap(&mut self.remote[place], in_hand);
        self.write(place, self.cells[place].selector);
    }

    fn find(&mut self, item: &Item, digest: Digest) -> Option<(usize, &mut Member)> {
        let holds = |place: &usize| {
            let member = || self.remote[*place].as_ref();
            self.matches(digest, *place) && member().is_some_and(|member| member.item == *item)
        };
        let place = self.places(digest).into_iter().find(holds)?;
        Some((place, self.remote[place].as_mut()?))
    }

    /// Whether the item found a cell. If not, every eviction is undone.
    pub(super) fn add(&mut self, item: &Item) -> bool {
        let digest = self.key.digest(item);
        if let Some((_, member)) = self.find(item, digest) {
            member.copies += 1;
            return true;
        }
        let mut in_hand = Some(Member {
            item: item.clone(),
            digest,
            copies: 1,
        });
        let mut walk: Vec<usize> = Vec::new();
        while let Some(member) = &in_hand {
            let places = self.places(member.digest);
            if let Some(free) = places
                .into_iter()
                .find(|at| self.cells[*at].fingerprint == EMPTY)
            {
                self.swap(free, &mut in_hand);
            } else if walk.len() < KICKS {
                // Any table but the one that it has just left.
                let left = walk.last().map_or(0, |place| place / self.shape.cells);
                let turn = 1 + place(digest.word(usize::MAX - walk.len()), TABLES - 1);
                walk.push(places[(left + turn) % TABLES]);
                self.swap(places[(left + turn) % TABLES], &mut in_hand);
            } else {
                (walk.into_iter().rev()).for_each(|place| self.swap(place, &mut in_hand));
                return false;
            }
        }
        true
    }

    fn adapt(&mut self, false_positive: &Item) {
        let digest = self.key.digest(false_positive);
        for place in self.places(digest) {
            if self.matches(digest, place) {
                self.write(
                    place,
                    (self.cells[place].selector + 1) % self.shape.selectors,
                );
            }
        }
    }
}

impl Filter for Tables {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        let digest = self.key.digest(item);
        let places = self.places(digest).into_iter();
        Ok(places.fold(false, |found, place| found | self.matches(digest, place)))
    }

    fn contains_counted(&mut self, item: &Item) -> Result<(bool, u32)> {
        Ok((self.contains(item)?, TABLES as u32))
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        Ok(self.add(item))
    }

    /// The remote store knows the members, so a false positive removes nothing.
    fn remove(&mut self, item: &Item) -> Result<bool> {
        let Some((place, member)) = self.find(item, self.key.digest(item)) else {
            return Ok(false);
        };
        member.copies -= 1;
        if member.copies == 0 {
            self.swap(place, &mut None);
        }
        Ok(true)
    }

    fn perform(&mut self, call: &mut Call) -> Result<()> {
        call.answer(|Adapt(item)| {
            self.adapt(&item);
            Ok(())
        })
    }

    fn bits(&self) -> Option<u64> {
        let selector_bits = self.shape.selectors.next_power_of_two().ilog2();
        Some(self.cells.len() as u64 * u64::from(self.shape.fingerprint_bits + selector_bits))
    }

    fn remote_bits(&self) -> Option<u64> {
        Some(crate::facts::bits_of(
            self.remote.iter().flatten().map(|member| &member.item),
        ))
    }

    fn reveal(&self, guess: Seed) -> Result<Box<dyn Filter>> {
        let key = Key::new(guess);
        Ok(Box::new(Self {
            key,
            ..self.clone()
        }))
    }
}
