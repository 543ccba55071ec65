//! The table of `rank`: a row for each filter, and a column for each threat.

use filterduel_results::ranking::{threats, whole_memory};
use filterduel_results::reading::{name, parts_unplayed};
use filterduel_results::{Cell, Cost, Group, Part, Results, Standing};
use indexmap::IndexSet;

use super::model::{Ranking, Row, Tile};
use crate::numbers::{ABSENT, bits, count, counted, number, rate};
use crate::page::{Column, Kind, Terms};
use crate::parts::glossary::SIDES;
use crate::text::{and_list, grouped, join};

const SCORES: &str = "A score is the share of the bits asked for that survive the worst attack \
    found: a 1% filter driven to 10% scores 50, and one that loses a member scores 0. A column \
    with an n under its name was played on a set of that size.";
const DOUBTFUL: &str =
    "? Unsettled: an attack was untried or undecided, so the score may be lower.";
const EMPTY: &str = "A dash: the filter lacks the operation, so the threat was not played.";
const FLOODED: &str = "The rate at 2n is the honest rate once twice the capacity has gone in. A dash \
    there says that the filter refuses so many.";

/// `None` where no filter on a set was ranked.
pub(crate) fn ranking<'a>(results: &'a Results, chosen: &str) -> Option<Ranking<'a>> {
    let first = &results.cells[results.ranking.first()?.cell];
    let (_, size, _) = threats(results).next()?;
    let threats: Vec<_> = threats(results).collect();
    let row = |entries: &'a [Standing]| {
        let at = |threat: &str| entries.iter().find(|e| e.threat == threat).map(tile);
        let filter = entries[0].filter.as_str();
        Row {
            filter,
            tiles: threats.iter().map(|(threat, ..)| at(threat)).collect(),
            decisive: at(chosen),
            bits_per_key: whole_memory(results, filter),
        }
    };
    let rows: Vec<Row> = by_filter(results).map(row).collect();

    let column = |heading, below, entry: &dyn Fn(&str) -> String| {
        let entries = rows.iter().map(|row| entry(row.filter));
        Column::new(heading, Kind::Number, entries).below(below)
    };
    let honest_rate = |filter: &str| rate(results.baseline(filter).and_then(|cell| cell.rate));
    let memory = |filter: &str| bits(whole_memory(results, filter));
    let flooded = |filter: &str| cost(results, filter)?.rate_at_double;
    let has_flooded = rows.iter().any(|row| flooded(row.filter).is_some());
    let mut figures = vec![
        column("honest", "rate", &honest_rate).spare(),
        column("bits", "/key", &memory),
        column("ns a", "lookup", &|own| lookup_time(cost(results, own))).spare(),
    ];
    if has_flooded {
        figures.insert(
            1,
            column("rate", "at 2n", &|own| rate(flooded(own))).spare(),
        );
    }
    let heading = |&(threat, n, _): &(&str, usize, _)| {
        let below = (n != size).then(|| format!("n {}", count(n as u64)));
        [threat.to_owned(), below.unwrap_or_default()]
    };
    let sides = threats.iter().map(|(name, _, group)| [*name, &group.why]);
    let tiles = || rows.iter().flat_map(|row| &row.tiles);
    let key = vec![
        (SCORES, true),
        (DOUBTFUL, tiles().flatten().any(|tile| tile.is_doubtful)),
        (EMPTY, tiles().any(Option::is_none)),
        (FLOODED, has_flooded),
    ];
    let remarks = sizes(results)
        .chain(remote_stores(results))
        .chain(partly_played(results, |_| true));
    let (n, fpr) = (counted(size, "key"), number(100.0 * first.fpr));
    Some(Ranking {
        family: None,
        subject: format!("{n} at {fpr}%"),
        measure: format!("resilience by threat, sorted by {chosen}"),
        headings: threats.iter().map(heading).collect(),
        figures,
        remarks: remarks.collect(),
        decisive: format!("score against {chosen}"),
        key,
        terms: Some(Terms::new(SIDES, sides)),
        rows,
    })
}

pub(crate) fn cost<'a>(results: &'a Results, filter: &str) -> Option<&'a Cost> {
    results.costs.iter().find(|cost| cost.filter == filter)
}

pub(super) fn is_search(group: &Group) -> bool {
    matches!(group.part, Some(Part::Searches { .. }))
}

/// Says what played on fewer keys than the ranking is for.
pub(crate) fn sizes(results: &Results) -> impl Iterator<Item = String> {
    let searches = threats(results)
        .next()
        .and_then(|(_, size, _)| smaller_searches(results, size));
    smaller_sets(results).into_iter().chain(searches)
}

/// Names the attacks that count, yet played on a smaller set than their column's.
fn smaller_sets(results: &Results) -> Option<String> {
    let cells = threats(results).flat_map(|(_, n, group)| {
        let cells = group.cells.iter().map(|index| &results.cells[*index]);
        cells.filter(move |cell| cell.n < n)
    });
    let cells: Vec<&Cell> = cells.collect();
    let n = count(cells.iter().map(|cell| cell.n).min()? as u64);
    let names: IndexSet<&str> = cells.iter().map(|cell| name(&cell.adversary)).collect();
    let names = and_list(names);
    Some(format!("To save builds, {names} played on {n} keys."))
}

/// Gives the size of the searches, where it is below the ranking's own.
fn smaller_searches(results: &Results, size: usize) -> Option<String> {
    let searches = results.groups.iter().filter(|group| is_search(group));
    let cells = (searches.flat_map(|group| &group.cells)).map(|index| &results.cells[*index]);
    let sizes = grouped(cells.filter(|c| c.n < size).map(|c| (c.n, name(&c.game))));
    let phrase = |(n, games): (usize, Vec<&str>)| {
        let games = and_list(IndexSet::<_>::from_iter(games));
        format!("on {} in {games}", counted(n, "key"))
    };
    let phrases = join(sizes.into_iter().map(phrase), "; and ");
    (!phrases.is_empty()).then(|| format!("Breaks were sought {phrases}."))
}

/// Names the filters whose score against a threat leaves out one that it includes.
pub(crate) fn partly_played(
    results: &Results,
    is_chosen: impl Fn(&Standing) -> bool,
) -> Vec<String> {
    let entries = results.ranking.iter().filter(|entry| is_chosen(entry));
    let lacking = entries.flat_map(|entry| {
        let parts = parts_unplayed(results, entry).into_iter();
        parts.map(|part| ((&entry.threat, part), &entry.filter))
    });
    let sentence = |((threat, part), names): (_, Vec<_>)| {
        let names = and_list(names);
        format!("For {names}, {threat} was played without {part}, and so is an easier test.")
    };
    grouped(lacking).into_iter().map(sentence).collect()
}

fn remote_stores(results: &Results) -> Option<String> {
    let stores = and_list(results.costs.iter().filter_map(|cost| {
        let remote = bits(Some(cost.remote_bits_per_key?));
        Some(format!("{remote} for {}", cost.filter))
    }));
    (!stores.is_empty()).then(|| format!("The bits a key include a remote store of {stores}."))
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
