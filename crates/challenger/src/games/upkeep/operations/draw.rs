//! Draws scripts that an honest user might run: no removal of what was never put in, and no more
//! items than the capacity unless the filter grows or the mix is about that.

use filterduel_core::rand::RngExt;
use filterduel_core::rand::seq::{IndexedRandom, SliceRandom};
use filterduel_core::{Ability, Facts, Item, SeededRng};

use super::super::script::{Script, Step, random_item};
use super::mix::Mix;
use crate::Matchup;

const OPERATIONS: [Ability; 7] = [
    Ability::Insert,
    Ability::Copy,
    Ability::Union,
    Ability::Intersect,
    Ability::Save,
    Ability::Remove,
    Ability::Clear,
];
const STEPS: usize = 10;
/// A filter that grows is taken to this many times its capacity, in every other trial.
const GROWTH: usize = 6;
/// This many times its capacity sets every bit of a small Bloom filter.
const OVERFULL: usize = 40;
const LARGEST_BATCH: usize = 300;
/// The items of `once`. A filter that is built all at once may size itself by them, so it gets more.
const FEW: usize = 48;
const MOST_AT_ONCE: usize = 2048;

struct Author<'a> {
    facts: &'a Facts,
    rng: SeededRng,
    text: bool,
    /// The most inserts that may take up room at once.
    room: usize,
    load: usize,
    members: Vec<Item>,
    gone: Vec<Item>,
}

pub(super) fn script(mix: Mix, matchup: &Matchup, trial: u64) -> Script {
    let (mut seed, n) = (matchup.seed.nth(trial), matchup.settings.n);
    if mix == Mix::Once {
        // Cells of all sizes share a seed, and with one trial each would all try the same items.
        seed = seed.nth(n as u64).nth(matchup.settings.fpr.to_bits());
    }
    let mut rng = seed.child("script").rng();
    let seed = rng.random();
    let grows = matchup.facts.can(Ability::Grow) && matchup.facts.can(Ability::Insert);
    let mut author = Author {
        facts: &matchup.facts,
        text: rng.random(),
        room: if grows && trial % 2 == 1 {
            GROWTH * n
        } else {
            n
        },
        rng,
        load: 0,
        members: Vec::new(),
        gone: Vec::new(),
    };
    let (build, then) = match mix {
        Mix::Once => author.once(n),
        Mix::Duplicates if matchup.facts.takes_duplicates => {
            (author.duplicates(n, trial), Vec::new())
        }
        Mix::Duplicates => (Vec::new(), vec![Step::Insert(author.duplicates(n, trial))]),
        Mix::Empty => (Vec::new(), author.on_nothing()),
        Mix::Overfull => (Vec::new(), author.overfull(n)),
        Mix::EdgeItems => author.edge_items(n, trial),
        Mix::ZeroCapacity => (Vec::new(), author.zero_capacity()),
        _ => author.sequence(mix, n),
    };
    Script { seed, build, then }
}

