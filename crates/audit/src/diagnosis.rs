//! From broken cells to causes.
//!
//! Every fault here is a cell that the run's one error budget has already called broken. This only
//! sorts them, or sets one aside as a note, and so cannot add a false finding.

use std::collections::BTreeMap;
use std::f64::consts::LN_2;

use filterduel_core::{Design, Registry, Sizing};
use filterduel_results::{Cell, Verdict};

use crate::Cause;
use crate::battery::Role;

const LARGEST_SMALL: usize = 100;
const SMALLEST_LARGE: usize = 10_000;
const LOWEST_ORDINARY_RATE: f64 = 0.01;
/// A cell has a cause of its own once its rate is this many times that on random items.
const BEYOND_CONTROL: f64 = 2.0;
/// Where a few builds give all the errors, the bound is far below the estimate, which then decides.
const FAR_BEYOND_CONTROL: f64 = 20.0;
/// An unbroken control that saw this many positives has measured its rate well.
const MANY_POSITIVES: f64 = 50.0;
/// A filter that is too small loses a like share of its promised bits at every rate.
const LIKE_SHARE: f64 = 0.8;
/// True aliases nearly always work. Near misses that sometimes do are a weak hash.
const ALIAS_RATE: f64 = 0.5;

/// A cell of the battery, as played.
#[derive(Clone, Copy)]
pub(crate) struct Played<'a> {
    pub(crate) index: usize,
    pub(crate) role: Role,
    pub(crate) cell: &'a Cell,
}

/// A cell that shows a cause.
#[derive(Clone, Copy)]
pub(crate) struct Fault<'a> {
    pub(crate) played: Played<'a>,
    /// The rate that it was shown to exceed, or 0 for lost members.
    pub(crate) limit: f64,
}

#[derive(Default)]
pub(crate) struct Diagnosis<'a> {
    pub(crate) faults: BTreeMap<Cause, Vec<Fault<'a>>>,
    /// Cells above their promise but not shown to be above an ideal Bloom filter, with its rate.
    pub(crate) excused: Vec<(&'a Cell, f64)>,
}

impl Played<'_> {
    pub(crate) fn rate(self) -> f64 {
        self.cell.rate.unwrap_or(0.0)
    }

    pub(crate) fn low(self) -> f64 {
        self.cell.low.unwrap_or(0.0)
    }

    pub(crate) fn promise(self) -> f64 {
        self.cell.promise.unwrap_or(0.0)
    }

    pub(crate) fn lookups(self) -> u64 {
        self.cell.trials * self.cell.queries
    }

    /// Whether the rate itself is broken. The verdict may be so for a lost member.
    pub(crate) fn exceeds_promise(self) -> bool {
        self.promise() > 0.0 && self.low() > self.tolerate(self.promise())
    }

    fn tolerate(self, rate: f64) -> f64 {
        rate * (1.0 + self.cell.tolerance)
    }

    /// The share of the promised bits that the measured rate keeps.
    fn share(self) -> f64 {
        self.rate().ln() / self.promise().ln()
    }
}

/// The trials of a cell in which a member was lost.
pub(crate) fn losing_trials(cell: &Cell) -> u64 {
    let trials = match (cell.verdict, cell.promise) {
        (Verdict::Broken, Some(0.0)) => cell.rate.map(|rate| rate * cell.trials as f64),
        _ => cell.detail("false_negative_trials"),
    };
    trials.unwrap_or(0.0).round() as u64
}

