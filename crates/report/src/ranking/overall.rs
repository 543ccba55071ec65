//! The one ranking that a run comes to.

use std::cmp::Reverse;

use filterduel_results::reading::is_measurement;
use filterduel_results::{Cell, Results};
use indexmap::IndexSet;

use super::advice::LOW;
use super::model::{Ranking, Row, Tile};
use crate::facts;
use crate::numbers::{ABSENT, bits, score, span};
use crate::page::{Column, Depth, Kind};
use crate::text::few_of;

const KEY: [&str; 4] = [
    "A score is the share of the promised bits that survive the worst attack in that family of \
     games: a 1% filter driven to 10% scores 50. In brackets is the lowest score that the trials \
     leave possible.",
    "? A gap: an attack that applies was left out, failed, or was played too thinly.",
    "* No adversary of the strongest level played the filter.",
    "A dash: not played, which is no 100.",
];
const UNTIMED: &str = "Speed was not measured; `filterduel rank` measures it.";

/// What the rankings of a suite come to, in words and in one table. `None` where there are none.
pub(crate) fn of_families<'a>(
    results: &'a Results,
    families: &[Ranking<'a>],
) -> Option<(String, Ranking<'a>)> {
    let mut families = families.to_vec();
    // The family that most filters played comes first, and orders the rows.
    families.sort_by_key(|ranking| Reverse(ranking.rows.len()));
    let lead = highest(families.first()?);
    let mut ranking = match families.len() {
        1 => families.pop()?,
        _ => across(&families),
    };
    add_unscored(results, &mut ranking);
    ranking.figures.retain(|column| !column.is_figure());
    ranking.figures.splice(..0, sizes(results, &ranking.rows));
    ranking.remarks.push(UNTIMED.to_owned());
    Some((lead, ranking))
}

/// A filter's worst score in a family, marked if anything untried could lower it.
fn worst(row: &Row) -> Option<Tile> {
    let (tile, strongest) = (row.decisive?, row.tiles.last()?);
    let could_fall = tile.score >= 1.0;
    Some(Tile {
        is_carried: could_fall && strongest.is_none_or(|tile| tile.is_carried),
        is_doubtful: could_fall && tile.is_doubtful,
        ..tile
    })
}

fn highest(ranking: &Ranking) -> String {
    let games = ranking.subject.to_lowercase();
    let scored = (ranking.rows.iter()).filter_map(|row| Some((row.filter, worst(row)?)));
    let (open, complete): (Vec<_>, Vec<_>) = scored.partition(|(_, tile)| tile.is_open());
    let scores = complete.iter().map(|(_, tile)| tile.score.floor());
    let Some(top) = scores.reduce(f64::max) else {
        return format!("No filter is shown to withstand the {games}: every score has a gap.");
    };
    let reaching = |rows: &[(&str, Tile)]| {
        let reaching = rows.iter().filter(|(_, tile)| tile.score >= top);
        few_of(reaching.map(|(filter, _)| *filter))
    };
    let (best, unsettled) = (reaching(&complete), reaching(&open));
    let leaders = complete.iter().filter(|(_, tile)| tile.score >= top);
    let floor = leaders.map(|(_, tile)| tile.score_high).fold(top, f64::min);
    let (points, floor) = (score(top), score(floor));
    let mut text = if top <= LOW {
        format!(
            "No filter is shown to withstand the {games}: with no gap, the best score is {points}."
        )
    } else {
        format!(
            "Highest score in the {games}: {points}, for {best}. The trials leave {floor} possible."
        )
    };
    if !unsettled.is_empty() {
        text += &format!(" With a gap, and so not counted: {unsettled}.");
    }
    text
}

