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
/// The title of each part, and what it says if it is empty.
const PARTS: [(&str, &str); 4] = [
    ("Holds against", "Nothing that the trials could confirm."),
    ("Falls to", "No attack that was played broke it."),
    ("Not decided", "Nothing that this run set out to play."),
    ("Remedy", "No break calls for one."),
];
/// A longer list starts folded, with its first names shown.
const OPEN_POINTS: usize = 7;
/// More sections than this start folded, or they would bury the rest of the page.
const OPEN_PROFILES: usize = 8;

/// Each row of the ranking, then each other filter that was not just measured.
pub(crate) fn filters<'a>(results: &'a Results, ranking: Option<&Ranking<'a>>) -> Vec<&'a str> {
    let rows = ranking.iter().flat_map(|ranking| &ranking.rows);
    let mut filters: IndexSet<&str> = rows.map(|row| row.filter).collect();
    filters.extend(results.stream_ranking.iter().map(|entry| &*entry.filter));
    let judged = results.cells.iter().filter(|cell| !is_measurement(cell));
    filters.extend(judged.map(|cell| &*cell.filter));
    filters.into_iter().collect()
}

pub(crate) fn section(results: &Results, filters: &[&str]) -> Block {
    let is_open = filters.len() <= OPEN_PROFILES;
    let profiles = filters.iter().enumerate().map(|(index, filter)| {
        Section::new(Look::Profile { is_open }, filter)
            .id(cards::profile_id(index))
            .note(glossary::term(&results.summaries.filters, filter)[1])
            .with_all(parts(results, filter))
    });
    let section = Section::chapter("filters", "Each filter")
        .with_all(filters.first().map(|_| note(REMEDIES)))
        .with_all(profiles);
    deep(Depth::Reference, section)
}

fn parts(results: &Results, filter: &str) -> impl Iterator<Item = Section> {
    let mut own = Profile::default();
    let cells = results.cells.iter().filter(|cell| cell.filter == filter);
    let by_adversary = grouped(cells.map(|cell| (name(&cell.adversary), cell)));
    let standings = Vec::from_iter(results.ranking.iter().filter(|e| e.filter == filter));
    if standings.is_empty() {
        (by_adversary.values()).for_each(|cells| own.add_adversary(results, cells));
        own.undecided.extend(gaps(results, filter));
    } else {
        for (threat, _, group) in threats(results) {
            let standing = standings.iter().find(|entry| entry.threat == threat);
            own.add_threat(results, threat, &group.why, standing.copied());
        }
    }
    let remedies = remedies(by_adversary.into_values().flatten());
    let lists = [own.holds, own.falls, own.undecided, remedies];
    PARTS.into_iter().zip(lists).map(part)
}

fn part(((title, if_none), items): ((&str, &str), Vec<Item>)) -> Section {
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
    let item = |(remedy, attacks): (&str, Vec<&str>)| {
        Item::from(remedy).note(&format!("Against {}.", few_of(attacks.into_iter())))
    };
    remedies.into_iter().map(item).collect()
}

/// How a filter fared against each threat or each adversary.
#[derive(Default)]
struct Profile {
    holds: Vec<Item>,
    falls: Vec<Item>,
    undecided: Vec<Item>,
}

impl Profile {
    fn add_threat(&mut self, results: &Results, threat: &str, why: &str, own: Option<&Standing>) {
        let side = format!("The other side {why}.");
        let point = |outcome: &str, cell: Option<usize>| {
            Item::named(threat, cell.map(cards::id), &format!("{outcome}.")).note(&side)
        };
        let Some(standing) = own else {
            let outcome = "not played, since the filter lacks the operation";
            return self.undecided.push(point(outcome, None));
        };
        let (cell, at) = (&results.cells[standing.cell], Some(standing.cell));
        let points = format!("score {}", score(standing.score));
        if let Some(weaker) = (self.falls.iter()).find(|fall| fall.link == at.map(cards::id)) {
            let outcome = format!("{points}, by the same attack as in {}", weaker.name);
            self.falls.push(point(&outcome, at));
        } else if cell.verdict == Verdict::Broken || standing.score < SOUND {
            let [attack, line] = glossary::term(&results.summaries.adversaries, &cell.adversary);
            let fall = point(&format!("{points}; {attack} {}", damage(cell)), at);
            self.falls.push(match line {
                "" => fall,
                _ => fall.note(&format!("{side} {attack}: {line}.")),
            });
        } else if standing.settled {
            self.holds.push(point(&points, at));
        }
        let why_unsettled = |at| point(&doubt(results, &results.cells[at]), Some(at));
        self.undecided.extend(standing.doubt.map(why_unsettled));
    }

    /// It holds against an adversary only if every cell that was judged says so.
    fn add_adversary(&mut self, results: &Results, cells: &[&Cell]) {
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
        let point = |cell: &Cell, outcome: String| {
            against(
                results,
                &cell.adversary,
                cards::link(results, cell),
                &outcome,
            )
        };
        if let Some(cell) = worst {
            self.falls.push(point(cell, damage(cell)));
        } else if let Some(cell) = open {
            let mut outcome = why_open(cell);
            if !held.is_empty() {
                outcome += &format!("; held in {}", counted(held.len(), "other cell"));
            }
            self.undecided.push(point(cell, outcome));
        } else if let Some(cell) = held.first() {
            (self.holds).push(point(cell, format!("held in {}", games(&held))));
        } else {
            let outcome = format!("only measured, in {}", games(cells));
            self.undecided.push(point(cells[0], outcome));
        }
    }
}

fn gaps(results: &Results, filter: &str) -> impl Iterator<Item = Item> {
    let gaps = results.gaps.iter().filter(|gap| gap.filter == filter);
    let gaps = grouped(gaps.map(|gap| (name(&gap.adversary), name(&gap.game))));
    gaps.into_iter().map(|(adversary, games)| {
        let games = few_of(games.into_iter());
        let outcome = format!("applies in {games}, but was not played");
        against(results, adversary, None, &outcome)
    })
}

fn against(results: &Results, adversary: &str, link: Option<String>, outcome: &str) -> Item {
    let meaning = glossary::sentence(&results.summaries.adversaries, adversary);
    Item::named(name(adversary), link, &format!("{outcome}.")).note(&meaning)
}

/// What the cell's adversary did to its filter.
pub(crate) fn damage(cell: &Cell) -> String {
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
        _ if cell.is_starved() => format!("was stopped short in {game}"),
        _ => format!("inconclusive in {game}"),
    }
}
