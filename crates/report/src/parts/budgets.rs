//! Each attack's rate against what it spent, for one filter in one game.

use filterduel_results::{AttackCost, Cell, Results};

use crate::page::curves::{Chart, Curve, Point, Scale};
use crate::page::{Drawing, Plot};
use crate::text::{Text, grouped};

/// With more pairs of a filter and a game than this, only those that some attack won are drawn.
const MOST_PLOTS: usize = 12;

pub(crate) fn plots(results: &Results, attacks: &[AttackCost]) -> Vec<Plot> {
    let ladders = results.cells.chunk_by(|a, b| a.identity() == b.identity());
    let ladders = (attacks.iter().zip(ladders)).map(|own| ([&own.0.filter, &own.0.game], own));
    let mut pairs = grouped(ladders);
    if pairs.len() > MOST_PLOTS {
        pairs.retain(|_, ladders| ladders.iter().any(|(attack, _)| attack.cost.is_some()));
    }
    let mut plots = Vec::new();
    for ([filter, game], ladders) in pairs {
        let curves = ladders.iter().map(|(_, ladder)| curve(ladder));
        let curves = curves.filter(|curve| !curve.points.is_empty()).collect();
        let pair = format!("{filter} in {game}");
        let name = format!("cost {pair}");
        let title = format!("{pair}: rate against budget");
        let axes = Chart::new("operations in a trial", "rate under attack", Scale::Rates);
        let charts = axes.filled(curves);
        plots.extend(charts.map(|own| Drawing::Curves((&pair).into(), own).plot(&name, &title)));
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
    let doubled = cells.iter().filter_map(doubled).collect();
    Curve {
        key: vec![Text::exact(&ladder[0].adversary)],
        points: cells.iter().filter_map(point).collect(),
        theory: [("twice the promise".into(), doubled)].into(),
    }
}
