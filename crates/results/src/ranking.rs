//! From the cells of a ranking to each filter's standing against each threat.

use std::cmp::Reverse;

use filterduel_core::vocabulary::REMOTE_BITS_PER_KEY;
use filterduel_stats::score;

use crate::attacks::attack_costs;
use crate::reading::{refuses_members, tests_clustering, underfills};
use crate::scores::{scores, severity};
use crate::{Cell, Group, Part, Results, Standing, Verdict, assumptions, streams};

/// With half of the promised bits proven lost, no further attack would change anyone's choice.
const PROVEN_LOW: f64 = 50.0;
/// A break whose rate would cost this many points more than were proven was played too thinly.
const ROUGH: f64 = 10.0;

/// Works out all that follows from the cells and the groups.
pub fn derive(results: &mut Results) {
    results.scores = scores(&results.cells);
    if !results.attacks.is_empty() {
        results.attacks = attack_costs(&results.cells);
    }
    // A shard lacks cells, and any of them may be the one that breaks a filter.
    (results.ranking, results.stream_ranking) = match results.shard {
        Some(shard) if shard.count() > 1 => Default::default(),
        _ => (of(results), streams::of(results)),
    };
    results.assumes = assumptions::of(results);
}

/// The threats of a ranking, each with the size that it was played at and its group.
pub fn threats(results: &Results) -> impl Iterator<Item = (&str, usize, &Group)> {
    results.groups.iter().filter_map(|group| match &group.part {
        Some(Part::Counts { threat, n, .. }) => Some((threat.as_str(), *n, group)),
        _ => None,
    })
}

impl Results {
    /// The first cell that a ranking played on the filter: ordinary lookups at the full size.
    #[doc(hidden)]
    pub fn baseline(&self, filter: &str) -> Option<&Cell> {
        let (_, _, first) = threats(self).next()?;
        let mut cells = first.cells.iter().map(|index| &self.cells[*index]);
        cells.find(|cell| cell.filter == filter)
    }
}

/// The bits a key by which a ranking compares filters. A remote store counts.
pub fn whole_memory(results: &Results, filter: &str) -> Option<f64> {
    let cell = results.baseline(filter)?;
    Some(cell.bits_per_key? + REMOTE_BITS_PER_KEY.get(&cell.details).unwrap_or(0.0))
}

/// Each filter's standings in the order of the threats, the best filter first.
fn of(results: &Results) -> Vec<Standing> {
    let mut filters: Vec<&str> = Vec::new();
    for (_, _, group) in threats(results) {
        for cell in group.cells.iter().map(|index| &results.cells[*index]) {
            if !filters.contains(&cell.filter.as_str()) {
                filters.push(&cell.filter);
            }
        }
    }
    let mut rows: Vec<_> = filters.into_iter().map(|name| row(results, name)).collect();
    rows.sort_by_cached_key(|row| {
        let chosen = (row.iter()).find(|entry| Some(&entry.threat) == results.threat.as_ref());
        // Positive floats are in the order of their bits.
        let memory = (row.first()).and_then(|any| whole_memory(results, &any.filter));
        let memory = memory.map_or(u64::MAX, f64::to_bits);
        // Scores count as they are shown, so that the order can be read off the table.
        let place = chosen.map(|entry| (entry.score as u32, entry.settled));
        (Reverse(place), memory)
    });
    rows.concat()
}

fn row(results: &Results, filter: &str) -> Vec<Standing> {
    let cells_of = |group: &Group| {
        let cells = group.cells.iter().map(|i| (*i, &results.cells[*i]));
        cells
            .filter(|(_, cell)| cell.filter == filter)
            .collect::<Vec<_>>()
    };
    let mut row: Vec<Standing> = Vec::new();
    for group in &results.groups {
        let Some(Part::Counts {
            threat,
            includes,
            n,
        }) = &group.part
        else {
            continue;
        };
        let searches = Some(Part::Searches {
            threat: threat.clone(),
        });
        let searches = results.groups.iter().filter(|group| group.part == searches);
        let row_is_empty = row.is_empty();
        let column = Column {
            counts: cells_of(group),
            searches: searches.flat_map(cells_of).collect(),
            included: row
                .iter()
                .filter(|e| includes.contains(&e.threat))
                .collect(),
            baseline: results.baseline(filter),
        };
        let standing = column.standing(results, threat, *n);
        // A filter that could not play the first threat has no entry for those that rest on it.
        row.extend(standing.filter(|_| includes.is_empty() || !row_is_empty));
    }
    row
}

