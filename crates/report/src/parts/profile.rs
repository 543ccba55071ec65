//! What one filter holds against, falls to, and was not decided on.

use filterduel_core::Access;
use filterduel_results::ranking::threats;
use filterduel_results::reading::{has_lax_promise, is_measurement, name};
use filterduel_results::{Cell, Results, Standing, Verdict};
use indexmap::IndexSet;

use super::remedy::remedy;
use super::{cards, glossary};
use crate::facts::{SOUND, shows_clustering};
use crate::numbers::{counted, rate, score};
use crate::page::{Block, Depth, Item, List, Look, Section, deep, note, paragraph};
use crate::ranking::advice::{doubt, harm};
use crate::ranking::model::Ranking;
use crate::text::{few_of, grouped};

const REMEDIES: &str =
    "A remedy is the usual defence against that kind of attack. This run did not test it.";
/// A longer list starts folded, with its first names shown.
const OPEN_POINTS: usize = 7;
/// More sections than this start folded, or they would bury the rest of the page.
const OPEN_PROFILES: usize = 8;

/// Each row of the ranking, then each other filter that was not just measured.
pub(crate) fn filters<'a>(results: &'a Results, ranking: Option<&Ranking<'a>>) -> Vec<&'a str> {
    let ranked = ranking
        .iter()
        .flat_map(|own| &own.rows)
        .map(|row| row.filter);
    let streams = results.stream_ranking.iter().map(|entry| &*entry.filter);
    let judged = results.cells.iter().filter(|cell| !is_measurement(cell));
    let others = judged.map(|cell| &*cell.filter);
    Vec::from_iter(IndexSet::<_>::from_iter(
        ranked.chain(streams).chain(others),
    ))
}

pub(crate) fn section(results: &Results, filters: &[&str]) -> Block {
    let is_open = filters.len() <= OPEN_PROFILES;
    let profiles = filters.iter().enumerate().map(|(index, filter)| {
        Section::new(Look::Profile { is_open }, filter)
            .id(cards::profile_id(index))
            .note(glossary::filter(results, filter).map_or("", |(_, line)| line))
            .with_all(parts(results, filter))
    });
    let section = Section::chapter("filters", "Each filter")
        .with_all(filters.first().map(|_| note(REMEDIES)))
        .with_all(profiles);
    deep(Depth::Reference, section)
}

fn parts(results: &Results, filter: &str) -> [Section; 4] {
    let mut own = Profile {
        results,
        holds: Vec::new(),
        falls: Vec::new(),
        undecided: Vec::new(),
    };
    let cells = results.cells.iter().filter(|cell| cell.filter == filter);
    let by_adversary = grouped(cells.map(|cell| (name(&cell.adversary), cell)));
    let standings = Vec::from_iter(results.ranking.iter().filter(|e| e.filter == filter));
    if standings.is_empty() {
        by_adversary.values().for_each(|all| own.add_adversary(all));
        own.add_gaps(filter);
    } else {
        for (threat, _, group) in threats(results) {
            let standing = standings.iter().find(|entry| entry.threat == threat);
            own.add_threat(threat, &group.why, standing.copied());
        }
    }
    let remedies = remedies(by_adversary.into_values().flatten());
    [
        part(
            "Holds against",
            own.holds,
            "Nothing that the trials could confirm.",
        ),
        part("Falls to", own.falls, "No attack that was played broke it."),
        part(
            "Not decided",
            own.undecided,
            "Nothing that this run set out to play.",
        ),
        part("Remedy", remedies, "No break calls for one."),
    ]
}

fn part(title: &str, items: Vec<Item>, if_none: &str) -> Section {
    let is_open = items.len() <= OPEN_POINTS || items[0].name.is_empty();
    let names = items.iter().filter(|_| !is_open).map(|item| &*item.name);
    Section::new(Look::Fold { is_open }, title)
        .note(few_of(names))
        .with_all(items.is_empty().then(|| paragraph(if_none)))
        .with(List::of(items))
}

/// A score shows only the worst break, and mending that one would leave the others.
fn remedies<'a>(cells: impl Iterator<Item = &'a Cell>) -> Vec<Item> {
    let mut broken = Vec::from_iter(cells.filter(|cell| cell.verdict == Verdict::Broken));
    broken.sort_by_key(|cell| cell.score.map(|score| score as u32));
    let remedies = grouped(broken.iter().map(|c| (remedy(c), name(&c.adversary))));
    let item = |(remedy, attacks): (&str, Vec<&str>)| Item {
        note: format!("Against {}.", few_of(attacks.into_iter())).into(),
        ..remedy.into()
    };
    remedies.into_iter().map(item).collect()
}

/// How a filter fared against each threat or each adversary.
struct Profile<'a> {
    results: &'a Results,
    holds: Vec<Item>,
    falls: Vec<Item>,
    undecided: Vec<Item>,
}

