//! Filters ranked by threat.

use filterduel_results::Results;

use crate::page::{Depth, Page, Section};
use crate::parts::about::{self, Rows};
use crate::parts::{groups, heat, profile};
use crate::ranking::model::{Ranking, memory};
use crate::ranking::{advice, answer, caveats, overall, streams, threats};

pub(super) fn page(results: &Results, threat: &str) -> Page {
    let mut ranking = threats::ranking(results, threat);
    if let Some(ranking) = &mut ranking {
        overall::add_unscored(results, ranking);
    }
    let filters = profile::filters(results, ranking.as_ref());
    let table = (ranking.iter()).flat_map(|own| own.blocks(results, &filters, false));
    // In a section of its own, the conclusion comes first in a terminal too.
    let scores = Section::default()
        .with(Section::default().with(answer::section(results, threat)))
        .with_all(table)
        .deep_all(Depth::Tables, advice::reasons(results));
    let is_aside = results.groups.iter().any(|group| group.is_aside);
    let depth = if is_aside {
        Depth::Tables
    } else {
        Depth::Summary
    };
    let answer = about::answer()
        .with(scores)
        .deep_all(depth, streams::block(results))
        .with(caveats::section(results, threat));
    let body = Page::titled("Filters ranked by threat")
        .with(answer)
        .with(profile::section(results, &filters))
        .with(memory(ranking.as_slice()))
        .with_all(groups::listed(results))
        .with(heat::section(results, ranking.as_slice()))
        .deep(Depth::Tables, about::section(results, Rows::Players));
    Page::new(body, ranking.iter().map(Ranking::poster))
}
