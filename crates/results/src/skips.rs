//! Which cells of a ranking need not be played.
//!
//! A cell is skipped if, for each entry that it bears on, an earlier cell proves a score below 1.
//! That depends on the order of the cells alone. Threads and shards may play more, for want of a
//! proof that is still to come, and [`skip_implied`] then makes their results the same.

use std::collections::HashMap;

use filterduel_core::vocabulary::SKIPPED;

use crate::{Cell, Group, Part, Results};

const REASON: &str = "skipped, since an earlier cell proves this entry below 1";

/// The cells so far that prove an entry below 1.
pub struct Proofs {
    /// For each cell, its filter's number and the threats in whose groups it is.
    places: Vec<(usize, Vec<usize>)>,
    /// For each threat, itself and those that include it.
    stronger: Vec<Vec<usize>>,
    /// The earliest proof for each filter and threat.
    earliest: HashMap<(usize, usize), usize>,
    /// The cells that are played in any case.
    kept: Vec<usize>,
}

impl Proofs {
    /// None yet, for these groups and the filter of each cell.
    pub fn new<'a>(groups: &[Group], filters: impl Iterator<Item = &'a str>) -> Self {
        let mut numbers = HashMap::new();
        let places = filters.map(|filter| {
            let next = numbers.len();
            (*numbers.entry(filter).or_insert(next), Vec::new())
        });
        let mut places = Vec::from_iter(places);
        let (mut names, mut stronger) = (Vec::new(), Vec::<Vec<usize>>::new());
        for group in groups {
            if let Some(Part::Counts {
                threat, includes, ..
            }) = &group.part
            {
                let is_included = |other: &usize| {
                    names
                        .get(*other)
                        .is_some_and(|name| includes.contains(name))
                };
                for weaker in &mut stronger {
                    if weaker.iter().any(is_included) {
                        weaker.push(names.len());
                    }
                }
                stronger.push(vec![names.len()]);
                names.push(threat.clone());
            }
        }
        let mut kept = Vec::new();
        for group in groups {
            let own = group.part.as_ref().and_then(Part::threat);
            let own = names.iter().position(|name| Some(&**name) == own);
            group
                .cells
                .iter()
                .for_each(|cell| places[*cell].1.extend(own));
            // These give the table its honest rate and its memory.
            if matches!(group.part, Some(Part::FullSize { .. })) {
                kept.extend(&group.cells);
            }
        }
        let earliest = HashMap::new();
        Self {
            places,
            stronger,
            earliest,
            kept,
        }
    }

    /// Takes in a cell that has been played.
    pub fn note(&mut self, index: usize, cell: &Cell) {
        if cell.score.is_none_or(|score| score >= 1.0) {
            return;
        }
        let (filter, threats) = &self.places[index];
        for threat in threats.iter().flat_map(|own| &self.stronger[*own]) {
            let earliest = self.earliest.entry((*filter, *threat)).or_insert(index);
            *earliest = index.min(*earliest);
        }
    }

    /// Whether they leave this cell nothing to show.
    pub fn imply(&self, index: usize) -> bool {
        let (filter, threats) = &self.places[index];
        let is_proven = |threat: &usize| {
            (self.earliest.get(&(*filter, *threat))).is_some_and(|proof| *proof < index)
        };
        !threats.is_empty() && threats.iter().all(is_proven) && !self.kept.contains(&index)
    }
}

/// Marks each cell that earlier ones imply as skipped, though it may have been played.
pub fn skip_implied(results: &mut Results) {
    let filters = results.cells.iter().map(|cell| &*cell.filter);
    let mut proofs = Proofs::new(&results.groups, filters);
    for (index, cell) in results.cells.iter_mut().enumerate() {
        match proofs.imply(index) {
            true => *cell = skipped(cell),
            false => proofs.note(index, cell),
        }
    }
}

/// The cell's names and settings, and nothing of any play.
pub fn skipped(cell: &Cell) -> Cell {
    let Cell {
        filter,
        adversary,
        game,
        canonical,
        family,
        ..
    } = cell.clone();
    let mut skipped = Cell {
        canonical,
        family,
        n: cell.n,
        fpr: cell.fpr,
        queries: cell.queries,
        max_work: cell.max_work,
        overtime: cell.overtime,
        judged_against: cell.judged_against,
        saved_form: cell.saved_form,
        alpha: cell.alpha,
        tolerance: cell.tolerance,
        margin: cell.margin,
        reason: REASON.to_owned(),
        ..Cell::new(filter, adversary, game, cell.access)
    };
    SKIPPED.set(&mut skipped.details, true);
    skipped
}