/// All that bears on one filter against one threat.
struct Column<'a> {
    counts: Vec<(usize, &'a Cell)>,
    searches: Vec<(usize, &'a Cell)>,
    included: Vec<&'a Standing>,
    baseline: Option<&'a Cell>,
}

impl Column<'_> {
    /// `None` where the filter lacks the threat's operation, or was never scored.
    fn standing(&self, results: &Results, threat: &str, n: usize) -> Option<Standing> {
        let (_, any) = self.counts.first()?;
        let breaks = (self.searches.iter()).filter(|(_, cell)| cell.verdict == Verdict::Broken);
        let own = (self.counts.iter().chain(breaks)).filter_map(|(index, cell)| {
            Some((cell.score?, cell.score_high.or(cell.score)?, *index, true))
        });
        let included = (self.included.iter()).map(|e| (e.score, e.score_high, e.cell, false));
        let scored: Vec<_> = included.chain(own).collect();

        // Within a point, a weaker threat's cell explains the score best, and clustering worst.
        let (.., cell, _) = scored.iter().min_by_key(|(score, _, index, is_own)| {
            let (_, access, is_monotone, high) = severity(&results.cells[*index]);
            (*score as u32, *is_own, is_monotone, access, high)
        })?;
        let score = scored.iter().map(|entry| entry.0).fold(100.0, f64::min);
        let cautious = scored.iter().map(|entry| entry.1).fold(score, f64::min);
        let untried = self.untried();
        let open = (self.counts.iter()).find(|(_, cell)| !is_decided(cell));
        let mut all = self.counts.iter().chain(&self.searches);
        let undecided = open.or_else(|| all.find(|(_, cell)| leaves_open(cell, score)));
        let inherited = self.included.iter().find_map(|entry| entry.doubt);
        let doubt = untried.or(undecided.map(|(index, _)| *index));
        let doubt = doubt.or(inherited).filter(|_| score > PROVEN_LOW);
        Some(Standing {
            filter: any.filter.clone(),
            threat: threat.to_owned(),
            n,
            score,
            score_high: if untried.is_some() { 0.0 } else { cautious },
            settled: doubt.is_none(),
            cell: *cell,
            doubt,
        })
    }

    /// A cell whose attack did not get to show what it can do.
    fn untried(&self) -> Option<usize> {
        let failed = |cell: &Cell| {
            let is_untested = cell.verdict == Verdict::Measured && cell.promise.is_some();
            is_untested || matches!(cell.verdict, Verdict::Error | Verdict::NotApplicable)
        };
        let mut all = self.counts.iter().chain(&self.searches);
        let stopped = all.find(|(_, cell)| failed(cell) || cell.is_starved());
        let half_empty = |(_, cell): &&(usize, &Cell)| {
            cell.verdict != Verdict::Broken && self.baseline.is_some_and(|b| underfills(cell, b))
        };
        let stopped = stopped.or(self.counts.iter().find(|(_, cell)| refuses_members(cell)));
        (stopped.or_else(|| self.counts.iter().find(half_empty))).map(|(index, _)| *index)
    }
}

fn is_decided(cell: &Cell) -> bool {
    matches!(cell.verdict, Verdict::Held | Verdict::Broken)
}

/// Whether more trials of this break would probably take the score well below `proven`.
fn leaves_open(cell: &Cell, proven: f64) -> bool {
    let is_plain_rate = cell.verdict == Verdict::Broken && !tests_clustering(cell);
    let likely = (cell.rate.zip(cell.promise)).map(|(rate, promise)| score(rate, promise));
    is_plain_rate && likely.is_some_and(|likely| likely + ROUGH < proven)
}
