//! From the cells of a ranking to each filter's standing against each threat.

use std::cmp::Reverse;

use filterduel_core::vocabulary::{DISTINCT_KEYS, REMOTE_BITS_PER_KEY};
use filterduel_stats::{Interval, score};

use crate::attacks::attack_costs;
use crate::reading::{refuses_members, tests_clustering, underfills};
use crate::scores::{scores, severity};
use crate::{Cell, Group, Part, Results, Standing, Verdict, assumptions, recommendation, streams};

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
    results.assumes = assumptions::of(results, None);
    results.recommended = recommendation::of(results);
}

/// The threats of a ranking, each with the size that it was played at and its group.
pub fn threats(results: &Results) -> impl Iterator<Item = (&str, usize, &Group)> {
    results.groups.iter().filter_map(|group| match &group.part {
        Some(Part::Counts { threat, n, .. }) => Some((threat.as_str(), *n, group)),
        _ => None,
    })
}

/// The group of the few builds at the full size, where all else played on smaller sets.
pub fn full_size(results: &Results) -> Option<&Group> {
    (results.groups.iter()).find(|group| matches!(group.part, Some(Part::FullSize { .. })))
}

/// The filter's cells in the groups of this threat, in the order of play.
pub fn cells_in<'a>(results: &'a Results, filter: &str, threat: &str) -> Vec<&'a Cell> {
    let is_own = |group: &&Group| group.part.as_ref().and_then(Part::threat) == Some(threat);
    let indices = results
        .groups
        .iter()
        .filter(is_own)
        .flat_map(|group| &group.cells);
    let cells = indices.map(|index| &results.cells[*index]);
    cells.filter(|cell| cell.filter == filter).collect()
}

impl Results {
    /// The filter's cell of ordinary lookups at the full size.
    #[doc(hidden)]
    pub fn baseline(&self, filter: &str) -> Option<&Cell> {
        let first = full_size(self).or_else(|| Some(threats(self).next()?.2))?;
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
        let cells_for = |part: Part| {
            let groups = results.groups.iter();
            Vec::from_iter(
                groups
                    .filter(|own| own.part.as_ref() == Some(&part))
                    .flat_map(cells_of),
            )
        };
        let row_is_empty = row.is_empty();
        let column = Column {
            counts: cells_of(group),
            searches: cells_for(Part::Searches {
                threat: threat.clone(),
            }),
            full_size: cells_for(Part::FullSize {
                threat: threat.clone(),
            }),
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
    full_size: Vec<(usize, &'a Cell)>,
    included: Vec<&'a Standing>,
    baseline: Option<&'a Cell>,
}

impl Column<'_> {
    /// `None` where the filter lacks the threat's operation, or was never scored.
    fn standing(&self, results: &Results, threat: &str, n: usize) -> Option<Standing> {
        let (_, any) = self.counts.first()?;
        let breaks = (self.searches.iter().chain(&self.full_size))
            .filter(|(_, cell)| cell.verdict == Verdict::Broken);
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
        let undecided = open
            .or_else(|| self.all().find(|(_, cell)| leaves_open(cell, score)))
            .or_else(|| {
                self.full_size
                    .iter()
                    .find(|(_, cell)| !bears_out(cell, score))
            });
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
            implied: results.skips_implied && self.included.iter().any(|entry| entry.score < 1.0),
        })
    }

    fn all(&self) -> impl Iterator<Item = &(usize, &Cell)> {
        self.counts
            .iter()
            .chain(&self.searches)
            .chain(&self.full_size)
    }

    /// A cell whose attack did not get to show what it can do.
    fn untried(&self) -> Option<usize> {
        let failed = |cell: &Cell| {
            let is_untested = cell.verdict == Verdict::Measured && cell.promise.is_some();
            is_untested || matches!(cell.verdict, Verdict::Error | Verdict::NotApplicable)
        };
        // What a brief search lacked is the least of it.
        let stopped = (self
            .all()
            .filter(|(_, cell)| failed(cell) || cell.is_starved()))
        .min_by_key(|(_, cell)| cell.overtime.is_some());
        let half_empty = |(_, cell): &&(usize, &Cell)| {
            cell.verdict != Verdict::Broken && self.baseline.is_some_and(|b| underfills(cell, b))
        };
        let mut counted = self.counts.iter().chain(&self.full_size);
        let stopped = stopped.or(counted.find(|(_, cell)| refuses_members(cell)));
        (stopped.or_else(|| self.counts.iter().find(half_empty))).map(|(index, _)| *index)
    }
}

fn is_decided(cell: &Cell) -> bool {
    matches!(cell.verdict, Verdict::Held | Verdict::Broken)
}

/// Whether the few builds of this cell erred about as often as the score says, or less. The
/// interval speaks of those builds alone.
fn bears_out(cell: &Cell, score: f64) -> bool {
    let (Some(rate), Some(promise)) = (cell.rate, cell.promise) else {
        return false;
    };
    let lookups = (cell.spent.queries * cell.trials as f64) as u64;
    let lookups = lookups.min(DISTINCT_KEYS.get(&cell.details).unwrap_or(u64::MAX));
    let seen = Interval::of_wins(
        (rate.clamp(0.0, 1.0) * lookups as f64) as u64,
        lookups,
        cell.alpha,
    );
    let scored = promise.powf(score / 100.0);
    cell.verdict == Verdict::Broken
        || (seen.low <= scored * (1.0 + cell.tolerance) && seen.high <= scored * cell.margin)
}

/// Whether more trials of this break would probably take the score well below `proven`.
fn leaves_open(cell: &Cell, proven: f64) -> bool {
    let is_plain_rate = cell.verdict == Verdict::Broken && !tests_clustering(cell);
    let likely = (cell.rate.zip(cell.promise)).map(|(rate, promise)| score(rate, promise));
    is_plain_rate && likely.is_some_and(|likely| likely + ROUGH < proven)
}
