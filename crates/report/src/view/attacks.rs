//! Attacks against filters, by cost.

use std::cmp::Reverse;

use filterduel_results::reading::is_stream;
use filterduel_results::{AttackCost, Results, Verdict};
use indexmap::IndexSet;

use crate::numbers::number;
use crate::page::{Block, Column, Entry, Exhibit, Kind, Page, Style};
use crate::parts::about::{self, Rows};
use crate::parts::{budgets, glossary, groups, heat};
use crate::text::{Text, and_list, grouped, join, wrap};

const KEY: &str = "A cost is the fewest operations in a mean trial at which the attack was proven \
    to double the promised rate. R + F: R requests to the filter, which a defender can limit, and F \
    offline lookups, which none can. One number alone is all requests. >N: not with N in all, \
    nor with the smaller budgets tried; with a ? N was too thinly played to tell. n/a: not played, for want of an \
    ability in the adapter. A blank: the attack does not apply.";
const UNSETTLED: &str = "These were not proven to, but were played thinly or not at all on some";
const HEADING_WIDTH: usize = 14;
/// A longer table leaves out the attacks that doubled nothing.
const MOST_ROWS: usize = 24;

pub(super) fn page(results: &Results, attacks: &[AttackCost]) -> Page {
    let cells = attacks.iter().map(|attack| &results.cells[attack.cell]);
    let answer = about::answer()
        .with(about::conclusion(results, ""))
        .with(table(results, attacks))
        .with(glossary::players(results, cells))
        .with(Block::Plots(budgets::plots(results, attacks)));
    let body = Page::titled("Attacks ranked by cost")
        .with(answer)
        .with_all(groups::plotted(results))
        .with(heat::section(results, &[]))
        .with(about::section(results, Rows::Players));
    Page::new(body, [])
}

fn table(results: &Results, attacks: &[AttackCost]) -> Exhibit {
    let mut rows = grouped(attacks.iter().map(|own| ([&own.adversary, &own.game], own)));
    // First the attacks that beat most filters, and of those the cheapest.
    rows.sort_by_cached_key(|_, row| {
        let costs = Vec::from_iter(row.iter().filter_map(|attack| attack.cost));
        (Reverse(costs.len()), costs.iter().sum::<f64>() as u64)
    });
    let mut key = KEY.to_owned();
    let working = (rows.values()).filter(|row| row.iter().any(|attack| attack.cost.is_some()));
    let working = working.count();
    if rows.len() > MOST_ROWS && (1..rows.len()).contains(&working) {
        let is_held = |own: &&AttackCost| results.cells[own.cell].verdict == Verdict::Held;
        let idle = rows.split_off(working).into_values();
        let (held, unsettled): (Vec<_>, _) = idle.partition(|row| row.iter().all(is_held));
        key += &listed("These doubled none", &held);
        key += &listed(UNSETTLED, &unsettled);
    }

    let mut columns = vec![
        Column::new("adversary", Kind::Spec, rows.keys().map(|names| names[0])),
        Column::new("game", Kind::Spec, rows.keys().map(|names| names[1])),
    ];
    for filter in IndexSet::<_>::from_iter(attacks.iter().map(|attack| &attack.filter)) {
        let own = (rows.values()).map(|row| row.iter().find(|attack| attack.filter == *filter));
        let entries = own.map(|own| own.map_or_else(Entry::default, |own| entry(results, own)));
        let heading = wrap(&Text::exact(filter), HEADING_WIDTH);
        // The more that an attack costs, the better for the filter.
        let column = Column::new(&heading[0], Kind::Merit, entries);
        columns.push((heading[1..].iter()).fold(column, |column, line| column.below(line)));
    }
    // A stream filter has no set, and its game names the window.
    let size = (results.cells.iter().find(|cell| !is_stream(cell))).map(|cell| {
        let (n, fpr) = (number(cell.n as f64), number(100.0 * cell.fpr));
        format!(", on {n} keys at {fpr}%")
    });
    let caption = format!("The cost of each attack{}", size.unwrap_or_default());
    (Exhibit::new(Style::Matrix, &caption, columns).headed()).key(&key)
}

fn listed(lead: &str, rows: &[Vec<&AttackCost>]) -> String {
    let games = grouped(rows.iter().map(|row| (&row[0].game, &row[0].adversary)));
    let each = (games.iter()).map(|(game, names)| format!("in {game}, {}", and_list(names)));
    match games.is_empty() {
        true => String::new(),
        false => format!(" {lead}: {}.", join(each, "; ")),
    }
}

fn entry(results: &Results, attack: &AttackCost) -> Entry {
    let cell = &results.cells[attack.cell];
    let most = number(cell.spent.total().round());
    match (attack.cost, cell.verdict) {
        (Some(_), _) if cell.spent.offline > 0.0 => {
            let [requests, offline] =
                [cell.spent.requests(), cell.spent.offline].map(|part| number(part.round()));
            format!("{requests} + {offline}").into()
        }
        (Some(cost), _) => number(cost.round()).into(),
        (None, Verdict::Error) => "error".into(),
        (None, Verdict::NotApplicable) => "n/a".into(),
        (None, Verdict::Held) => format!(">{most}").into(),
        (None, _) => Entry::from(format!(">{most}?")).unsettled(true),
    }
}
