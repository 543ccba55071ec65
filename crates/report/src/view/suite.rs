//! The cells of a suite, or a single one.

use filterduel_results::Results;
use filterduel_results::reading::suite_name;

use crate::facts;
use crate::page::{Depth, Page, Section, deep};
use crate::parts::about::{self, Rows};
use crate::parts::{cards, glossary, groups, heat, profile};
use crate::ranking::model::{Ranking, memory};
use crate::ranking::{levels, overall, streams};

pub(super) fn page(results: &Results) -> Page {
    let families = levels::rankings(results, &[]);
    let (lead, ranking) = overall::of_families(results, &families).unzip();
    let filters = profile::filters(results, ranking.as_ref());
    let scores = Section::untitled()
        .with_all(
            ranking
                .iter()
                .map(|own| own.block(results, &filters, false)),
        )
        .with_all(ranking.as_ref().map(|_| glossary::levels(results)))
        .with_all(streams::block(results));

    let (answer, maps) = match &results.cells[..] {
        [cell] => {
            let verdict = facts::verdict(cell.verdict);
            let lead = format!("{}. {verdict}: {}", facts::title(cell), cell.reason);
            let command = deep(Depth::Tables, cards::command(results, "", cell));
            let answer = about::answer()
                .with(deep(Depth::Tables, about::conclusion(results, &lead, true)))
                .with(deep(Depth::Tables, scores))
                .with(cards::card(results, cell, &facts::title(cell)).with(command));
            (answer, None)
        }
        _ => {
            let lead = lead.as_deref().unwrap_or(about::no_score(results));
            let conclusion = about::conclusion(results, lead, ranking.is_some());
            let maps = heat::section(results, &families);
            (about::answer().with(conclusion).with(scores), Some(maps))
        }
    };
    // With one family, the answer is that same table.
    let tables = (families.iter()).map(|family| family.block(results, &filters, true));
    let by_family = Section::chapter("rankings", "Rankings by access level").with_all(tables);

    let title = suite_name(results).map_or("Results".into(), |name| format!("The {name} suite"));
    let panels = maps.is_some().then(|| heat::panels(results));
    let body = Page::titled(title)
        .with(answer)
        .with(profile::section(results, &filters))
        .with_all((families.len() > 1).then_some(by_family))
        .with(memory(&families))
        .with_all(groups::listed(results))
        .with_all(maps)
        .with(about::section(results, Rows::Cells))
        .with_all(panels);
    Page {
        is_blank: results.cells.is_empty(),
        ..Page::new(body, families.iter().map(Ranking::poster))
    }
}
