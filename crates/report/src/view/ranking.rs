//! Filters ranked by threat.

use filterduel_results::Results;

use crate::page::{Page, Section};
use crate::parts::about::{self, Rows};
use crate::parts::{groups, heat, profile};
use crate::ranking::model::{Ranking, memory};
use crate::ranking::{advice, overall, streams, threats};

pub(super) fn page(results: &Results, threat: &str) -> Page {
    let mut ranking = threats::ranking(results, threat);
    if let Some(ranking) = &mut ranking {
        overall::add_unscored(results, ranking);
    }
    let filters = profile::filters(results, ranking.as_ref());
    let lead = advice::choice(results, threat);
    let lead = lead.as_deref().unwrap_or(about::no_score(results));
    let scores = Section::untitled()
        .with(about::conclusion(results, lead, ranking.is_some()))
        .with_all(
            ranking
                .iter()
                .map(|own| own.block(results, &filters, false)),
        )
        .with_all(advice::reasons(results));
    let body = Page::titled("Filters ranked by threat")
        .with(
            about::answer()
                .with(scores)
                .with_all(streams::block(results)),
        )
        .with(profile::section(results, &filters))
        .with(memory(ranking.as_slice()))
        .with_all(groups::listed(results))
        .with(heat::section(results, ranking.as_slice()))
        .with(about::section(results, Rows::Players))
        .with(heat::panels(results));
    Page::new(body, ranking.iter().map(Ranking::poster))
}