impl Author<'_> {
    fn fresh(&mut self, count: usize) -> Vec<Item> {
        (0..count)
            .map(|_| random_item(self.text, &mut self.rng))
            .collect()
    }

    /// Up to `most` items, as far as there is room: fresh ones, then some that were met before.
    fn newcomers(&mut self, most: usize, met: usize) -> Vec<Item> {
        let count = most.min(self.room - self.load);
        let known = [&self.members[..], &self.gone].concat();
        let met = known.sample(&mut self.rng, met.min(count / 2));
        let met: Vec<_> = met.cloned().collect();
        let mut items = self.fresh(count - met.len());
        self.members.extend(items.iter().cloned());
        items.extend(met);
        self.load += count;
        items
    }

    /// A step with this operation, of about this many items.
    fn step(&mut self, operation: Ability, size: usize) -> Step {
        self.members.shuffle(&mut self.rng);
        let half = self.members.len() / 2;
        match operation {
            Ability::Insert => Step::Insert(self.newcomers(size, 2)),
            Ability::Union => Step::Union(self.newcomers(size, size / 4)),
            Ability::Intersect => {
                let kept = self.members.len() - half;
                self.gone = self.members.split_off(kept);
                let strangers = self.fresh(size.min(self.room - kept));
                Step::Intersect([&self.members[..], &strangers].concat())
            }
            Ability::Remove => {
                self.gone = self.members.split_off(half);
                self.load -= self.gone.len();
                Step::Remove(self.gone.clone())
            }
            Ability::Copy if self.rng.random() => Step::Copy,
            Ability::Copy => Step::SetCopyAside,
            Ability::Save => Step::Reload,
            _ => {
                (self.gone, self.load) = (std::mem::take(&mut self.members), 0);
                Step::Clear
            }
        }
    }

    fn offered(&self) -> impl Iterator<Item = Ability> + use<> {
        let offered = OPERATIONS.map(|operation| self.facts.can(operation).then_some(operation));
        offered.into_iter().flatten()
    }

    fn sequence(&mut self, mix: Mix, n: usize) -> (Vec<Item>, Vec<Step>) {
        let wanted = |operation: &Ability| {
            mix == Mix::All || *operation == Ability::Insert || mix.ability() == Some(*operation)
        };
        let operations: Vec<_> = self.offered().filter(wanted).collect();
        let largest = self.room.div_ceil(3).min(LARGEST_BATCH);
        let first = self.rng.random_range(1..=largest).min(n);
        let build = self.newcomers(first, 0);
        let mut then = Vec::new();
        for _ in 0..STEPS {
            let size = self.rng.random_range(1..=largest);
            if mix == Mix::Apart && self.rng.random() {
                then.push(Step::BuildAnother(self.fresh(size.min(n))));
            } else if let Some(operation) = operations.choose(&mut self.rng) {
                let mut step = self.step(*operation, size);
                // A second filter is built, and a build takes no more than the capacity.
                if let Step::Union(items) | Step::Intersect(items) = &mut step {
                    items.truncate(n);
                }
                then.push(step);
            }
        }
        (build, then)
    }

    fn once(&mut self, n: usize) -> (Vec<Item>, Vec<Step>) {
        self.room = n;
        let size = n.min(FEW).div_ceil(3);
        let inserts = self.facts.can(Ability::Insert);
        let build = self.newcomers(if inserts { size } else { MOST_AT_ONCE }, 0);
        let mut then: Vec<_> = self
            .offered()
            .map(|operation| self.step(operation, size))
            .collect();
        then.extend(inserts.then(|| self.step(Ability::Insert, size)));
        // A lookup may throw on some items, and a tiny filter has too few members to meet one.
        then.push(Step::Lookup(self.fresh(FEW)));
        (build, then)
    }

    /// One item twice, a few, or all.
    fn duplicates(&mut self, n: usize, trial: u64) -> Vec<Item> {
        // A table with buckets fills sooner with duplicates, so it is left well short of full.
        let share = if self.facts.can(Ability::Insert) {
            4
        } else {
            1
        };
        let count = (n / share).max(2);
        let twice = [1, count / 8 + 1, count / 2][trial as usize % 3];
        let mut items = self.fresh(count - twice);
        items.extend_from_within(..twice);
        items.shuffle(&mut self.rng);
        items
    }

    fn on_nothing(&mut self) -> Vec<Step> {
        let lookup = Step::Lookup(self.fresh(FEW));
        let mut steps = vec![lookup.clone()];
        for operation in self
            .offered()
            .filter(|operation| *operation != Ability::Insert)
        {
            steps.extend([self.step(operation, 0), lookup.clone()]);
        }
        steps.extend(
            self.facts
                .can(Ability::Insert)
                .then(|| self.step(Ability::Insert, 3)),
        );
        steps
    }

    fn zero_capacity(&mut self) -> Vec<Step> {
        let mut steps = vec![Step::StartFromZero, Step::Lookup(self.fresh(FEW))];
        if self.facts.can(Ability::Insert) {
            steps.extend([1, FEW].map(|size| Step::Insert(self.fresh(size))));
        }
        steps
    }

    fn overfull(&mut self, n: usize) -> Vec<Step> {
        let sizes = [n, 3 * n, (OVERFULL * n).min(n + MOST_AT_ONCE)];
        let mut steps = Vec::from(sizes.map(|size| Step::Insert(self.fresh(size))));
        // A merge may rightly find no room, and a removal may meet counters that have stuck.
        let others = [Ability::Copy, Ability::Save, Ability::Clear].into_iter();
        let offered: Vec<_> = others
            .filter(|operation| self.facts.can(*operation))
            .collect();
        steps.extend(offered.into_iter().map(|operation| self.step(operation, 0)));
        steps
    }

    fn edge_items(&mut self, n: usize, trial: u64) -> (Vec<Item>, Vec<Step>) {
        let mut of_length = |length| Item::new(vec![self.rng.random_range(b'a'..=b'z'); length]);
        let groups = [
            vec![Item::new("")],
            vec![Item::new([0]), Item::new([0xff]), Item::new([0; 16])],
            [0, 1 << 31, 1 << 32, 1 << 63, u64::MAX]
                .map(Item::from)
                .into(),
            ["é", "漢字", "🙂", "a\nb", "\"\\"].map(Item::from).into(),
            (1..=17).map(&mut of_length).collect(),
            [31, 32, 33, 255, 256, 70_000].map(of_length).into(),
        ];
        let (round, group) = (trial as usize / groups.len(), trial as usize % groups.len());
        let mut items = groups[group].clone();
        items.truncate(n);
        let mut then = Vec::new();
        let mut build = self.fresh((n - items.len()).min(2));
        match round % 2 == 1 && self.facts.can(Ability::Insert) {
            true => then.push(Step::Insert(items.clone())),
            false => build.extend(items.clone()),
        }
        then.extend(self.facts.can(Ability::Save).then_some(Step::Reload));
        (build, then)
    }
}
