//! Sets too large for a hundred builds.

use filterduel::results::Part;
use filterduel::{
    Ability, Blueprint, Build, Design, Entry, Facts, Filter, Item, Options, Result, Results, Run,
    Seed, Sizing,
};
use serde::{Deserialize, Serialize};

use super::said;
use crate::support::{cli, complaint};

const N: usize = 1_200_000;

/// Hashes each item to this many bits under a key, and so errs on n ÷ 2^bits more than it should.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Narrow {
    bits: u32,
}

struct Plan(Box<dyn Blueprint>, u32);
struct Narrowed(Box<dyn Filter>, u32, Seed);

fn narrowed(item: &Item, bits: u32, seed: Seed) -> Item {
    use std::hash::{DefaultHasher, Hash, Hasher};
    let mut hasher = DefaultHasher::new();
    (seed.bytes(), item.as_bytes()).hash(&mut hasher);
    Item::new((hasher.finish() >> (64 - bits)).to_le_bytes())
}

impl Design for Narrow {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let inner = sizing
            .registry
            .make::<dyn Design>(&"keyed_blocked".parse()?)?;
        Ok(Box::new(Plan(inner.plugin.plan(sizing)?, self.bits)))
    }
}

impl Blueprint for Plan {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let members = build.members.iter();
        let members = Vec::from_iter(members.map(|item| narrowed(item, self.1, build.seed)));
        let inner = self.0.build(&Build::new(&members, build.seed))?;
        Ok(Box::new(Narrowed(inner, self.1, build.seed)))
    }

    fn facts(&self) -> Facts {
        Facts::new([Ability::Steady])
    }
}

impl Filter for Narrowed {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        self.0.contains(&narrowed(item, self.1, self.2))
    }
}

fn rank(filters: &[&str]) -> Results {
    let mut registry = filterduel::registry();
    (registry.add(Entry::<dyn Design>::of::<Narrow>("narrow", ""))).unwrap();
    let specs = Vec::from_iter(filters.iter().map(|filter| filter.parse().unwrap()));
    let run = Run::new(&registry, filterduel::ranking(&specs).only("honest").into());
    let options = Options::default().n(N).fpr(0.01);
    run.options(options).play().unwrap()
}

#[test]
fn a_fault_that_only_the_full_size_shows_lowers_the_entry() {
    let ranked = rank(&["keyed_blocked", "narrow(bits: 25)"]);
    let [sound, narrow] = &ranked.ranking[..] else {
        panic!("{:?}", ranked.ranking)
    };
    assert_eq!((sound.score, sound.settled, sound.n), (100.0, true, N));
    let cell = &ranked.cells[narrow.cell];
    assert!(cell.n == N && narrow.score < 85.0, "{narrow:?} {cell:?}");
    let collisions = 1.0 - (-(N as f64) / 2f64.powi(25)).exp();
    assert!((cell.rate.unwrap() - collisions - 0.009).abs() < 0.003);

    let is_full = |part: &Option<Part>| matches!(part, Some(Part::FullSize { .. }));
    let full = ranked.groups.iter().find(|own| is_full(&own.part)).unwrap();
    assert_eq!(ranked.cells[full.cells[0]].trials, 3);
    let caveat = "Only the honest rate was checked at the full size";
    assert!(ranked.assumes.iter().any(|line| line.starts_with(caveat)));
    assert!(said(&ranked).contains(caveat));
    let told = filterduel::explain(&ranked, "keyed_blocked").unwrap();
    assert!(
        told.contains("3 builds of 1,200,000 keys") && !told.contains("inconclusive"),
        "{told}"
    );
}

#[test]
fn a_size_that_cannot_fit_is_refused_with_one_that_would() {
    let refusal = complaint(&cli(&["rank", "--n", "500G"]), 2);
    assert!(refusal.contains("would fit"), "{refusal}");
}