/// A column for each family of games. There is at least one.
fn across<'a>(families: &[Ranking<'a>]) -> Ranking<'a> {
    let all = || families.iter().flat_map(|family| &family.rows);
    let row = |filter| {
        let tile = |family: &Ranking| worst(family.rows.iter().find(|row| row.filter == filter)?);
        let tiles = Vec::from_iter(families.iter().map(tile));
        let own = all().filter(|row| row.filter == filter);
        Row {
            filter,
            decisive: tiles[0],
            tiles,
            bits_per_key: own.filter_map(|row| row.bits_per_key).next(),
        }
    };
    let filters: IndexSet<&str> = all().map(|row| row.filter).collect();
    let mut rows = Vec::from_iter(filters.into_iter().map(row));
    rows.sort_by_cached_key(|row| {
        let mut played = row.tiles.iter().enumerate();
        let first = played.find_map(|(at, tile)| {
            tile.map(|tile| (at, tile.is_open(), Reverse(tile.score as u32)))
        });
        (first, row.bits_per_key.map_or(u64::MAX, f64::to_bits))
    });
    let heading = |family: &Ranking| {
        let strongest = family.headings.last().map_or("", |[level, _]| level);
        [
            family.family.unwrap_or("").to_owned(),
            format!("up to {strongest}"),
        ]
    };
    let first = families[0].subject.to_lowercase();
    Ranking {
        family: Some(""),
        subject: "All games".to_owned(),
        measure: format!("worst score in each family, sorted by the {first}"),
        headings: families.iter().map(heading).collect(),
        rows,
        figures: Vec::new(),
        remarks: Vec::new(),
        decisive: format!("worst score in the {first}"),
        key: KEY.map(|text| (text, true)).into(),
        terms: None,
    }
}

/// A filter that failed, or that no cell could judge, keeps an empty row.
pub(crate) fn add_unscored<'a>(results: &'a Results, ranking: &mut Ranking<'a>) {
    let streams = results.stream_ranking.iter().map(|entry| &*entry.filter);
    let ranked = ranking.rows.iter().map(|row| row.filter);
    let mut known: IndexSet<&str> = ranked.chain(streams).collect();
    let (measured, judged): (Vec<_>, Vec<_>) =
        results.cells.iter().partition(|c| is_measurement(c));
    let scored = ranking.rows.len();
    for cell in judged.iter().filter(|cell| known.insert(&cell.filter)) {
        ranking.rows.push(Row {
            filter: &cell.filter,
            tiles: vec![None; ranking.headings.len()],
            decisive: None,
            bits_per_key: None,
        });
        (ranking.figures.iter_mut()).for_each(|column| column.entries.push(ABSENT.into()));
    }
    let unscored = few_of(ranking.rows[scored..].iter().map(|row| row.filter));
    if !unscored.is_empty() {
        let cause = "its cells ended in error or did not apply";
        let remark = format!("A row of dashes has no score, since {cause}: {unscored}.");
        ranking.remarks.push(remark);
    }
    let measured = measured.iter().map(|cell| &*cell.filter);
    let measured = few_of(measured.filter(|filter| !known.contains(filter)));
    if !measured.is_empty() {
        (ranking.remarks).push(format!("Only measured, and so not ranked: {measured}."));
    }
}

/// A suite may play each filter at sizes of its own.
fn sizes(results: &Results, rows: &[Row]) -> [Column; 3] {
    let entries = rows.iter().map(|row| {
        let is_own = |cell: &&Cell| cell.filter == row.filter && cell.trials > 0;
        let cells = results.cells.iter().filter(is_own);
        let was_played = cells.clone().next().is_some();
        let no_set = if was_played { "stream" } else { ABSENT };
        let (n, fpr) = facts::sizes(cells.clone()).unwrap_or((no_set.into(), no_set.into()));
        let memory = cells.filter_map(|cell| cell.bits_per_key);
        let memory = span(memory, |each| bits(Some(each)));
        (n, fpr, memory.unwrap_or(ABSENT.to_owned()))
    });
    let (n, fpr, memory): (Vec<_>, Vec<_>, Vec<_>) = entries.collect();
    let asked = Column::new("rate", Kind::Number, fpr).below("asked for");
    [
        Column::new("keys", Kind::Number, n).deep(Depth::Tables),
        asked.deep(Depth::Tables),
        Column::new("bits/key", Kind::Number, memory),
    ]
}