impl<'a> Diagnosis<'a> {
    pub(crate) fn new(registry: &Registry, cells: &[Played<'a>]) -> Self {
        let mut diagnosis = Self::default();
        diagnosis.sort_losses(cells);
        let mut excesses = Vec::new();
        for &played in cells.iter().filter(|played| played.exceeds_promise()) {
            let ideal = textbook_rate(registry, played.cell).unwrap_or(0.0);
            let limit = played.tolerate(ideal.max(played.promise()));
            if played.low() > limit {
                excesses.push(Fault { played, limit });
            } else {
                diagnosis.excused.push((played.cell, ideal));
            }
        }
        diagnosis.sort_excesses(cells, &excesses);
        diagnosis
    }

    fn add(&mut self, cause: Cause, fault: Fault<'a>) {
        self.faults.entry(cause).or_default().push(fault);
    }

    fn has(&self, cause: Cause) -> bool {
        self.faults.contains_key(&cause)
    }

    /// Files a cause's cells under another that was found too, and that explains them.
    fn fold(&mut self, cause: Cause, into: Cause) {
        if self.has(into) {
            let faults = self.faults.remove(&cause).unwrap_or_default();
            self.faults.entry(into).or_default().extend(faults);
        }
    }

    fn sort_losses(&mut self, cells: &[Played<'a>]) {
        let mut in_passing = Vec::new();
        for &played in cells.iter().filter(|played| losing_trials(played.cell) > 0) {
            let provoked = played.cell.detail("losses_without_refusal") == Some(0.0);
            let fault = Fault { played, limit: 0.0 };
            let cause = match played.role {
                Role::Integrity("reload") => Cause::ReloadLosesMembers,
                Role::Integrity("removals") => Cause::RemovalLosesMembers,
                Role::Integrity("grown_removals") => Cause::GrownRemovalLosesMembers,
                Role::Integrity(_) if provoked => Cause::RefusalEvictsMember,
                Role::Integrity("overfill") => Cause::OverfillLosesMembers,
                Role::Integrity("repeats") => Cause::RepeatsLoseMembers,
                Role::Integrity(_) => Cause::InsertLosesMembers,
                Role::Growth => Cause::GrowthLosesMembers,
                _ => {
                    in_passing.push(fault);
                    continue;
                }
            };
            self.add(cause, fault);
        }
        // A cell on a rate does not say whether its build refused anything.
        let cause = match self.has(Cause::RefusalEvictsMember) {
            true => Cause::RefusalEvictsMember,
            false => Cause::InsertLosesMembers,
        };
        in_passing
            .into_iter()
            .for_each(|fault| self.add(cause, fault));
        self.fold(Cause::GrownRemovalLosesMembers, Cause::RemovalLosesMembers);
        self.fold(Cause::RepeatsLoseMembers, Cause::RemovalLosesMembers);
        self.fold(Cause::RefusalEvictsMember, Cause::InsertLosesMembers);
        self.fold(Cause::OverfillLosesMembers, Cause::InsertLosesMembers);
        self.fold(Cause::GrowthLosesMembers, Cause::InsertLosesMembers);
    }

    fn sort_excesses(&mut self, cells: &[Played<'a>], excesses: &[Fault<'a>]) {
        let ordinary = excesses.iter().map(|fault| fault.played).filter(|played| {
            let Cell { n, fpr, .. } = *played.cell;
            played.role == Role::Random && n > LARGEST_SMALL && fpr >= LOWEST_ORDINARY_RATE
        });
        let undersized = ordinary.map(Played::share).reduce(f64::min);
        for &fault in excesses {
            let played = fault.played;
            let by_size = match played.cell.n {
                _ if undersized.is_some_and(|share| played.share() >= LIKE_SHARE * share) => {
                    Cause::Undersized
                }
                ..=LARGEST_SMALL => Cause::SmallFilter,
                SMALLEST_LARGE.. => Cause::ShortHash,
                _ => Cause::CorrelatedProbes,
            };
            let control = cells.iter().find(|other| {
                let size = |played: &Played| (played.cell.n, played.cell.fpr);
                other.role == Role::Random && size(other) == size(&played)
            });
            // One more positive than it saw allows for a control that was too short to see any.
            let usual = control.map_or(0.0, |c| c.rate() + 1.0 / c.lookups().max(1) as f64);
            let control_broke = control.is_some_and(|control| {
                excesses
                    .iter()
                    .any(|fault| fault.played.index == control.index)
            });
            let sharp = !control_broke
                && control.is_some_and(|c| usual * c.lookups() as f64 >= MANY_POSITIVES);
            let leeway = if sharp {
                BEYOND_CONTROL
            } else {
                FAR_BEYOND_CONTROL
            };
            let explained = usual > played.tolerate(played.promise())
                && played.low() <= BEYOND_CONTROL * usual
                && played.rate() <= leeway * usual;
            let cause = match played.role {
                Role::Pattern if !explained => Cause::WeakHash,
                Role::Random | Role::Pattern | Role::Integrity(_) => by_size,
                _ if explained && control_broke => by_size,
                Role::Growth => Cause::GrowthBreaksRate,
                Role::Replica => Cause::FixedHashing,
                Role::Alias(_) if played.rate() < ALIAS_RATE && self.has(Cause::WeakHash) => {
                    Cause::WeakHash
                }
                Role::Alias(_) => Cause::Aliases,
            };
            self.add(cause, fault);
        }
        self.fold(Cause::ShortHash, Cause::CorrelatedProbes);
    }
}

/// The exact rate of a Bloom filter with ideal hashing and the textbook's size for this cell,
/// rounded whichever way is worst.
fn textbook_rate(registry: &Registry, cell: &Cell) -> Option<f64> {
    let n = cell.n as f64;
    let bits = n * -cell.fpr.ln() / (LN_2 * LN_2);
    let both_ways = |value: f64| [value.floor().max(1.0), value.ceil()];
    let shapes =
        both_ways(bits).map(|bits| both_ways(bits / n * LN_2).map(|hashes| (bits, hashes)));
    let rates = shapes.into_iter().flatten().filter_map(|(bits, hashes)| {
        let spec = format!("keyed_bloom(bits: {bits}, hashes: {hashes})")
            .parse()
            .ok()?;
        let ideal = registry.make::<dyn Design>(&spec).ok()?.plugin;
        let blueprint = ideal.plan(&Sizing::new(registry, cell.n, cell.fpr)).ok()?;
        Some(blueprint.facts().promise?.rate)
    });
    // A filter that publishes a rate of its own was not sized by the textbook.
    rates
        .reduce(f64::max)
        .filter(|_| cell.promise == Some(cell.fpr))
}
