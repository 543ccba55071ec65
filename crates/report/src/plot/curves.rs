//! Curves with their theory, and how they are shared out among plots.

use indexmap::IndexMap;

use super::canvas::MOST_SERIES;

/// A plot with more lines of theory than this is split, if it has several curves.
const MOST_THEORIES: usize = 6;
/// Two lines of theory that agree to this share are drawn as one.
const SAME: f64 = 2e-3;

#[derive(Clone)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) interval: Option<(f64, f64)>,
}

#[derive(Clone, Default)]
pub(super) struct Curve {
    /// A phrase for each of the group's coordinates.
    pub(super) key: Vec<String>,
    pub(super) points: Vec<Point>,
    pub(super) theory: IndexMap<String, Vec<(f64, f64)>>,
}

pub(super) struct Plot {
    pub(super) x_label: String,
    /// The names at 0, 1, 2 and so on, where the values are no numbers.
    pub(super) x_names: Option<Vec<String>>,
    pub(super) y_label: &'static str,
    /// Whether it shows rates, and not ratios.
    pub(super) shows_rates: bool,
    /// Whether it shows the sum of two error rates, which is read between 0 and a coin's 1.
    pub(super) is_linear: bool,
    pub(super) curves: Vec<Curve>,
}

/// A line of theory, and the curves that it belongs to.
pub(super) struct Theory<'a> {
    pub(super) name: String,
    pub(super) points: &'a [(f64, f64)],
    pub(super) curves: Vec<usize>,
}

fn same(a: &[(f64, f64)], b: &[(f64, f64)]) -> bool {
    a.len() == b.len()
        && a.iter()
            .zip(b)
            .all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() <= SAME * a.1.abs())
}

/// Each distinct line once. Names that always coincide are joined.
pub(super) fn theories<'a>(curves: &[&'a Curve]) -> Vec<Theory<'a>> {
    let mut named = IndexMap::<&str, Vec<Theory>>::new();
    for (index, curve) in curves.iter().enumerate() {
        for (name, points) in &curve.theory {
            let lines = named.entry(name).or_default();
            match lines.iter_mut().find(|line| same(line.points, points)) {
                Some(line) => line.curves.push(index),
                None => lines.push(Theory {
                    name: name.clone(),
                    points,
                    curves: vec![index],
                }),
            }
        }
    }
    let mut distinct: Vec<Vec<Theory>> = Vec::new();
    for lines in named.into_values() {
        let coincides = |known: &&mut Vec<Theory>| {
            known.len() == lines.len()
                && known
                    .iter()
                    .zip(&lines)
                    .all(|(a, b)| a.curves == b.curves && same(a.points, b.points))
        };
        match distinct.iter_mut().find(coincides) {
            Some(known) => known
                .iter_mut()
                .for_each(|line| line.name = format!("{} = {}", line.name, lines[0].name)),
            None => distinct.push(lines),
        }
    }
    distinct.into_iter().flatten().collect()
}

/// The curves of each plot. Where their theory would crowd it, they come first with only the
/// theory that they share, since they are there to be compared, and then apart with all of it.
pub(super) fn share_out(curves: Vec<Curve>) -> Vec<Vec<Curve>> {
    let has_room: Fits = |curves| curves.len() == 1 || theories(curves).len() <= MOST_THEORIES;
    let mut plots = Vec::new();
    for curves in divide(curves, |curves| curves.len() <= MOST_SERIES) {
        let all: Vec<&Curve> = curves.iter().collect();
        if !has_room(&all) {
            plots.push(with_shared_theory(&all));
        }
        plots.extend(divide(curves, has_room));
    }
    plots
}

fn with_shared_theory(curves: &[&Curve]) -> Vec<Curve> {
    let is_shared = |name: &String, points: &[(f64, f64)]| {
        curves.iter().all(|curve| {
            curve
                .theory
                .get(name)
                .is_some_and(|other| same(points, other))
        })
    };
    let pruned = curves.iter().map(|&curve| {
        let mut curve = curve.clone();
        curve.theory.retain(|name, points| is_shared(name, points));
        curve
    });
    pruned.collect()
}

type Fits = fn(&[&Curve]) -> bool;

/// Splits crowded curves along whichever coordinate gives the fewest plots that fit.
fn divide(curves: Vec<Curve>, fits: Fits) -> Vec<Vec<Curve>> {
    let all: Vec<&Curve> = curves.iter().collect();
    if all.is_empty() {
        return Vec::new();
    }
    if fits(&all) {
        return vec![curves];
    }
    let splits = (0..all[0].key.len()).map(|place| {
        (
            place,
            split(all.iter().copied(), |curve| curve.key[place].clone()),
        )
    });
    let splits = splits.filter(|(_, parts)| 1 < parts.len() && parts.len() < all.len());
    let best = splits.min_by_key(|(_, parts)| (!parts.iter().all(|part| fits(part)), parts.len()));
    match best.map(|(place, _)| place) {
        Some(place) => split(curves.into_iter(), |curve| curve.key[place].clone())
            .into_iter()
            .flat_map(|part| divide(part, fits))
            .collect(),
        None => evenly(curves, fits),
    }
}

fn split<T>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> String) -> Vec<Vec<T>> {
    let mut parts = IndexMap::<String, Vec<T>>::new();
    for item in items {
        parts.entry(key(&item)).or_default().push(item);
    }
    parts.into_values().collect()
}

fn evenly(curves: Vec<Curve>, fits: Fits) -> Vec<Vec<Curve>> {
    let all: Vec<&Curve> = curves.iter().collect();
    let most = (1..=MOST_SERIES)
        .rfind(|size| all.chunks(*size).all(fits))
        .unwrap_or(1);
    let plots = all.len().div_ceil(most);
    let size = all.len().div_ceil(plots);
    let mut curves = curves.into_iter();
    (0..plots)
        .map(|_| curves.by_ref().take(size).collect())
        .collect()
}
