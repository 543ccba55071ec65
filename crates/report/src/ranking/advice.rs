//! What a ranking comes to, in plain words.

use filterduel_core::Access;
use filterduel_results::{Cell, Part, Results, Standing, Verdict};
use indexmap::{IndexMap, IndexSet};

use super::threats::{by_filter, lookup_time};
use crate::facts::{attack, lost_members, shows_clustering};
use crate::numbers::{bits, number, rate, score};
use crate::text::{and_list, name};

/// A best score no higher than this is no recommendation.
pub(crate) const LOW: f64 = 50.0;
/// Below this, a filter errs far more often than was asked.
pub(crate) const SOUND: f64 = 85.0;
const AS_SMALL: f64 = 1.02;
const NOISE: u32 = 2;

/// A statement, with any details under it.
pub(crate) struct Advice {
    pub(crate) lead: String,
    pub(crate) items: Vec<String>,
}

/// Nothing for results that are no whole ranking.
pub(crate) fn advice(results: &Results) -> Vec<Advice> {
    let is_whole = results.shard.is_none_or(|shard| shard.count() == 1);
    let Some(threat) = results.threat.as_ref().filter(|_| is_whole) else {
        return Vec::new();
    };
    let choice = choice(results, threat).map(|lead| Advice {
        lead,
        items: Vec::new(),
    });
    let lists = [
        ("What the low scores fell to:", falls(results)),
        ("Why entries are unsettled:", doubts(results)),
        ("Not ranked:", unranked(results)),
    ];
    let lists = lists.into_iter().filter(|(_, items)| !items.is_empty());
    let lists = lists.map(|(lead, items)| Advice {
        lead: lead.to_owned(),
        items,
    });
    choice.into_iter().chain(lists).collect()
}

pub(crate) fn choice(results: &Results, threat: &str) -> Option<String> {
    results.ranking.first()?;
    let column: Vec<&Standing> = (results.ranking.iter().filter(|e| e.threat == threat)).collect();
    let Some(best) = column.iter().find(|entry| entry.settled) else {
        let cause = match column.is_empty() {
            true => "none has the operation that it needs",
            false => "no entry is settled",
        };
        return Some(format!(
            "No filter can be advised against {threat}: {cause}."
        ));
    };
    let points = |entry: &Standing| entry.score as u32;
    let named = |test: &dyn Fn(&Standing) -> bool| {
        let others = (column.iter()).filter(|entry| entry.filter != best.filter && test(entry));
        let names: Vec<&str> = others.map(|entry| entry.filter.as_str()).collect();
        (!names.is_empty()).then(|| and_list(&names))
    };
    let mut text = if best.score <= LOW {
        let top = score(best.score);
        format!("No filter is shown to withstand {threat}: the best settled score is {top}.")
    } else {
        let equals = named(&|entry| entry.settled && points(entry) == points(best));
        let equals = equals.map(|names| format!(" The same score goes to {names}."));
        let figures = figures(results, best);
        let rival = column
            .iter()
            .find_map(|other| outdoes(results, other, best));
        let remarks: String = [equals, rival].into_iter().flatten().collect();
        let warning = if best.score < SOUND {
            " Even so, it misses the rate asked for by far."
        } else {
            ""
        };
        format!(
            "Best against {threat}: {} ({figures}).{warning}{remarks}",
            best.filter
        )
    };
    if let Some(names) = named(&|entry| !entry.settled && points(entry) >= points(best)) {
        text += &format!(" Unsettled, and so not advised: {names}.");
    }
    Some(text)
}

/// Says so if the rival is as small as the best, no worse against any threat, and better against one.
fn outdoes(results: &Results, rival: &Standing, best: &Standing) -> Option<String> {
    if filterduel_results::ranking::whole_memory(results, &rival.filter)?
        > AS_SMALL * filterduel_results::ranking::whole_memory(results, &best.filter)?
    {
        return None;
    }
    let points = |filter: &str, threat: &str| {
        let mut entries = results.ranking.iter();
        let entry = entries.find(|entry| entry.filter == filter && entry.threat == threat)?;
        Some(if entry.settled { entry.score as u32 } else { 0 })
    };
    let mut better = Vec::new();
    for (threat, ..) in filterduel_results::ranking::threats(results) {
        match (points(&rival.filter, threat), points(&best.filter, threat)) {
            (own, Some(other)) if own.is_none_or(|own| own + NOISE < other) => return None,
            (Some(own), Some(other)) if own > other + NOISE => better.push(threat),
            _ => {}
        }
    }
    let (rival, threats) = (&rival.filter, and_list(&better));
    (!better.is_empty())
        .then(|| format!(" {rival} is as small, and also proves better against {threats}."))
}

fn figures(results: &Results, entry: &Standing) -> String {
    let cost = results
        .costs
        .iter()
        .find(|cost| cost.filter == entry.filter);
    let memory = cost.and_then(|cost| cost.bits_per_key);
    let remote = cost.and_then(|cost| cost.remote_bits_per_key);
    let timed = cost.filter(|cost| cost.lookup_ns.is_some());
    let figures = [
        Some(format!("score {}", score(entry.score))),
        memory.map(|_| format!("{} bits a key", bits(memory))),
        remote.map(|_| format!("{} more in a remote store", bits(remote))),
        timed.map(|_| format!("{} ns a lookup", lookup_time(timed))),
    ];
    Vec::from_iter(figures.into_iter().flatten()).join(", ")
}