/// `meaning` is what that threat or adversary does.
fn point(name: &str, meaning: Option<&str>, outcome: &str, link: Option<String>) -> Item {
    Item {
        note: meaning
            .map(|own| format!("{own}.").into())
            .unwrap_or_default(),
        ..Item::named(name, link, &format!("{outcome}."))
    }
}

impl Profile<'_> {
    fn add_threat(&mut self, threat: &str, why: &str, standing: Option<&Standing>) {
        let (results, side) = (self.results, format!("The other side {why}"));
        let plain =
            |outcome: &str, cell| point(threat, Some(&side), outcome, Some(cards::id(cell)));
        let Some(standing) = standing else {
            let outcome = "not played, since the filter lacks the operation";
            return (self.undecided).push(point(threat, Some(&side), outcome, None));
        };
        let (cell, link) = (
            &results.cells[standing.cell],
            Some(cards::id(standing.cell)),
        );
        let points = format!("score {}", score(standing.score));
        if let Some(weaker) = self.falls.iter().find(|fall| fall.link == link) {
            let outcome = format!("{points}, by the same attack as in {}", weaker.name);
            self.falls.push(plain(&outcome, standing.cell));
        } else if cell.verdict == Verdict::Broken || standing.score < SOUND {
            let outcome = format!("{points}; {} {}", name(&cell.adversary), damage(cell));
            let meaning = match glossary::adversary(results, &cell.adversary) {
                Some((attack, line)) => format!("{side}. {attack}: {line}"),
                None => side.clone(),
            };
            self.falls
                .push(point(threat, Some(&meaning), &outcome, link));
        } else if standing.settled {
            self.holds.push(plain(&points, standing.cell));
        }
        if let Some(at) = standing.doubt {
            (self.undecided).push(plain(&doubt(results, &results.cells[at]), at));
        }
    }

    /// It holds against an adversary only if every cell that was judged says so.
    fn add_adversary(&mut self, cells: &[&Cell]) {
        let with = |verdict| (cells.iter().copied()).filter(move |cell| cell.verdict == verdict);
        let gravity = |cell: &&Cell| (cell.score.map(|own| own as u32), shows_clustering(cell));
        let worst = with(Verdict::Broken).min_by_key(gravity);
        let held = Vec::from_iter(with(Verdict::Held).filter(|cell| !has_lax_promise(cell)));
        let is_open = |cell: &&Cell| match cell.verdict {
            Verdict::Held => has_lax_promise(cell),
            Verdict::NotApplicable => held.is_empty(),
            _ => !is_measurement(cell),
        };
        let open = cells.iter().copied().filter(is_open);
        let open = open.min_by_key(|cell| (cell.verdict != Verdict::Error, cell.trials == 0));
        let games = |cells: &[&Cell]| few_of(cells.iter().map(|cell| name(&cell.game)));
        let (list, outcome, cell) = match (worst, open, held.first()) {
            (Some(cell), ..) => (&mut self.falls, damage(cell), cell),
            (None, Some(cell), None) => (&mut self.undecided, why_open(cell), cell),
            (None, Some(cell), Some(_)) => {
                let (why, others) = (why_open(cell), counted(held.len(), "other cell"));
                (
                    &mut self.undecided,
                    format!("{why}; held in {others}"),
                    cell,
                )
            }
            (None, None, Some(cell)) => {
                (&mut self.holds, format!("held in {}", games(&held)), *cell)
            }
            (None, None, None) => {
                let outcome = format!("only measured, in {}", games(cells));
                (&mut self.undecided, outcome, cells[0])
            }
        };
        let (adversary, link) = (name(&cell.adversary), cards::link(self.results, cell));
        list.push(point(
            adversary,
            meaning(self.results, adversary),
            &outcome,
            link,
        ));
    }

    fn add_gaps(&mut self, filter: &str) {
        let gaps = self.results.gaps.iter().filter(|gap| gap.filter == filter);
        for (adversary, games) in grouped(gaps.map(|gap| (name(&gap.adversary), name(&gap.game)))) {
            let outcome = format!(
                "applies in {}, but was not played",
                few_of(games.into_iter())
            );
            let meaning = meaning(self.results, adversary);
            (self.undecided).push(point(adversary, meaning, &outcome, None));
        }
    }
}

fn meaning<'a>(results: &'a Results, adversary: &'a str) -> Option<&'a str> {
    glossary::adversary(results, adversary).map(|(_, line)| line)
}

/// What the cell's adversary did to its filter.
fn damage(cell: &Cell) -> String {
    let (game, reached) = (name(&cell.game), rate(cell.rate));
    let is_honest = cell.access == Access::Honest;
    let verb = if is_honest { "met" } else { "reached" };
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
        _ if cell.is_starved() => format!("had too small a budget in {game}"),
        _ => format!("inconclusive in {game}"),
    }
}
