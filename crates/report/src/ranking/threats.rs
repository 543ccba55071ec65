//! The table of `rank`: a row for each filter, and a column for each threat.

use filterduel_results::{Cell, Cost, Group, Part, Results, Standing};
use indexmap::{IndexMap, IndexSet};

use super::model::{Ranking, Row, Tile};
use crate::numbers::{ABSENT, bits, count, counted, number, rate};
use crate::table::{Column, Kind};
use crate::text::{and_list, name};

const SCORES: &str = "A score is the share of the bits asked for that survive the worst attack \
    found: a 1% filter driven to 10% scores 50, and one that loses a member scores 0. A column \
    with an n under its name was played on a set of that size.";
const DOUBTFUL: &str =
    "? Unsettled: an attack was untried or undecided, so the score may be lower.";
const EMPTY: &str = "A dash: the filter lacks the operation, so the threat was not played.";

pub(crate) const SIDES: &str = "What the other side does.";

/// `None` where no filter on a set was ranked.
pub(super) fn ranking<'a>(results: &'a Results, chosen: &str) -> Option<Ranking<'a>> {
    let first = &results.cells[results.ranking.first()?.cell];
    let (_, size, _) = filterduel_results::ranking::threats(results).next()?;
    let threats: Vec<_> = filterduel_results::ranking::threats(results).collect();
    let cost = |filter: &str| results.costs.iter().find(|cost| cost.filter == filter);
    let row = |entries: &'a [Standing]| {
        let at = |threat: &str| entries.iter().find(|e| e.threat == threat).map(tile);
        let filter = entries[0].filter.as_str();
        Row {
            filter,
            tiles: threats.iter().map(|(threat, ..)| at(threat)).collect(),
            decisive: at(chosen),
            bits_per_key: filterduel_results::ranking::whole_memory(results, filter),
        }
    };
    let rows: Vec<Row> = by_filter(results).map(row).collect();

    let column = |heading, entry: &dyn Fn(&Row) -> String| {
        Column::new(heading, Kind::Number, rows.iter().map(entry))
    };
    let honest_rate = |row: &Row| rate(results.baseline(row.filter).and_then(|cell| cell.rate));
    let figures = vec![
        column("honest\nrate", &honest_rate),
        column("bits\na key", &|row| {
            bits(cost(row.filter).and_then(|cost| cost.bits_per_key))
        }),
        column("ns a\nlookup", &|row| lookup_time(cost(row.filter))),
    ];
    let heading = |(threat, n, _): &(&str, usize, _)| match *n == size {
        true => (*threat).to_owned(),
        false => format!("{threat}\nn {}", count(*n as u64)),
    };
    let sides = (threats.iter()).map(|(threat, _, group)| format!("{threat}: {}", group.why));
    let sides = format!("{SIDES} {}.", sides.collect::<Vec<_>>().join(". "));
    let tiles = || rows.iter().flat_map(|row| &row.tiles);
    let key = [
        (SCORES, true),
        (DOUBTFUL, tiles().flatten().any(|tile| tile.is_doubtful)),
        (EMPTY, tiles().any(Option::is_none)),
        (&sides, true),
    ];
    let key = key.iter().filter(|(_, applies)| *applies);
    let (n, fpr) = (counted(size, "key"), number(100.0 * first.fpr));
    Some(Ranking {
        family: None,
        subject: format!("{n} at {fpr}%"),
        measure: format!("resilience by threat, sorted by {chosen}"),
        headings: threats.iter().map(heading).collect(),
        figures,
        remarks: [
            smaller_sets(results),
            smaller_searches(results),
            remote_stores(results),
        ]
        .into_iter()
        .flatten()
        .chain(partly_played(results))
        .collect(),
        decisive: format!("score against {chosen}"),
        key: key.map(|(text, _)| (*text).to_owned()).collect(),
        rows,
    })
}

