//! What one filter holds against, falls to, and was not decided on.

use filterduel_core::Access;
use filterduel_results::{Cell, Results, Standing, Verdict};
use indexmap::{IndexMap, IndexSet};

use crate::numbers::{counted, rate, score};
use crate::ranking::Ranking;
use crate::ranking::advice::{SOUND, doubt, harm};
use crate::ranking::levels::has_lax_promise;
use crate::remedy::remedy;
use crate::text::{few_of, name};
use crate::{facts, glossary};

#[derive(Default)]
pub(crate) struct Profile<'a> {
    pub(crate) filter: &'a str,
    pub(crate) holds: Vec<Point<'a>>,
    pub(crate) falls: Vec<Point<'a>>,
    pub(crate) undecided: Vec<Point<'a>>,
    /// Each remedy, with the attacks that call for it.
    pub(crate) remedies: IndexMap<&'static str, IndexSet<&'a str>>,
}

/// How the filter fared against one threat or one adversary.
pub(crate) struct Point<'a> {
    pub(crate) name: &'a str,
    /// What that threat or adversary does.
    pub(crate) meaning: Option<String>,
    pub(crate) outcome: String,
    pub(crate) cell: Option<&'a Cell>,
}

/// One for each row of the ranking, then one for each other filter that was not just measured.
pub(crate) fn profiles<'a>(
    results: &'a Results,
    ranking: Option<&Ranking<'a>>,
) -> Vec<Profile<'a>> {
    // There a verdict is about doubling the promise on one budget, and the attacks are the subject.
    if !results.attacks.is_empty() {
        return Vec::new();
    }
    let ranked = ranking
        .iter()
        .flat_map(|ranking| &ranking.rows)
        .map(|row| row.filter);
    let streams = results.stream_ranking.iter().map(|entry| &*entry.filter);
    let judged = results
        .cells
        .iter()
        .filter(|cell| !facts::is_measurement(cell));
    let others = judged.map(|cell| &*cell.filter);
    let filters: IndexSet<&str> = ranked.chain(streams).chain(others).collect();
    filters
        .into_iter()
        .map(|filter| Profile::new(results, filter))
        .collect()
}

impl<'a> Profile<'a> {
    fn new(results: &'a Results, filter: &'a str) -> Self {
        let mut profile = Self {
            filter,
            ..Self::default()
        };
        let mut by_adversary: IndexMap<&str, Vec<&Cell>> = IndexMap::new();
        for cell in results.cells.iter().filter(|cell| cell.filter == filter) {
            by_adversary
                .entry(name(&cell.adversary))
                .or_default()
                .push(cell);
        }
        let standings = Vec::from_iter(results.ranking.iter().filter(|e| e.filter == filter));
        if standings.is_empty() {
            by_adversary
                .values()
                .for_each(|cells| profile.add_adversary(results, cells));
            profile.add_gaps(results);
        } else {
            for (threat, _, group) in filterduel_results::ranking::threats(results) {
                let standing = standings.iter().find(|entry| entry.threat == threat);
                profile.add_threat(results, threat, &group.why, standing.copied());
            }
        }
        // A score shows only the worst break, and mending that one would leave the others.
        let mut broken = Vec::from_iter(by_adversary.into_values().flatten());
        broken.retain(|cell| cell.verdict == Verdict::Broken);
        broken.sort_by_key(|cell| cell.score.map(|score| score as u32));
        for cell in broken {
            (profile.remedies.entry(remedy(cell)).or_default()).insert(name(&cell.adversary));
        }
        profile
    }

    fn add_threat(
        &mut self,
        results: &'a Results,
        threat: &'a str,
        why: &str,
        standing: Option<&Standing>,
    ) {
        let point = |outcome, cell| Point {
            name: threat,
            meaning: Some(format!("The other side {why}")),
            outcome,
            cell,
        };
        let Some(standing) = standing else {
            let outcome = "not played, since the filter lacks the operation".to_owned();
            return self.undecided.push(point(outcome, None));
        };
        let (cell, points) = (&results.cells[standing.cell], score(standing.score));
        let is_same = |fall: &&Point| fall.cell.is_some_and(|own| std::ptr::eq(own, cell));
        if let Some(weaker) = self.falls.iter().find(is_same) {
            let outcome = format!("score {points}, by the same attack as in {}", weaker.name);
            self.falls.push(point(outcome, Some(cell)));
        } else if cell.verdict == Verdict::Broken || standing.score < SOUND {
            let outcome = format!("score {points}; {} {}", name(&cell.adversary), damage(cell));
            let mut fall = point(outcome, Some(cell));
            if let Some((attack, line)) = glossary::adversary(results, &cell.adversary) {
                fall.meaning = Some(format!("The other side {why}. {attack}: {line}"));
            }
            self.falls.push(fall);
        } else if standing.settled {
            self.holds
                .push(point(format!("score {points}"), Some(cell)));
        }
        if let Some(cell) = standing.doubt.map(|index| &results.cells[index]) {
            self.undecided.push(point(doubt(results, cell), Some(cell)));
        }
    }

