//! A search: the attack that it found, and what else it tried.

use filterduel_results::reading::name;
use filterduel_results::{Cell, Results, Search, Verdict};

use crate::facts;
use crate::page::{Depth, Look, Page, Section};
use crate::parts::about::{self, Rows};
use crate::parts::{cards, glossary, screening};
use crate::ranking::levels;
use crate::ranking::model::Ranking;

pub(super) fn page(results: &Results, search: &Search, winner: &Cell) -> Page {
    let card = |cell| cards::card(results, cell, &facts::title(cell));
    let judged = Section::new(Look::Topic, "The winner, judged on fresh trials");
    let answer = about::answer()
        .with(screening::conclusion(results, search, &lead(winner)))
        .with(judged.with_all(results.cells.iter().map(card)))
        .with(cards::command(results, screening::REPEAT, winner))
        .with(glossary::players(results, results.cells.iter()));

    let untried = screening::untried(results, search);
    let untried = untried.iter().map(|one| name(&one.adversary));
    let rankings = levels::rankings(results, &Vec::from_iter(untried));
    let tables = rankings
        .iter()
        .flat_map(|own| own.blocks(results, &[], true));
    let score = Section::chapter("rankings", "Its score").with_all(tables);
    let body = Page::titled(screening::title(winner))
        .with(answer)
        .with_all(screening::candidates(results, search))
        .deep(Depth::Tables, score)
        .with(about::section(results, Rows::Cells));
    Page::new(body, rankings.iter().map(Ranking::poster))
}

fn lead(winner: &Cell) -> String {
    let (attack, reason) = (facts::attack(winner), winner.reason.trim_end_matches('.'));
    let access = winner.access;
    match winner.verdict {
        Verdict::Broken => format!("Broken by {attack}, with {access} access: {reason}."),
        verdict => format!(
            "No attack was shown to break it, which does not prove it safe. The best candidate, \
             {attack}, ended as {}: {reason}.",
            facts::verdict(verdict)
        ),
    }
}
