//! The filters of each family of games, by the adversary's access.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use filterduel_core::Access;
use filterduel_results::reading::{has_lax_promise, name};
use filterduel_results::{Cell, Results, Score, Verdict, scores};
use filterduel_stats::score;

use super::model::{Ranking, Row, Tile, family_title};
use crate::facts::{attack, is_thin, shows_clustering};
use crate::numbers::{ABSENT, bits};
use crate::page::{Column, Entry, Kind};
use crate::parts::cards;
use crate::text::{and_list, few_of, grouped};

const SCORES: &str = "A score is the share of the promised bits that survive the worst attack at \
    that access level or a weaker one: a 1% filter driven to 10% scores 50. In brackets is the \
    score at the top of the rate's interval, so a wide gap means thin evidence. A score speaks only \
    of the adversaries that played.";
const CARRIED: &str =
    "* No adversary of this level played the filter, so the score is that of a weaker level.";
const DOUBTFUL: &str = "? A gap: an attack that applies was left out, failed, or was played too thinly. \
    It could lower the score, so the row sorts below the complete ones.";

/// One filter in one family.
struct Line<'a> {
    row: Row<'a>,
    worst: Tile,
    /// The attacks that could lower its scores, each with its access level.
    gaps: Vec<(Access, &'a str)>,
}

/// The `untried` attacks count against every score, as a search's one score stands for them all.
pub(crate) fn rankings<'a>(results: &'a Results, untried: &[&'a str]) -> Vec<Ranking<'a>> {
    let scores = scores(&Vec::from_iter(results.cells.iter().map(as_shown)));
    let cell = |score: &Score| &results.cells[score.cell];
    let rank = |(family, scores): (&'a str, Vec<&Score>)| {
        let levels = Vec::from_iter(BTreeSet::from_iter(scores.iter().map(|own| own.access)));
        let filters = grouped(scores.into_iter().map(|own| (&*cell(own).filter, own)));
        let mut lines = Vec::from_iter(filters.iter().filter_map(|(filter, scores)| {
            let mut gaps = gaps(results, family, filter);
            gaps.extend(untried.iter().map(|attack| (Access::Honest, *attack)));
            Line::new(filter, &levels, scores, gaps)
        }));
        lines.sort_by_cached_key(Line::place);
        ranking(results, family, &levels, lines)
    };
    let families = grouped(scores.iter().map(|own| (&*cell(own).family, own)));
    families.into_iter().map(rank).collect()
}

/// A filter earns nothing by promising little, so the rate asked for stands in for such a promise.
fn as_shown(cell: &Cell) -> Cell {
    let mut shown = cell.clone();
    if cell.verdict == Verdict::Measured || has_lax_promise(cell) {
        let lower = |own: Option<f64>, rate: Option<f64>| {
            let asked = rate.map(|rate| score(rate, cell.fpr));
            [own, asked].into_iter().flatten().reduce(f64::min)
        };
        shown.score = lower(cell.score, cell.low);
        shown.score_high = lower(cell.score_high, cell.high);
    }
    shown
}

fn gaps<'a>(results: &'a Results, family: &str, filter: &str) -> Vec<(Access, &'a str)> {
    let in_family = || results.cells.iter().filter(|cell| cell.family == family);
    let left_out = (results.gaps.iter()).filter(|gap| gap.family == family && gap.filter == filter);
    let left_out = left_out.filter_map(|gap| in_family().find(|c| c.adversary == gap.adversary));

    let own: Vec<&Cell> = in_family().filter(|cell| cell.filter == filter).collect();
    let falls_short = |cell: &Cell| cell.verdict == Verdict::Error || is_thin(cell);
    // Along a sweep, one point that gave the attack its due is enough.
    let is_made_up_for = |short: &Cell| {
        let mut same = own.iter().filter(|c| c.identity() == short.identity());
        same.any(|cell| cell.score.is_some() && !falls_short(cell))
    };
    let short = (own.iter().copied()).filter(|cell| falls_short(cell) && !is_made_up_for(cell));
    (left_out.chain(short))
        .map(|cell| (cell.access, name(&cell.adversary)))
        .collect()
}