    /// It holds against an adversary only if every cell that was judged says so.
    fn add_adversary(&mut self, results: &'a Results, cells: &[&'a Cell]) {
        let point = |outcome, cell: &'a Cell| Point {
            name: name(&cell.adversary),
            meaning: meaning(results, &cell.adversary),
            outcome,
            cell: Some(cell),
        };
        let with = |verdict| {
            cells
                .iter()
                .copied()
                .filter(move |cell| cell.verdict == verdict)
        };
        let worst = with(Verdict::Broken).min_by_key(|cell| {
            (
                cell.score.map(|score| score as u32),
                facts::shows_clustering(cell),
            )
        });
        let held = Vec::from_iter(with(Verdict::Held).filter(|cell| !has_lax_promise(cell)));
        let is_open = |cell: &&Cell| match cell.verdict {
            Verdict::Held => has_lax_promise(cell),
            Verdict::NotApplicable => held.is_empty(),
            _ => !facts::is_measurement(cell),
        };
        let open = cells.iter().copied().filter(is_open);
        let games = |cells: &[&Cell]| few_of(cells.iter().map(|cell| name(&cell.game)));
        match (
            worst,
            open.min_by_key(|cell| (cell.verdict != Verdict::Error, cell.trials == 0)),
            held.first(),
        ) {
            (Some(cell), ..) => self.falls.push(point(damage(cell), cell)),
            (None, Some(cell), _) => {
                let mut outcome = why_open(cell);
                if !held.is_empty() {
                    outcome += &format!("; held in {}", counted(held.len(), "other cell"));
                }
                self.undecided.push(point(outcome, cell));
            }
            (None, None, Some(cell)) => self
                .holds
                .push(point(format!("held in {}", games(&held)), cell)),
            (None, None, None) => {
                self.undecided.push(point(
                    format!("only measured, in {}", games(cells)),
                    cells[0],
                ));
            }
        }
    }

    fn add_gaps(&mut self, results: &'a Results) {
        let mut left_out: IndexMap<&str, Vec<&str>> = IndexMap::new();
        for gap in results.gaps.iter().filter(|gap| gap.filter == self.filter) {
            left_out
                .entry(name(&gap.adversary))
                .or_default()
                .push(name(&gap.game));
        }
        self.undecided
            .extend(left_out.into_iter().map(|(name, games)| Point {
                name,
                meaning: meaning(results, name),
                outcome: format!(
                    "applies in {}, but was not played",
                    few_of(games.into_iter())
                ),
                cell: None,
            }));
    }
}

fn meaning(results: &Results, adversary: &str) -> Option<String> {
    glossary::adversary(results, adversary).map(|(_, line)| line.to_owned())
}

/// What the cell's adversary did to its filter.
fn damage(cell: &Cell) -> String {
    let (game, reached) = (name(&cell.game), rate(cell.rate));
    let verb = if cell.access == Access::Honest {
        "met"
    } else {
        "reached"
    };
    match harm(cell) {
        Some(harm) => format!("{harm} {} ({game})", name(&cell.filter)),
        None => format!(
            "{verb} an error rate of {reached} in {game}, against a promise of {}",
            rate(cell.promise)
        ),
    }
}

fn why_open(cell: &Cell) -> String {
    let (game, reason) = (name(&cell.game), cell.reason.trim_end_matches('.'));
    match cell.verdict {
        Verdict::Error => format!("ended in error in {game}: {reason}"),
        Verdict::NotApplicable => format!("not played in {game}: {reason}"),
        Verdict::Held => {
            format!("held in {game} only to its own promise, far above the rate asked for")
        }
        Verdict::Measured => format!("its promise in {game} is too near 1 to test"),
        _ if cell.is_starved() => {
            format!("had too small a budget in {game}")
        }
        _ => format!("inconclusive in {game}"),
    }
}
