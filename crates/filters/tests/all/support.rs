use filterduel_core::rand::Rng;
use filterduel_core::{Blueprint, Build, Design, Filter, Item, Registry, Result, Seed, Sizing};

pub(crate) fn try_plan(spec: &str, n: usize, fpr: f64) -> Result<Box<dyn Blueprint>> {
    let mut registry = Registry::new();
    filterduel_filters::register(&mut registry)?;
    let design = registry.make::<dyn Design>(&spec.parse()?)?.plugin;
    design.plan(&Sizing::new(&registry, n, fpr))
}

pub(crate) fn plan(spec: &str, n: usize, fpr: f64) -> Box<dyn Blueprint> {
    try_plan(spec, n, fpr).unwrap()
}

pub(crate) fn build(plan: &dyn Blueprint, members: &[Item], seed: u64) -> Box<dyn Filter> {
    plan.build(&Build::new(members, Seed::new(seed))).unwrap()
}

pub(crate) fn random_items(count: usize, seed: u64) -> Vec<Item> {
    let mut rng = Seed::new(seed).child("items").rng();
    (0..count).map(|_| rng.next_u64().into()).collect()
}

/// The batched answers.
pub(crate) fn answers(filter: &mut dyn Filter, items: &[Item]) -> Vec<bool> {
    let mut answers = vec![false; items.len()];
    filter.contains_batch(items, &mut answers).unwrap();
    answers
}

pub(crate) fn positives(filter: &mut dyn Filter, items: &[Item]) -> usize {
    answers(filter, items).iter().filter(|yes| **yes).count()
}