impl<'a> Line<'a> {
    fn new(
        filter: &'a str,
        levels: &[Access],
        scores: &[&Score],
        gaps: Vec<(Access, &'a str)>,
    ) -> Option<Self> {
        let tile = |score: &Score| Tile {
            score: score.score,
            score_high: score.score_high,
            cell: score.cell,
            is_carried: !score.played,
            is_doubtful: score.score >= 1.0
                && gaps.iter().any(|(level, _)| score.access.grants(*level)),
        };
        let at = |level: &Access| scores.iter().find(|score| score.access == *level);
        let lowest = scores.iter().min_by(|a, b| a.score.total_cmp(&b.score))?;
        let worst = Tile {
            score_high: scores.iter().map(|s| s.score_high).fold(100.0, f64::min),
            is_doubtful: !gaps.is_empty(),
            ..tile(lowest)
        };
        let row = Row {
            filter,
            tiles: levels.iter().map(|l| at(l).map(|s| tile(s))).collect(),
            decisive: Some(worst),
            bits_per_key: lowest.bits_per_key,
        };
        Some(Self { row, worst, gaps })
    }

    /// Complete rows come first. The worst score decides, then each level's from the strongest
    /// down, then the least memory. Scores count as they are shown, so that the order can be read
    /// off the table.
    fn place(&self) -> (bool, Reverse<Vec<u32>>, u64) {
        let levels = self.row.tiles.iter().rev();
        let levels = levels.map(|tile| tile.map_or(100.0, |tile| tile.score));
        let scores = [self.worst.score].into_iter().chain(levels);
        let memory = self.row.bits_per_key.unwrap_or(f64::INFINITY);
        (
            self.worst.is_doubtful,
            Reverse(scores.map(|score| score as u32).collect()),
            (1000.0 * memory) as u64,
        )
    }

    /// What cost the filter most, if anything did.
    fn attack(&self, results: &Results) -> Entry {
        let cell = &results.cells[self.worst.cell];
        let remark = match cell.verdict {
            _ if shows_clustering(cell) => " (clustering)",
            Verdict::Broken => "",
            _ if self.worst.score >= 100.0 => return ABSENT.into(),
            _ if cell.score != Some(self.worst.score) => " (lax promise)",
            _ => " (unbroken)",
        };
        Entry::from(attack(cell) + remark).link(Some(cards::id(self.worst.cell)))
    }
}

/// Each set of missing attacks, with the filters that miss it.
fn remarks<'a>(lines: &[Line<'a>]) -> Vec<String> {
    let attacks = |line: &Line<'a>| BTreeSet::from_iter(line.gaps.iter().map(|(_, name)| *name));
    let open = lines.iter().filter(|line| !line.gaps.is_empty());
    let missing = grouped(open.map(|line| (attacks(line), line.row.filter)));
    let remark = |(attacks, filters): (BTreeSet<&str>, Vec<&str>)| {
        let attacks = few_of(attacks.into_iter());
        format!("Gaps of {}: {attacks}.", and_list(filters))
    };
    missing.into_iter().map(remark).collect()
}

fn ranking<'a>(
    results: &Results,
    family: &'a str,
    levels: &[Access],
    lines: Vec<Line<'a>>,
) -> Ranking<'a> {
    let memory = lines.iter().map(|line| bits(line.row.bits_per_key));
    let attacks = lines.iter().map(|line| line.attack(results));
    let mut figures = vec![
        Column::new("bits/key", Kind::Number, memory),
        Column::new("worst attack", Kind::Words, attacks),
    ];
    figures.retain(Column::says_something);
    let mut tiles = (lines.iter()).flat_map(|line| line.row.tiles.iter().flatten());
    let key = vec![
        (SCORES, true),
        (CARRIED, tiles.any(|tile| tile.is_carried)),
        (DOUBTFUL, lines.iter().any(|line| line.worst.is_doubtful)),
    ];
    let heading = |level: &Access| [level.to_string(), String::new()];
    Ranking {
        family: Some(family),
        subject: family_title(family),
        measure: "resilience by access level".to_owned(),
        headings: levels.iter().map(heading).collect(),
        figures,
        remarks: remarks(&lines),
        decisive: "worst score at any access level".to_owned(),
        key,
        terms: None,
        rows: lines.into_iter().map(|line| line.row).collect(),
    }
}
