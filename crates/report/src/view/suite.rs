//! The cells of a suite, or a single one.

use filterduel_results::reading::suite_name;
use filterduel_results::{Cell, Results};

use crate::facts;
use crate::page::{Depth, Page, Section, note};
use crate::parts::about::{self, Rows};
use crate::parts::{cards, glossary, groups, heat, profile};
use crate::ranking::model::{Ranking, memory};
use crate::ranking::{levels, overall, streams};

pub(super) fn page(results: &Results) -> Page {
    let families = levels::rankings(results, &[]);
    let (lead, mut ranking) = overall::of_families(results, &families).unzip();
    let filters = profile::filters(results, ranking.as_ref());
    let (mut scores, mut by_family) = (Section::default(), Vec::new());
    if let Some(ranking) = &mut ranking {
        let table = |own: &Ranking, is_headed| own.blocks(results, &filters, is_headed);
        if families.len() == 1 {
            scores = scores.with_all(table(ranking, false));
        } else {
            // It repeats each family's worst scores, so a summary needs only its remarks.
            let remarks = std::mem::take(&mut ranking.remarks).into_iter().map(note);
            scores = (scores.deep_all(Depth::Tables, table(ranking, false))).with_all(remarks);
            by_family.extend(families.iter().flat_map(|family| table(family, true)));
        }
        scores = scores.with(glossary::levels(results));
    }
    let scores = scores.with_all(streams::block(results));
    let answer = match &results.cells[..] {
        [cell] => single(results, cell, scores),
        _ => (about::answer().with(about::on_scores(results, lead))).with(scores),
    };

    let title = suite_name(results).map_or("Results".into(), |name| format!("The {name} suite"));
    let rankings = Section::chapter("rankings", "Rankings by access level").workings();
    let body = Page::titled(title)
        .with(answer)
        .with(profile::section(results, &filters))
        .with(rankings.with_all(by_family))
        .with(memory(&families))
        .with_all(groups::listed(results))
        .with_all((results.cells.len() > 1).then(|| heat::section(results, &families)))
        .with(about::section(results, Rows::Cells));
    let mut page = Page::new(body, families.iter().map(Ranking::poster));
    page.is_blank = results.cells.is_empty();
    page
}

/// Its card says all that a summary needs.
fn single(results: &Results, cell: &Cell, scores: Section) -> Section {
    let (title, verdict) = (facts::title(cell), facts::verdict(cell.verdict));
    let lead = format!("{title}. {verdict}: {}", cell.reason);
    let command = cards::command(results, "", cell);
    about::answer()
        .deep(Depth::Tables, about::conclusion(results, &lead))
        .with(cards::card(results, cell, &title).deep(Depth::Tables, command))
        .deep(Depth::Tables, scores)
}