/// Names the attacks that count, yet played on a smaller set than their column's.
fn smaller_sets(results: &Results) -> Option<String> {
    let cells = filterduel_results::ranking::threats(results).flat_map(|(_, n, group)| {
        let cells = group.cells.iter().map(|index| &results.cells[*index]);
        cells.filter(move |cell| cell.n < n)
    });
    let cells: Vec<&Cell> = cells.collect();
    let n = count(cells.iter().map(|cell| cell.n).min()? as u64);
    let names: IndexSet<&str> = cells.iter().map(|cell| name(&cell.adversary)).collect();
    let names = and_list(&Vec::from_iter(names));
    Some(format!("To save builds, {names} played on {n} keys."))
}

/// Gives the size of the searches, where it is below the ranking's own.
fn smaller_searches(results: &Results) -> Option<String> {
    let (_, size, _) = filterduel_results::ranking::threats(results).next()?;
    let mut sizes: IndexMap<usize, IndexSet<&str>> = IndexMap::new();
    let is_search = |group: &&Group| matches!(group.part, Some(Part::Searches { .. }));
    for index in results
        .groups
        .iter()
        .filter(is_search)
        .flat_map(|group| &group.cells)
    {
        let cell = &results.cells[*index];
        if cell.n < size {
            sizes.entry(cell.n).or_default().insert(name(&cell.game));
        }
    }
    let phrase = |(n, games): (usize, IndexSet<&str>)| {
        format!(
            "on {} in {}",
            counted(n, "key"),
            and_list(&Vec::from_iter(games))
        )
    };
    let phrases = Vec::from_iter(sizes.into_iter().map(phrase));
    (!phrases.is_empty()).then(|| format!("Breaks were sought {}.", phrases.join("; and ")))
}

/// Names the filters whose score against a threat leaves out one that it includes.
fn partly_played(results: &Results) -> impl Iterator<Item = String> {
    let included = filterduel_results::ranking::threats(results).flat_map(|(threat, _, group)| {
        let includes = match &group.part {
            Some(Part::Counts { includes, .. }) => &includes[..],
            _ => &[],
        };
        includes.iter().map(move |part| (threat, part))
    });
    included.filter_map(|(threat, part)| {
        let lacking = by_filter(results).filter(|row| {
            let at = |threat: &str| row.iter().find(|entry| entry.threat == threat);
            at(part).is_none() && at(threat).is_some_and(|entry| entry.score >= 1.0)
        });
        let names = and_list(&Vec::from_iter(lacking.map(|row| row[0].filter.as_str())));
        (!names.is_empty()).then(|| {
            format!("For {names}, {threat} was played without {part}, and so is an easier test.")
        })
    })
}

fn remote_stores(results: &Results) -> Option<String> {
    let store = |cost: &Cost| {
        Some(format!(
            "{} for {}",
            bits(Some(cost.remote_bits_per_key?)),
            cost.filter
        ))
    };
    let stores: Vec<String> = results.costs.iter().filter_map(store).collect();
    let stores = and_list(&Vec::from_iter(stores.iter().map(String::as_str)));
    (!stores.is_empty())
        .then(|| format!("Adapting also takes a remote store, which the order and the plot count. Its bits a key are {stores}."))
}

/// Each filter's standings, the best filter first.
pub(super) fn by_filter(results: &Results) -> impl Iterator<Item = &[Standing]> {
    results.ranking.chunk_by(|a, b| a.filter == b.filter)
}

fn tile(entry: &Standing) -> Tile {
    Tile {
        score: entry.score,
        score_high: entry.score_high,
        cell: entry.cell,
        is_carried: false,
        is_doubtful: !entry.settled,
    }
}

pub(super) fn lookup_time(cost: Option<&Cost>) -> String {
    match cost.and_then(|cost| cost.lookup_ns) {
        None => ABSENT.to_owned(),
        Some(few) if few < 10.0 => format!("{few:.1}"),
        Some(many) => number(many.round()),
    }
}
