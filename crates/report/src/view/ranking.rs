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
    let table = (ranking.iter()).flat_map(|own| own.blocks(results, &filters, false));
    let scores = Section::default()
        .with(about::on_scores(results, advice::choice(results, threat)))
        .with_all(table)
        .with_all(advice::reasons(results));
    let answer = about::answer().with(scores);
    let body = Page::titled("Filters ranked by threat")
        .with(answer.with_all(streams::block(results)))
        .with(profile::section(results, &filters))
        .with(memory(ranking.as_slice()))
        .with_all(groups::listed(results))
        .with(heat::section(results, ranking.as_slice()))
        .with(about::section(results, Rows::Players));
    Page::new(body, ranking.iter().map(Ranking::poster))
}
