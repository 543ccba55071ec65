//! The filter that a ranking recommends, or why there is none.

use filterduel_results::ranking::whole_memory;
use filterduel_results::{Recommendation, Results, SOUND, Standing};

use super::advice::doubt;
use super::threats::{cost, lookup_time};
use crate::numbers::{bits, score};
use crate::page::{Block, Depth, Section, facts, paragraph};
use crate::parts::about;
use crate::parts::remedy::remedy;
use crate::text::join;

pub(crate) fn section(results: &Results, threat: &str) -> Section {
    let column = Vec::from_iter(results.ranking.iter().filter(|own| own.threat == threat));
    let Some(choice) = &results.recommended else {
        let lead = results
            .ranking
            .first()
            .map(|_| none(results, threat, &column));
        return about::on_scores(results, lead);
    };
    let figures = |filter: &str| {
        let entry = column.iter().find(|entry| entry.filter == filter);
        entry.map_or_else(String::new, |entry| with_figures(results, entry))
    };
    let mut lead = format!("Recommended against {threat}: {}.", figures(&choice.filter));
    let offer = |filter: &str| cost(results, filter)?.offer.as_ref();
    if offer(&choice.filter).is_some_and(|offer| offer.is_ours) {
        lead += &match &choice.third_party {
            Some(other) => format!(" It is our own. The best that is not ours is {other}."),
            None => " It is our own, and no other that played can be recommended.".to_owned(),
        };
    }
    let other_bug = (choice.third_party.iter())
        .find_map(|other| Some((other, offer(other)?.known_bug.as_ref()?)));
    lead.extend(other_bug.map(|(other, bug)| format!(" {other} has a known bug. {bug}")));
    about::on_scores(results, Some(lead))
        .with(steps(choice))
        .deep(Depth::Tables, paragraph(&choice.why))
}

fn steps(choice: &Recommendation) -> Block {
    let steps = [
        ("known bug", choice.known_bug.as_ref()),
        ("install", Some(&choice.install)),
        ("key", choice.key.as_ref()),
        ("watch", Some(&choice.watch)),
    ];
    facts(steps)
}

/// The column has the best entry first.
fn none(results: &Results, threat: &str, column: &[&Standing]) -> String {
    let lead = format!("No filter is recommended against {threat}");
    let Some(top) = column.first() else {
        return format!("{lead}: none has the operation that it needs.");
    };
    let is_offered =
        |entry: &&&Standing| cost(results, &entry.filter).is_some_and(|own| own.offer.is_some());
    let cause = match column.iter().find(|entry| entry.settled) {
        Some(best) if best.score >= SOUND => format!(
            "the best is {}, but these results name no package to install it from",
            with_figures(results, best)
        ),
        Some(best) => format!("the best settled score is {}", score(best.score)),
        None => "no entry is settled".to_owned(),
    };
    let high = || column.iter().filter(|entry| entry.score >= SOUND);
    let unsettled = high().filter(is_offered).chain(high());
    let mut unsettled = unsettled.filter_map(|entry| Some((&entry.filter, entry.doubt?)));
    // Of those that fell, the one that stood longest shows what is left to mend.
    let lasted = |entry: &&&Standing| {
        let row = (results.ranking.iter()).filter(|own| own.filter == entry.filter);
        let sum: u32 = row.map(|own| own.score as u32).sum();
        (is_offered(entry), entry.score as u32, sum)
    };
    let nearest = column.iter().rev().max_by_key(lasted).unwrap_or(top);
    let help = match unsettled.next() {
        Some((filter, cell)) => {
            let doubt = doubt(results, &results.cells[cell]);
            format!("{filter} may do, once it is settled: {doubt}.")
        }
        None if nearest.score >= SOUND => {
            "With no filter named, `rank` plays all that can be installed.".to_owned()
        }
        None => format!(
            "What would help {}, at {}: {}",
            nearest.filter,
            score(nearest.score),
            remedy(&results.cells[nearest.cell])
        ),
    };
    format!("{lead}: {cause}. {help}")
}

fn with_figures(results: &Results, entry: &Standing) -> String {
    let memory = whole_memory(results, &entry.filter);
    let timed = cost(results, &entry.filter).filter(|cost| cost.lookup_ns.is_some());
    let figures = [
        Some(format!("score {}", score(entry.score))),
        memory.map(|_| format!("{} bits a key", bits(memory))),
        timed.map(|_| format!("{} ns a lookup", lookup_time(timed))),
    ];
    format!(
        "{} ({})",
        entry.filter,
        join(figures.into_iter().flatten(), ", ")
    )
}
