//! One filter of a ranking: what decided each of its entries.

use filterduel_core::{Error, Result, Spec};
use filterduel_results::ranking::{cells_in, full_size, threats};
use filterduel_results::reading::{name, partial_shard, tests_clustering};
use filterduel_results::{Cell, Outcome, Results, Standing, StreamStanding, Verdict, assumptions};
use indexmap::IndexSet;

use crate::numbers::{counted, number, rate, score};
use crate::page::{Block, List, Look, Page, Section, facts, paragraph};
use crate::parts::profile::damage;
use crate::parts::remedy::remedy;
use crate::parts::{about, glossary};
use crate::ranking::advice::{LOW, doubt};
use crate::ranking::threats::{cost, partly_played, sizes};
use crate::text::{Text, and_list, join};

type Facts = Vec<(&'static str, Option<String>)>;

pub(crate) fn page(results: &Results, written: &str) -> Result<Page> {
    if !matches!(Outcome::of(results), Outcome::Ranking(_)) || partial_shard(results).is_some() {
        return Err(Error::invalid(
            "only a whole ranking of filters can be explained",
        ));
    }
    let first = find(results, written)?;
    let filter = &first.filter;
    let row = Vec::from_iter(results.ranking.iter().filter(|own| own.filter == *filter));
    let streams = results
        .stream_ranking
        .iter()
        .filter(|own| own.filter == *filter);
    let mut cards = Vec::from_iter(streams.map(|own| stream(results, own)));
    if !row.is_empty() {
        cards.extend(threats(results).map(|(threat, _, group)| {
            let side = paragraph(format!("The other side {}.", group.why));
            match row.iter().position(|own| own.threat == threat) {
                Some(place) => entry(results, row[place], &row[..place], side),
                None => Section::new(Look::Card, format!("{threat}: not played")).with(paragraph(
                    "The filter lacks the operation, and that is no 100.",
                )),
            }
        }));
    }
    let offer = cost(results, filter).and_then(|cost| cost.offer.clone());
    let offer = offer.into_iter().flat_map(|offer| {
        [
            ("install", Some(offer.install)),
            ("key", offer.key),
            ("known bug", offer.known_bug),
        ]
    });
    let summary = glossary::sentence(&results.summaries.filters, filter);
    let unranked = cards
        .is_empty()
        .then(|| format!("It was not ranked: {}.", first.reason));
    let assumes = assumptions::of(results, Some(filter))
        .into_iter()
        .chain(sizes(results));
    let assumes = assumes.chain(about::most_builds(
        results.cells.iter().filter(|cell| cell.filter == *filter),
    ));
    let has_pass = row.iter().any(|entry| entry.score > LOW);
    let body = Page::titled(filter)
        .with(paragraph(format!("{filter}: {summary}")))
        .with_all(unranked.map(paragraph))
        .with(facts(offer))
        .with_all(cards)
        .with(
            Section::new(Look::Topic, "What a score of 100 assumes")
                .with(List::of(assumes.filter(|_| has_pass))),
        );
    Ok(Page::new(body, []))
}

/// The first cell of the filter that was written in full, or by a name that only one has.
fn find<'a>(results: &'a Results, written: &str) -> Result<&'a Cell> {
    let written = written.parse::<Spec>()?.to_string();
    let exact = |cell: &&Cell| cell.filter == written || cell.identity()[0] == written;
    let mut namesakes = results
        .cells
        .iter()
        .filter(|cell| name(&cell.filter) == name(&written));
    let only = namesakes
        .next()
        .filter(|first| namesakes.all(|cell| cell.filter == first.filter));
    let only = only.filter(|_| name(&written) == written);
    results.cells.iter().find(exact).or(only).ok_or_else(|| {
        let ranked = IndexSet::<_>::from_iter(results.cells.iter().map(|cell| &cell.filter));
        Error::invalid(
            match results.idle.iter().find(|idle| idle.name == written) {
                Some(idle) => format!("`{written}` has no cell: {}", idle.reason),
                None => format!(
                    "`{written}` is not in this ranking, which has {}",
                    and_list(ranked)
                ),
            },
        )
    })
}

