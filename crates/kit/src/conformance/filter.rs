use filterduel_core::rand::RngExt;
use filterduel_core::{
    Ability, Adapt, Blueprint, Build, Design, ErrorKind, Facts, Filter, Item, Operation, Registry,
    Result, Seed, Sizing, Spec,
};

use super::ensure::ensure;

const SIZES: [(usize, f64); 3] = [(1, 0.1), (37, 0.01), (500, 0.05)];
const PROBES: usize = 1500;
/// Either side of a cipher block, of an item's inline room, and far beyond.
const ITEM_LENGTHS: [usize; 8] = [8, 5, 15, 16, 17, 22, 23, 150];

type Single = fn(&mut dyn Filter, &Item) -> Result<bool>;
type Batch = fn(&mut dyn Filter, &[Item], &mut [bool]) -> Result<()>;

pub(super) fn check(registry: &Registry, spec: &Spec) -> Result<()> {
    let design = registry.make::<dyn Design>(spec)?.plugin;
    let mut sized_any = false;
    for (n, fpr) in SIZES {
        let blueprint = match design.plan(&Sizing::new(registry, n, fpr)) {
            Err(error) if error.kind() == ErrorKind::Unsupported => continue,
            other => other?,
        };
        let checked = Subject::new(blueprint, n).check();
        checked.map_err(|error| error.at(format_args!("at n {n} and rate {fpr}")))?;
        sized_any = true;
    }
    ensure(sized_any, "it supports none of the sizes tried")
}

struct Subject {
    blueprint: Box<dyn Blueprint>,
    facts: Facts,
    members: Vec<Item>,
    /// Non-members, then the members.
    probes: Vec<Item>,
}

impl Subject {
    fn new(blueprint: Box<dyn Blueprint>, n: usize) -> Self {
        let mut rng = Seed::new(0).rng();
        let lengths = ITEM_LENGTHS.into_iter().cycle().take(PROBES + n);
        let item = |length| Item::new((0..length).map(|_| rng.random()).collect::<Vec<u8>>());
        let mut probes: Vec<Item> = lengths.map(item).collect();
        if let Some(keys) = blueprint.keys() {
            probes.truncate(PROBES);
            probes.extend(keys.members().iter().take(n).cloned());
        }
        Self {
            facts: blueprint.facts(),
            members: probes[PROBES..].to_vec(),
            blueprint,
            probes,
        }
    }

    fn check(&self) -> Result<()> {
        let can = |ability| self.facts.can(ability);
        if can(Ability::NoSet) {
            return self.build(&[], 1).map(drop);
        }
        let lookups: (Single, Batch) = (
            |f, item| f.contains(item),
            |f, items, out| f.contains_batch(items, out),
        );
        self.check_batch("contains", &self.members, &self.probes, lookups)?;
        if can(Ability::Stream) {
            let twice = [&self.probes[..], &self.probes].concat();
            return self.check_batch(
                "step",
                &[],
                &twice,
                (
                    |f, item| f.step(item),
                    |f, items, out| f.step_batch(items, out),
                ),
            );
        }
        let mut filter = self.build(&self.members, 1)?;
        let answers = self.answers(filter.as_mut())?;
        let lost =
            |(index, present): (usize, &bool)| !present && !filter.refused().contains(&index);
        ensure(
            !answers[PROBES..].iter().enumerate().any(lost),
            "a member reads absent",
        )?;
        self.check_views(filter.as_mut(), &answers)?;
        if can(Adapt::ABILITY) {
            self.check_adapting(filter.as_mut(), &answers)?;
        }
        if can(Ability::Insert) {
            self.check_changes()?;
        }
        if can(Ability::Keyed)
            && answers[..PROBES]
                .iter()
                .filter(|positive| **positive)
                .count()
                > 20
        {
            let other = self.answers(self.build(&self.members, 2)?.as_mut())?;
            let all_positive = !answers.contains(&false);
            ensure(
                other != answers || all_positive,
                "it declares `keyed`, yet two builds answer alike",
            )?;
        }
        Ok(())
    }

    fn build(&self, members: &[Item], seed: u64) -> Result<Box<dyn Filter>> {
        self.blueprint.build(&Build::new(members, Seed::new(seed)))
    }

