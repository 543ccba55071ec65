//! With copies that name an item's cells: grow a region that more items lie in than it has cells.
//! This works even where an insert skips what already reads present.

use std::collections::{BTreeMap, BTreeSet};

use filterduel_core::{Item, Replica, Result};

use crate::bench::Bench;

/// The first search draws this many candidates for each member, and each next one four times as many.
const FIRST_DRAW: u64 = 16;
const MOST_CANDIDATES: u64 = 1 << 21;

/// The candidates that may lie in each set of cells.
type Groups = Vec<(Vec<usize>, Vec<Item>)>;

pub(crate) fn crowd(bench: &mut Bench) -> Result<Option<Vec<Item>>> {
    let (mut copy, mut twin) = (bench.copy()?, bench.copy()?);
    for item in bench.oracle.random_items(4) {
        if cells(&mut copy, &item)? != cells(&mut twin, &item)? {
            return bench.rule_out("its copies disagree");
        }
    }
    let mut groups: BTreeMap<Vec<usize>, Vec<Item>> = BTreeMap::new();
    let mut draw = FIRST_DRAW * bench.oracle.n() as u64;
    // Half of what is left is kept for trying the region out.
    while let count @ 1.. = draw
        .min(bench.oracle.offline_left() / 2)
        .min(MOST_CANDIDATES)
    {
        for item in bench.oracle.random_items(count as usize) {
            groups
                .entry(cells(&mut copy, &item)?)
                .or_default()
                .push(item);
        }
        let crowd = grow(bench, &Vec::from_iter(groups.clone()))?;
        if crowd.is_some() {
            return Ok(crowd);
        } else if count < draw {
            break;
        }
        draw *= 4;
    }
    bench.give_up()
}

fn cells(copy: &mut Replica, item: &Item) -> Result<Vec<usize>> {
    let mut cells: Vec<usize> = copy.locate(item)?.into_iter().map(|(at, _)| at).collect();
    cells.sort_unstable();
    Ok(cells)
}

/// Starts from the largest group, and keeps adding the cells that take in the most further items.
fn grow(bench: &mut Bench, groups: &Groups) -> Result<Option<Vec<Item>>> {
    let mut by_cell: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (group, (cells, _)) in groups.iter().enumerate() {
        (cells.iter()).for_each(|cell| by_cell.entry(*cell).or_default().push(group));
    }
    let (mut region, mut bordering) = (BTreeSet::new(), BTreeSet::new());
    let (mut copy, mut crowd) = (bench.copy()?, Vec::new());
    let mut next = Vec::from_iter((0..groups.len()).max_by_key(|at| groups[*at].1.len()));
    while !next.is_empty() {
        for (cells, items) in next.iter().map(|group| &groups[*group]) {
            for item in items {
                if crowd.len() == bench.oracle.room() || bench.oracle.offline_left() < 2 {
                    return Ok(None);
                } else if !copy.query(item)? {
                    crowd.push(item.clone());
                    if !copy.insert(item)? {
                        return Ok(Some(crowd));
                    }
                }
            }
            let added = cells.iter().filter(|cell| region.insert(**cell));
            bordering.extend(added.flat_map(|cell| &by_cell[cell]).copied());
        }
        let mut by_missing: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
        next.iter().for_each(|group| _ = bordering.remove(group));
        for group in &bordering {
            let missing = groups[*group]
                .0
                .iter()
                .filter(|cell| !region.contains(cell));
            (by_missing.entry(missing.copied().collect()).or_default()).push(*group);
        }
        let gain = |taken: &Vec<usize>| taken.iter().map(|at| groups[*at].1.len()).sum::<usize>();
        next = by_missing
            .into_values()
            .max_by_key(gain)
            .unwrap_or_default();
    }
    Ok(None)
}
