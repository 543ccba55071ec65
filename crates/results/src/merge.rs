use std::collections::BTreeMap;

use filterduel_core::{Error, Result};

use crate::ranking::derive;
use crate::skips::skip_implied;
use crate::{Group, Results};

/// A message lists no more missing shards than this.
const MOST_NAMED: usize = 20;

impl Results {
    /// Joins all the shards of one run, in any order. Each comes with a name for messages.
    pub fn merge(shards: &[(String, Self)]) -> Result<Self> {
        let ordered = in_order(shards)?;
        let count = ordered.len();
        let mut whole = ordered[0].clone();
        whole.shard = None;
        whole.seconds = ordered.iter().map(|shard| shard.seconds).sum();

        for shard in &ordered {
            whole.summaries.include(&shard.summaries);
        }

        let total = ordered.iter().map(|shard| shard.cells.len()).sum();
        let cell = |index: usize| {
            let cell = ordered[index % count].cells.get(index / count).cloned();
            cell.ok_or_else(|| {
                Error::invalid(format!("shard {}/{count} lacks cells", index % count))
            })
        };
        whole.cells = (0..total).map(cell).collect::<Result<_>>()?;
        for (position, group) in whole.groups.iter_mut().enumerate() {
            let parts = ordered.iter().enumerate();
            let parts =
                parts.filter_map(|(index, shard)| Some((index, shard.groups.get(position)?)));
            join(group, parts, count);
        }
        if whole.skips_implied {
            skip_implied(&mut whole);
        }
        derive(&mut whole);
        Ok(whole)
    }
}

fn join<'a>(group: &mut Group, parts: impl Iterator<Item = (usize, &'a Group)>, count: usize) {
    group.cells.clear();
    group.expect.clear();
    for (shard, part) in parts {
        let in_whole = |place: usize| place * count + shard;
        group.cells.extend(part.cells.iter().copied().map(in_whole));
        group
            .expect
            .extend(part.expect.iter().cloned().map(|mut expected| {
                expected.cell = in_whole(expected.cell);
                expected
            }));
    }
    group.cells.sort_unstable();
    group.expect.sort_by_key(|expected| expected.cell);
}

fn in_order(shards: &[(String, Results)]) -> Result<Vec<&Results>> {
    let split = |results: &Results| {
        (
            results.run.clone(),
            results.shard.map(|shard| shard.count()),
        )
    };
    // The stranger is whichever disagrees with the most, wherever it stands in the list.
    let agreeing = |with: &Results| {
        shards
            .iter()
            .filter(|(_, r)| split(r) == split(with))
            .count()
    };
    let usual = shards
        .iter()
        .rev()
        .max_by_key(|(_, results)| agreeing(results));
    let (usual_name, usual) =
        usual.ok_or_else(|| Error::invalid("there are no shards to merge"))?;

    let mut by_index = BTreeMap::new();
    for (name, results) in shards {
        let Some(shard) = results.shard else {
            return Err(Error::invalid("this is a whole run, not a shard").at(name));
        };
        if split(results) != split(usual) {
            return Err(Error::invalid(format!(
                "shard {shard} is foreign: its suite, flags, keys or number of shards differ \
                 from those of {usual_name}"
            ))
            .at(name));
        }
        if let Some((twin, _)) = by_index.insert(shard.index(), (name, results)) {
            let cause = format!("shard {shard} is doubled: it is in {twin} and in {name}");
            return Err(Error::invalid(cause));
        }
    }
    let count = usual.shard.map_or(0, |shard| shard.count());
    let missing = (0..count).filter(|index| !by_index.contains_key(index));
    let missing: Vec<String> = missing
        .take(MOST_NAMED)
        .map(|i| format!("{i}/{count}"))
        .collect();
    if !missing.is_empty() {
        return Err(Error::invalid(format!(
            "missing shard {}",
            missing.join(", ")
        )));
    }
    Ok(by_index.into_values().map(|(_, results)| results).collect())
}
