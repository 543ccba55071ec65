//! A section for each group of a suite: why it is there, its plots and its cells.

use std::collections::HashSet;

use filterduel_results::reading::is_measurement;
use filterduel_results::{Cell, Group, Results};

use super::listing::Listing;
use super::sweep;
use crate::numbers::counted;
use crate::page::{Block, Depth, Look, OPEN_ROWS, Section, deep, note, paragraph};

/// A group that sweeps nothing is listed in full up to this size.
const SMALL_GROUP: usize = 40;
/// In a larger run, lists of cells would bury the scores, so a summary has only those of sweeps.
const MOST_CELLS: usize = 500;

pub(crate) fn listed(results: &Results) -> Vec<Section> {
    sections(results, |group, cells| {
        let (measured, mut judged): (Vec<_>, _) = cells.iter().partition(|c| is_measurement(c));
        if group.sweep.is_empty() && judged.len() > SMALL_GROUP {
            judged.clear();
        }
        // A single cell has a card, which says more.
        let depth = match results.cells.len() {
            2..=MOST_CELLS => Depth::Summary,
            2.. if !group.sweep.is_empty() => Depth::Summary,
            _ => Depth::Tables,
        };
        let kinds = [judged, measured].into_iter().filter(|own| !own.is_empty());
        let listings = kinds.map(|cells| Listing::new(&cells, &group.sweep));
        Vec::from_iter(listings.map(|own| deep(depth, own.fold(results, OPEN_ROWS))))
    })
}

/// For results whose cells have a table elsewhere.
pub(crate) fn plotted(results: &Results) -> Vec<Section> {
    sections(results, |_, _| Vec::new())
}

fn sections(results: &Results, list: impl Fn(&Group, &[&Cell]) -> Vec<Block>) -> Vec<Section> {
    let section = |(index, group): (usize, &Group)| {
        let cells = Vec::from_iter(group.cells.iter().filter_map(|at| results.cells.get(*at)));
        let mut listings = list(group, &cells);
        if listings.is_empty() {
            let pointer = format!("Its {} are in the heat maps.", counted(cells.len(), "cell"));
            listings.push(deep(Depth::Reference, note(pointer)));
        }
        Section::new(Look::Subject, &group.title)
            .id(format!("g{index}"))
            .workings()
            .with(paragraph(&group.why))
            .with(Block::Plots(sweep::plots(group, &cells)))
            .with_all(listings)
    };
    groups(results).iter().enumerate().map(section).collect()
}

/// The suite's groups, but for those of a ranking. Cells in groups without a title or a sweep come together as one.
fn groups(results: &Results) -> Vec<Group> {
    let mut groups = results.groups.clone();
    groups.retain(|own| !(own.title.is_empty() && own.why.is_empty() && own.sweep.is_empty()));
    let taken = HashSet::<_>::from_iter(groups.iter().flat_map(|group| &group.cells));
    let mut loose = Group::default();
    loose.cells = Vec::from_iter((0..results.cells.len()).filter(|at| !taken.contains(at)));
    groups.push(loose);
    groups.retain(|group| !group.cells.is_empty() && group.part.is_none());
    for group in groups.iter_mut().filter(|group| group.title.is_empty()) {
        group.title = match group.sweep.first() {
            Some(axis) => format!("Sweep over {axis}"),
            None => "Cells".to_owned(),
        };
    }
    groups
}