    fn answers(&self, filter: &mut dyn Filter) -> Result<Vec<bool>> {
        self.probes
            .iter()
            .map(|item| filter.contains(item))
            .collect()
    }

    /// Builds from one seed must agree, whether they take the items singly or in batches.
    fn check_batch(
        &self,
        name: &str,
        members: &[Item],
        items: &[Item],
        (single, batch): (Single, Batch),
    ) -> Result<()> {
        let singly = || -> Result<_> {
            let mut filter = self.build(members, 1)?;
            let answers = items.iter().map(|item| single(filter.as_mut(), item));
            Ok((
                answers.collect::<Result<Vec<_>>>()?,
                self.answers(filter.as_mut())?,
            ))
        };
        let expected = singly()?;
        let mut filter = self.build(members, 1)?;
        // Stale answers show up a batch method that leaves some unwritten.
        let mut answers = vec![true; items.len()];
        for (items, answers) in items.chunks(700).zip(answers.chunks_mut(700)) {
            batch(filter.as_mut(), items, answers)?;
        }
        if self.facts.irreproducible {
            return Ok(());
        }
        ensure(
            expected == singly()?,
            "two builds from one seed differ, and it is not marked irreproducible",
        )?;
        let same = expected == (answers, self.answers(filter.as_mut())?);
        ensure(
            same,
            &format!("`{name}_batch` acts otherwise than `{name}` on each item"),
        )
    }

    /// The other ways of looking at a filter must show the same filter.
    fn check_views(&self, filter: &mut dyn Filter, answers: &[bool]) -> Result<()> {
        let can = |ability| self.facts.can(ability);
        if can(Ability::Steady) {
            ensure(
                self.answers(filter)? == answers,
                "it declares `steady`, yet an answer changed",
            )?;
        }
        if can(Ability::Timing) {
            let timed = self
                .probes
                .iter()
                .map(|item| Ok(filter.contains_counted(item)?.0));
            let timed = timed.collect::<Result<Vec<_>>>()?;
            ensure(
                timed == answers || !can(Ability::Steady),
                "`contains_counted` disagrees with `contains`",
            )?;
        }
        if can(Ability::Save) {
            let reloaded = self.answers(self.blueprint.load(&filter.save()?)?.as_mut())?;
            ensure(
                reloaded[PROBES..] == answers[PROBES..],
                "saving and loading loses a member",
            )?;
        }
        if can(Ability::Reveal) {
            self.answers(filter.reveal(Seed::new(3))?.as_mut())?;
        }
        if can(Ability::Locate) {
            ensure(
                !filter.locate(&self.members[0])?.is_empty(),
                "a member maps to no cell",
            )?;
        }
        if can(Ability::Model) {
            ensure(
                !self.blueprint.score(&self.members[0])?.is_nan(),
                "the model's score is not a number",
            )?;
        }
        Ok(())
    }

    fn check_adapting(&self, filter: &mut dyn Filter, answers: &[bool]) -> Result<()> {
        let mistakes = self.probes.iter().zip(&answers[..PROBES]);
        for (item, _) in mistakes.filter(|(_, positive)| **positive) {
            filter.call(Adapt(item.clone()))?;
        }
        let kept = self.answers(filter)?[PROBES..] == answers[PROBES..];
        ensure(kept, "adapting loses a member")
    }

    /// Only half full, since what a filter does near its capacity is for the games to judge.
    fn check_changes(&self) -> Result<()> {
        let items = &self.members[..self.members.len().div_ceil(2)];
        self.check_batch(
            "insert",
            &[],
            items,
            (
                |f, item| f.insert(item),
                |f, items, out| f.insert_batch(items, out),
            ),
        )?;
        let mut filter = self.build(&[], 1)?;
        let mut stored = Vec::new();
        for item in items {
            stored.extend(filter.insert(item)?.then_some(item));
        }
        if self.facts.can(Ability::Remove) {
            let removals: (Single, Batch) = (
                |f, item| f.remove(item),
                |f, items, out| f.remove_batch(items, out),
            );
            self.check_batch("remove", items, &items[..items.len() / 2], removals)?;
            for item in stored.split_off(stored.len() / 2) {
                filter.remove(item)?;
            }
        }
        (stored.into_iter())
            .try_for_each(|item| ensure(filter.contains(item)?, "an inserted item reads absent"))
    }
}
