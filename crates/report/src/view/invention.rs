//! A bred program beside the best shipped attack.

use filterduel_results::{Cell, Results, Search, Verdict};

use crate::facts;
use crate::numbers::count;
use crate::page::{Column, Depth, Exhibit, Kind, List, Page, Section, Style, paragraph};
use crate::parts::about::{self, Rows};
use crate::parts::{cards, glossary, listing, screening};
use crate::text::and_list;

pub(super) fn page(results: &Results, search: &Search, pair: &[Cell; 2]) -> Page {
    let [own, shipped] = pair;
    let bred = format!(
        "Bred {} programs in about {} trials, in {}. The best, against {} in {} ({}):",
        count(search.programs),
        count(search.budget),
        and_list(&search.games),
        own.filter,
        own.game,
        facts::size(own)
    );
    let program = Section::default()
        .with(paragraph(bred))
        .with(List::of(&search.steps).numbered())
        .with(table(results, pair))
        .with(glossary::players(results, pair.iter()));
    let is_outdone = is_broken(shipped) && !is_broken(own);
    let repeated = if is_outdone { shipped } else { own };
    let answer = about::answer()
        .with(screening::conclusion(results, search, lead(pair)))
        .with(program)
        .with(cards::command(results, screening::REPEAT, repeated));

    let card = |cell: &Cell| cards::in_full(results, cell, &facts::title(cell));
    let judged = Section::chapter("judged", "Judged on fresh trials");
    let body = Page::titled(screening::title(own))
        .with(answer)
        .deep(Depth::Tables, judged.with_all(pair.iter().map(card)))
        .deep_all(Depth::Tables, screening::candidates(results, search))
        .with(about::section(results, Rows::Cells));
    Page::new(body, [])
}

fn is_broken(cell: &Cell) -> bool {
    cell.verdict == Verdict::Broken
}

fn lead([own, shipped]: &[Cell; 2]) -> &'static str {
    let is_ahead = |a: &Cell, b: &Cell| is_broken(a) && a.score < b.score_high;
    match (is_broken(own), is_broken(shipped)) {
        (false, true) => {
            "No program was shown to break the promise, but the shipped attack breaks it."
        }
        (false, false) => {
            "No program was shown to break the promise. That proves nothing of longer \
            programs, or of moves that they lack; a larger --budget or one --game looks deeper."
        }
        _ if is_ahead(own, shipped) => "The program is stronger than the best shipped attack.",
        _ if is_ahead(shipped, own) => "The shipped attack is stronger.",
        _ => "Neither is shown to be the stronger.",
    }
}

fn table(results: &Results, pair: &[Cell; 2]) -> Exhibit {
    let cells @ [own, shipped] = pair.each_ref();
    let rival = match shipped.game == own.game {
        true => format!("shipped: {}", shipped.adversary),
        false => format!("shipped: {} in {}", shipped.adversary, shipped.game),
    };
    let mut columns = vec![
        Column::new("on fresh trials", Kind::Spec, ["this program", &rival]),
        Column::new("access", Kind::Words, cells.map(|c| c.access.to_string())),
    ];
    columns.extend(listing::rates(&cells));
    columns.extend([listing::verdicts(&cells), listing::links(results, &cells)]);
    Exhibit::new(Style::Plain, "", columns).trimmed()
}
