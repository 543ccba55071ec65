//! The table of `rank --adversaries`: attacks against filters, by cost.

use std::cmp::Reverse;

use filterduel_results::{AttackCost, Results, Verdict};
use indexmap::{IndexMap, IndexSet};

use crate::numbers::number;
use crate::table::{Column, Kind, Section, Table};
use crate::text::{and_list, wrap};

const KEY: &str = "A cost is the fewest operations in a mean trial (queries, inserts, removals and \
    offline lookups) at which the attack was proven to double the promised rate. >N: not with N, \
    nor with the smaller budgets tried; with a ? N was too thinly played to tell. n/a: not played, for want of an \
    ability in the adapter. A blank: the attack does not apply.";
const HEADING_WIDTH: usize = 14;
/// A longer table leaves out the attacks that doubled nothing.
const MOST_ROWS: usize = 24;

/// `None` for results that rank no attacks.
pub(crate) fn section(results: &Results) -> Option<Section> {
    results.attacks.first()?;
    let mut rows: IndexMap<[&str; 2], Vec<&AttackCost>> = IndexMap::new();
    for attack in &results.attacks {
        (rows.entry([&attack.adversary, &attack.game]).or_default()).push(attack);
    }
    // First the attacks that beat most filters, and of those the cheapest.
    rows.sort_by_cached_key(|_, row| {
        let costs = Vec::from_iter(row.iter().filter_map(|attack| attack.cost));
        (Reverse(costs.len()), costs.iter().sum::<f64>() as u64)
    });
    let filters: IndexSet<&str> = results.attacks.iter().map(|a| a.filter.as_str()).collect();
    let mut key = KEY.to_owned();
    let working = (rows.values()).filter(|row| row.iter().any(|attack| attack.cost.is_some()));
    let working = working.count();
    if rows.len() > MOST_ROWS && (1..rows.len()).contains(&working) {
        let (held, unsettled): (Vec<_>, Vec<_>) =
            (rows.split_off(working).into_iter()).partition(|(_, row)| {
                row.iter()
                    .all(|a| results.cells[a.cell].verdict == Verdict::Held)
            });
        key += &listed("These doubled none", held);
        key += &listed(
            "These were not proven to, but were played thinly or not at all on some",
            unsettled,
        );
    }

    let names = |heading, part: usize| {
        Column::new(
            heading,
            Kind::Spec,
            rows.keys().map(|names| names[part].to_owned()),
        )
    };
    let costs = filters.iter().map(|filter| {
        let attacks = rows
            .values()
            .map(|row| row.iter().find(|a| a.filter == *filter));
        let entries = attacks.map(|attack| attack.map_or_else(String::new, |a| entry(results, a)));
        Column::new(
            &wrap(filter, HEADING_WIDTH).join("\n"),
            Kind::Number,
            entries,
        )
    });
    // A stream filter has no set, and its game names the window.
    let of_a_set = results.cells.iter().find(|cell| cell.family != "stream");
    let size = of_a_set.map(|cell| {
        let (n, fpr) = (number(cell.n as f64), number(100.0 * cell.fpr));
        format!(", on {n} keys at {fpr}%")
    });
    Some(Section {
        title: format!("The cost of each attack{}", size.unwrap_or_default()),
        table: Table(
            [names("adversary", 0), names("game", 1)]
                .into_iter()
                .chain(costs)
                .collect(),
        ),
        key,
    })
}

fn listed(lead: &str, rows: Vec<([&str; 2], Vec<&AttackCost>)>) -> String {
    let mut games: IndexMap<&str, Vec<&str>> = IndexMap::new();
    for ([adversary, game], _) in rows {
        games.entry(game).or_default().push(adversary);
    }
    let each = (games.iter()).map(|(game, names)| format!("in {game}, {}", and_list(names)));
    match games.is_empty() {
        true => String::new(),
        false => format!(" {lead}: {}.", Vec::from_iter(each).join("; ")),
    }
}

fn entry(results: &Results, attack: &AttackCost) -> String {
    let cell = &results.cells[attack.cell];
    let most = number(cell.spent.total().round());
    match (attack.cost, cell.verdict) {
        (Some(cost), _) => number(cost.round()),
        (None, Verdict::Error) => "error".to_owned(),
        (None, Verdict::NotApplicable) => "n/a".to_owned(),
        (None, Verdict::Held) => format!(">{most}"),
        (None, _) => format!(">{most}?"),
    }
}