fn entry(results: &Results, entry: &Standing, earlier: &[&Standing], side: Block) -> Section {
    let (cell, mark) = (
        &results.cells[entry.cell],
        if entry.settled { "" } else { "?" },
    );
    let title = format!("{}: {}{mark}", entry.threat, score(entry.score));
    let card = Section::new(Look::Card, title).with(side);
    let is_broken = cell.verdict == Verdict::Broken;
    let weaker = earlier
        .iter()
        .find(|own| is_broken && own.cell == entry.cell);
    if let Some(weaker) = weaker.filter(|_| entry.implied) {
        let cause = format!(
            "It was not played, since it includes {}, where the filter fell.",
            weaker.threat
        );
        return card.with(paragraph(cause));
    }
    let mut own = cells_in(results, &entry.filter, &entry.threat);
    let at_full_size = full_size(results).and(results.baseline(&entry.filter));
    let at_full_size = at_full_size.filter(|cell| own.contains(cell));
    own.retain(|cell| Some(*cell) != at_full_size);
    let others = own
        .iter()
        .filter(|other| other.verdict == Verdict::Broken && **other != cell);
    let others = others.map(|other| {
        format!(
            "{} in {} ({})",
            other.adversary,
            other.game,
            score(other.score.unwrap_or(0.0))
        )
    });
    let played = own.iter().filter(|own| own.trials > 0);
    let played = and_list(IndexSet::<_>::from_iter(
        played.map(|own| name(&own.adversary)),
    ));
    let is_fruitless = |own: &&Cell| own.verdict == Verdict::Inconclusive;
    let searches = match entry.settled && entry.score > LOW && own.iter().any(is_fruitless) {
        true => " The inconclusive ones are searches that found nothing.",
        false => "",
    };
    let counts = own
        .iter()
        .filter(|own| own.verdict == Verdict::Held && !tests_clustering(own));
    let excess = |cell: &Cell| Some(cell.rate? / cell.promise?).filter(|ratio| ratio.is_finite());
    // Positive floats are in the order of their bits.
    let closest = counts.max_by_key(|cell| excess(cell).map(f64::to_bits));
    let mut lines = match (weaker, is_broken) {
        (Some(weaker), _) => vec![("attack", Some(format!("The same as in {}.", weaker.threat)))],
        (None, true) => {
            let mut lines = attack(results, cell, &damage(cell));
            lines.push(("remedy", Some(remedy(cell).to_owned())));
            lines
        }
        (None, false) => vec![("attack", Some("None was shown to work.".to_owned()))],
    };
    lines.extend([
        (
            "unsettled",
            entry
                .doubt
                .map(|open| doubt(results, &results.cells[open]) + "."),
        ),
        (
            "also won",
            Some(join(others, ", ")).filter(|others| !others.is_empty()),
        ),
        (
            "played",
            Some(format!("{played}, in {}{searches}", about::tally_of(&own))),
        ),
    ]);
    lines.push(("full size", at_full_size.map(few_builds)));
    lines.push(("limit", partly_played(results, |own| own == entry).pop()));
    let shown = match (weaker, entry.doubt) {
        (None, _) if is_broken => Some(("To repeat the attack", cell)),
        (_, Some(open)) => Some(("To repeat the unsettled cell", &results.cells[open])),
        (None, None) => closest.map(|cell| ("To repeat the closest cell", *cell)),
        (Some(_), None) => None,
    };
    let checked = at_full_size.filter(|cell| shown.is_none_or(|(_, shown)| shown != *cell));
    let checked = checked.map(|cell| ("To repeat the builds at the full size", cell));
    let commands = shown.into_iter().chain(checked);
    card.with(facts(lines))
        .with_all(commands.map(|(label, cell)| command(results, label, cell)))
}

fn few_builds(cell: &Cell) -> String {
    format!(
        "{} of {} gave a rate of {} on random items. All else played on smaller sets.",
        counted(cell.trials as usize, "build"),
        counted(cell.n, "key"),
        rate(cell.rate)
    )
}

fn stream(results: &Results, entry: &StreamStanding) -> Section {
    let (cell, mark) = (
        &results.cells[entry.cell],
        if entry.settled { "" } else { "?" },
    );
    let title = format!(
        "{}s: {}{mark}",
        entry.error.replace('_', " "),
        rate(Some(entry.attacked))
    );
    let harm = format!(
        "reached the highest rate, where ordinary traffic met {}",
        rate(entry.honest)
    );
    Section::new(Look::Card, title)
        .with(facts(attack(results, cell, &harm)))
        .with(command(results, "To repeat the attack", cell))
}

fn attack(results: &Results, cell: &Cell, harm: &str) -> Facts {
    let (requests, offline) = (
        number(cell.spent.requests().round()),
        number(cell.spent.offline.round()),
    );
    let cost = format!(
        "Requests to the filter: {requests} a trial. Lookups on its own copies: {offline}. It played {} on {}.",
        counted(cell.trials as usize, "trial"),
        counted(cell.n, "key")
    );
    let line = |lines, spec| Some(glossary::sentence(lines, spec)).filter(|line| !line.is_empty());
    vec![
        ("attack", Some(format!("{} {harm}.", cell.adversary))),
        (
            "method",
            line(&results.summaries.adversaries, &cell.adversary),
        ),
        ("game", line(&results.summaries.games, &cell.game)),
        ("cost", Some(cost)),
    ]
}

fn command(results: &Results, label: &'static str, cell: &Cell) -> Block {
    Block::Commands(label, vec![Text::exact(&results.command(cell))])
}
