//! The adapters and the process protocol, through the registry.

mod crates;
mod process;

use filterduel_core::{Blueprint, Design, Filter, Item, Registry, Result, Sizing};

fn registry() -> Registry {
    let mut registry = Registry::new();
    filterduel_libraries::register(&mut registry).unwrap();
    registry
}

fn plan(spec: &str, n: usize, fpr: f64) -> Result<Box<dyn Blueprint>> {
    let registry = registry();
    let design = registry.make::<dyn Design>(&spec.parse()?)?.plugin;
    design.plan(&Sizing::new(&registry, n, fpr))
}

fn integers(range: std::ops::Range<u64>) -> Vec<Item> {
    range.map(Item::from).collect()
}

fn answers(filter: &mut dyn Filter, items: &[Item]) -> Result<Vec<bool>> {
    let mut answers = vec![false; items.len()];
    filter.contains_batch(items, &mut answers)?;
    Ok(answers)
}
