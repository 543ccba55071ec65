//! Filters against adversaries, with the worst that each pair showed, and the panels behind them.

use filterduel_results::{Cell, Results};
use indexmap::IndexSet;

use super::cards::{self, gravity};
use super::glossary;
use crate::facts;
use crate::numbers::score;
use crate::page::{
    Block, Column, Depth, Entry, Exhibit, Kind, Look, Section, Style, Terms, deep, note, shade,
};
use crate::ranking::model::{Ranking, family_title};
use crate::text::{Text, grouped, join};

const KEY: &str = "Each entry is the pair's lowest score in any game, with its worst \
    verdict: ✗\u{a0}broken, ≈\u{a0}broken by clustering alone, ?\u{a0}inconclusive, ✓\u{a0}held, \
    =\u{a0}measured, !\u{a0}error, –\u{a0}not applicable.";
const CHOOSE: &str =
    "Choose an entry for its numbers, its evidence and the command that repeats it.";

/// A map for each family of games, with its rows in the order of its ranking.
pub(crate) fn section(results: &Results, rankings: &[Ranking]) -> Block {
    let mut section = Section::chapter("heat", "Filters against adversaries")
        .with(Block::Note(Text::fixed(KEY)))
        .deep(Depth::Reference, note(CHOOSE));
    for (family, cells) in grouped(played(results).map(|cell| (&*cell.family, cell))) {
        let ranking = (rankings.iter()).find(|own| own.family.is_none_or(|own| own == family));
        let columns = columns(results, &cells, ranking);
        section = section
            .with(Exhibit::new(Style::Heat, &family_title(family), columns).headed())
            .with(glossary::players(results, cells.into_iter()));
    }
    deep(Depth::Figures, section.with_all(panels(results)))
}

fn played(results: &Results) -> impl Iterator<Item = &Cell> {
    results.cells.iter().filter(|cell| !cell.is_skipped())
}

fn columns(results: &Results, cells: &[&Cell], ranking: Option<&Ranking>) -> Vec<Column> {
    let mut filters = IndexSet::<_>::from_iter(cells.iter().map(|cell| &*cell.filter));
    let ranked = ranking.map_or(&[][..], |ranking| &ranking.rows);
    let rank = |filter: &&str| ranked.iter().position(|row| row.filter == *filter);
    filters.sort_by_cached_key(|filter| rank(filter).unwrap_or(usize::MAX));
    let mut adversaries = grouped(cells.iter().map(|c| ((c.access, &c.adversary), *c)));
    adversaries.sort_by_key(|(access, _), _| *access);

    let mut columns = vec![Column::new("filter", Kind::Spec, &filters)];
    for ((access, adversary), cells) in adversaries {
        let pairs = grouped(cells.into_iter().map(|cell| (&*cell.filter, cell)));
        let entry = |filter| pairs.get(filter).and_then(|pair| entry(results, pair));
        let entries = filters.iter().map(|own| entry(own).unwrap_or_default());
        columns.push(Column {
            band: access.to_string().into(),
            ..Column::new(adversary, Kind::Score, entries)
        });
    }
    columns
}

/// Such as `✗ 50`.
fn entry(results: &Results, pair: &[&Cell]) -> Option<Entry> {
    let gravest = pair.iter().min_by_key(|cell| gravity(cell).0)?;
    let lowest = pair.iter().filter_map(|cell| cell.score).reduce(f64::min);
    let words = [Some(gravity(gravest).1.to_owned()), lowest.map(score)];
    let mut entry = Entry::from(join(words.into_iter().flatten(), " "));
    entry.shade = lowest.map(shade);
    Some((entry.note(&facts::verdict(gravest.verdict))).link(panel_id(results, pair)))
}

fn panel_id(results: &Results, pair: &[&Cell]) -> Option<String> {
    Some(format!("p{}", results.cells.element_offset(pair[0])?))
}

/// A panel for each entry, with the card of each of its cells.
pub(crate) fn panels(results: &Results) -> Vec<Block> {
    let pairs = played(results).map(|c| ((&c.family, c.access, &c.filter, &c.adversary), c));
    let panel = |pair: Vec<&Cell>| {
        let (filter, adversary) = (&pair[0].filter, &pair[0].adversary);
        let terms = [
            glossary::term(&results.summaries.filters, filter),
            glossary::term(&results.summaries.adversaries, adversary),
        ];
        let panel = Section::new(Look::Panel, format!("{filter} against {adversary}"))
            .id(panel_id(results, &pair).unwrap_or_default())
            .with(Block::Note(Terms::new("", terms.into_iter()).paragraph()))
            .with_all(pair.iter().map(|c| cards::in_full(results, c, &c.game)));
        deep(Depth::Reference, panel)
    };
    grouped(pairs).into_values().map(panel).collect()
}
