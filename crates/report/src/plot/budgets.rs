//! Each attack's rate against what it spent, for one filter in one game.

use filterduel_results::{Cell, Results};
use indexmap::IndexMap;

use super::curves::{Curve, Plot, Point, share_out};

/// With more pairs of a filter and a game than this, only those that some attack won are drawn.
const MOST_PLOTS: usize = 12;

/// The plots, each with its title.
pub(super) fn plots(results: &Results) -> Vec<(String, Plot)> {
    let mut pairs: IndexMap<[&str; 2], (bool, Vec<Curve>)> = IndexMap::new();
    let ladders = results.cells.chunk_by(|a, b| a.identity() == b.identity());
    for (ladder, attack) in ladders.zip(&results.attacks) {
        let (is_won, curves) = pairs.entry([&attack.filter, &attack.game]).or_default();
        *is_won |= attack.cost.is_some();
        curves.extend(Some(curve(ladder)).filter(|curve| !curve.points.is_empty()));
    }
    let is_short = pairs.len() <= MOST_PLOTS;
    let mut plots = Vec::new();
    for ([filter, game], (is_won, curves)) in pairs {
        for curves in share_out(curves).into_iter().filter(|_| is_won || is_short) {
            let plot = Plot {
                x_label: "operations in a trial".to_owned(),
                x_names: None,
                y_label: "rate under attack",
                shows_rates: true,
                is_linear: false,
                curves,
            };
            plots.push((format!("{filter} in {game}"), plot));
        }
    }
    plots
}

fn curve(ladder: &[Cell]) -> Curve {
    let mut cells = Vec::from_iter(ladder.iter().filter(|cell| cell.rate.is_some()));
    cells.sort_by(|a, b| a.spent.total().total_cmp(&b.spent.total()));
    let x = |cell: &Cell| cell.spent.total().max(1.0);
    let point = |cell: &&Cell| {
        Some(Point {
            x: x(cell),
            y: cell.rate?,
            interval: cell.low.zip(cell.high),
        })
    };
    let doubled = |cell: &&Cell| Some((x(cell), (2.0 * cell.promise?).min(1.0)));
    Curve {
        key: vec![ladder[0].adversary.clone()],
        points: cells.iter().filter_map(point).collect(),
        theory: [(
            "twice the promise".to_owned(),
            cells.iter().filter_map(doubled).collect(),
        )]
        .into(),
    }
}