/// Each cell that `pick` takes from a standing, under the weakest threat that has it.
fn first_met(
    results: &Results,
    pick: fn(&Standing) -> Option<usize>,
) -> impl Iterator<Item = (&str, &Cell)> {
    let mut met = IndexSet::new();
    let in_order = filterduel_results::ranking::threats(results).flat_map(|(threat, ..)| {
        by_filter(results).filter_map(move |row| row.iter().find(|entry| entry.threat == threat))
    });
    in_order.filter_map(move |entry| {
        let index = pick(entry).filter(|index| met.insert(*index))?;
        Some((entry.threat.as_str(), &results.cells[index]))
    })
}

fn falls(results: &Results) -> Vec<String> {
    let mut lines: IndexMap<_, Vec<&Cell>> = IndexMap::new();
    for (threat, cell) in first_met(results, |entry| Some(entry.cell)) {
        if cell.verdict == Verdict::Broken {
            (lines.entry((threat, cause(cell), harm(cell))).or_default()).push(cell);
        }
    }
    let line = |((threat, attack, harm), cells): ((_, _, Option<_>), Vec<&Cell>)| {
        let names: Vec<&str> = cells.iter().map(|cell| cell.filter.as_str()).collect();
        let names = and_list(&names);
        if let Some(harm) = harm {
            return format!("{threat}: {attack} {harm} {names}.");
        }
        let rates = cells.iter().filter_map(|cell| cell.rate);
        let ends = [f64::min, f64::max].map(|end| rate(rates.clone().reduce(end)));
        let rates = Vec::from_iter(IndexSet::from(ends)).join(" to ");
        match cells[0].access {
            Access::Honest => format!("{threat}: {attack} found {rates} wrong in {names}."),
            _ => format!("{threat}: {attack} reached {rates} on {names}."),
        }
    };
    lines.into_iter().map(line).collect()
}

/// The parameters of a game say when a member was lost.
fn cause(cell: &Cell) -> String {
    match cell.promise == Some(0.0) {
        true => format!("{} in {}", name(&cell.adversary), cell.game),
        false => attack(cell),
    }
}

/// What a break did, where its rate does not tell.
pub(crate) fn harm(cell: &Cell) -> Option<&'static str> {
    let loses = |kind: &str| kind == "false_negative";
    if lost_members(cell) > 0 || (cell.evidence.as_ref()).is_some_and(|found| loses(&found.kind)) {
        Some("made members read absent in")
    } else if (cell.evidence.as_ref()).is_some_and(|found| found.kind == "refused_insert") {
        Some("forced a refused insert on a half-empty")
    } else if shows_clustering(cell) && cell.score >= Some(SOUND) {
        Some("showed only that false positives cluster in")
    } else if shows_clustering(cell) {
        Some("got runs of false positives far beyond chance from")
    } else {
        None
    }
}

fn doubts(results: &Results) -> Vec<String> {
    let mut lines: IndexMap<_, Vec<&str>> = IndexMap::new();
    for (threat, cell) in first_met(results, |entry| entry.doubt) {
        (lines.entry((threat, doubt(results, cell))).or_default()).push(&cell.filter);
    }
    let line = |((threat, doubt), names): (_, Vec<_>)| {
        format!("{threat}, for {}: {doubt}.", and_list(&names))
    };
    lines.into_iter().map(line).collect()
}

pub(crate) fn doubt(results: &Results, cell: &Cell) -> String {
    let (adversary, reason) = (name(&cell.adversary), cell.reason.trim_end_matches('.'));
    let is_underfilled = (results.baseline(&cell.filter))
        .is_some_and(|full| filterduel_results::reading::underfills(cell, full));
    match cell.verdict {
        Verdict::Error => format!("{adversary} ended in error: {reason}"),
        Verdict::NotApplicable => format!("{adversary} was not played: {reason}"),
        Verdict::Measured => format!("{} tests nothing, since {reason}", attack(cell)),
        _ if filterduel_results::reading::refuses_members(cell) => {
            let refused = number(cell.detail("members_refused").unwrap_or(0.0));
            format!(
                "a mean build refused {refused} of the {} members",
                number(cell.n as f64)
            )
        }
        _ if cell.is_starved() => {
            let advice = reason.split_once(", but ").map_or(reason, |(_, rest)| rest);
            format!("{adversary} was starved, since {advice}")
        }
        _ if is_underfilled => {
            let n = number(cell.n as f64);
            format!("the filter keeps its size, so a set of {n} leaves it nearly empty")
        }
        Verdict::Inconclusive if cell.detail("distinct_keys").is_some() => {
            format!("{} had too few distinct keys to decide", attack(cell))
        }
        _ if cell.max_trials.is_none() => format!("{} needs more `--trials`", attack(cell)),
        _ => format!(
            "{} was played too thinly; raise `--queries`, or `--max-trials` and `--max-work`",
            attack(cell)
        ),
    }
}

fn unranked(results: &Results) -> Vec<String> {
    let ranked = results.ranking.iter().map(|entry| &entry.filter);
    let ranked = ranked.chain(results.stream_ranking.iter().map(|entry| &entry.filter));
    let mut known: IndexSet<&String> = ranked.collect();
    let is_search = |part: &Option<Part>| matches!(part, Some(Part::Searches { .. }));
    let groups = results
        .groups
        .iter()
        .filter(|group| !is_search(&group.part));
    let cells = groups.flat_map(|group| &group.cells);
    (cells.map(|index| &results.cells[*index]))
        .filter(|cell| known.insert(&cell.filter))
        .map(|cell| format!("{}: {}.", cell.filter, cell.reason.trim_end_matches('.')))
        .collect()
}
